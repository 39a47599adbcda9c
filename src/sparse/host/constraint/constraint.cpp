#include "sparse/host/constraint/constraint.hpp"

namespace ritzpack::sparse {

template <Scalar T>
Constraint<T>::Constraint(MatrixPointer<T> a, MatrixPointer<T> b, const Csr<T> &y,
                          Elimination<T> elimination, bool reduced, bool by_multigrid,
                          FactorOptions options)
    : a_(std::move(a)),
      b_(std::move(b)),
      reduced_(reduced),
      options_(std::move(options)),
      nullspace_(*b_->assembled(), submatrix(y, Selection(y.rows), elimination.columns),
                 by_multigrid),
      elimination_(std::move(elimination)) {
    if (reduced) reduce();
}

template <Scalar T>
Constraint<T>::~Constraint() = default;

template <Scalar T>
void Constraint<T>::reduce() {
    reduction_ = std::make_unique<Reduction<T>>(*a_->assembled(), *b_->assembled(), nullspace_,
                                                std::move(elimination_), options_);
}

template <Scalar T>
Inertia Constraint<T>::factor(std::complex<double> shift) {
    if (shift.imag() != 0)
        fail(RITZ_BAD_ARGUMENT, "the shift is ", shift, ", but with a null space it must be real");
    if (!reduction_) reduce();
    return reduction_->factor(shift.real());
}

// With the projector P, the null-space method's inverse is P E (A11 - shift S)^-1 E^H P^H.
template <Scalar T>
void Constraint<T>::solve(Block<const T> x, Block<T> y) {
    if (reduced_) return reduction_->solve(x, y);
    const Block<T> full = block_in(work_, x.rows, x.columns);
    const Block<T> kept = row_range(y, 0, reduction_->rows());
    nullspace_.project_adjoint(x, full);
    take_rows<T>(reduction_->kept(), full, kept);
    reduction_->solve(kept, kept);
    spread_rows<T>(reduction_->kept(), kept, full);
    nullspace_.project(full, y);
}

#define INSTANTIATE(T) template class Constraint<T>;
RITZ_FOR_EACH_SCALAR(INSTANTIATE)

}  // namespace ritzpack::sparse
