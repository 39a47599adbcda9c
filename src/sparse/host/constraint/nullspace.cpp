#include "sparse/host/constraint/nullspace.hpp"

#include "sparse/matrix/base/random.hpp"
#include "sparse/matrix/csr/product.hpp"
#include "sparse/precondition/kinds.hpp"

namespace ritzpack::sparse {
namespace {

template <Scalar T>
Csr<T> normalized(const Csr<T> &b, const Csr<T> &y) {
    Reals<T> largest(std::size_t(y.columns)), squares(largest.size());
    y.for_each(
        [&](Row, Row j, T value) { at(largest, j) = std::max(at(largest, j), std::abs(value)); });
    Csr<T> unit = changed(y, [&](Row, Row j, T value) { return value / at(largest, j); });
    const Csr<T> c = product(b, unit);
    unit.for_each([&](Row i, Row j, T value) {
        at(squares, j) += std::real(conjugate(value) * entry(c, i, j));
    });
    if (const Real<T> least = std::ranges::min(squares); !(least > 0))
        fail(RITZ_BAD_PROBLEM, "a column y of the null space has y^H B y = ", least,
             "; B must be positive definite");
    return changed(std::move(unit),
                   [&](Row, Row j, T value) { return value / std::sqrt(at(squares, j)); });
}

// For a discrete gradient H is a Laplacian, and the constant has the least energy. A column that
// shares no row with another is the gradient of a hierarchical function and has no part in the
// constant, so the first coarse level leaves those out.
template <Scalar T>
Levels<T> levels_of(const Csr<T> &h, const Csr<T> &y) {
    std::vector<bool> shares(std::size_t(y.columns));
    Reals<T> largest(shares.size());
    y.for_each([&](Row i, Row j, T value) {
        if (at(y.starts, i + 1) - at(y.starts, i) > 1) at(shares, j) = true;
        at(largest, j) = std::max(at(largest, j), std::abs(value));
    });
    const bool none = std::ranges::count(shares, true) == 0;
    const Selection nodal(y.columns, [&](Index j) { return none || at(shares, j); });
    NearNullspace<T> constant{unfilled<T>(nodal.count, 1, nodal.count), {}};
    for (Index j = 0; j < y.columns; ++j) {
        if (!nodal.has(j)) continue;
        append(constant.vectors, 0, T(1 / at(largest, j)));
        end_row(constant.vectors);
        constant.node_of.push_back(at(nodal.place, j));
    }
    if (nodal.count == h.rows) return coarse_levels(h, std::move(constant));
    Level<T> first{submatrix(identity<T>(h.rows), Selection(h.rows), nodal),
                   submatrix(h, nodal, nodal)};
    Levels<T> levels = coarse_levels(first.matrix, std::move(constant));
    levels.insert(levels.begin(), std::move(first));
    return levels;
}

}  // namespace

// In a semidefinite A, |a_ik| <= sqrt(a_ii a_kk), which bounds the terms that cancel. A row that
// should be zero may hold the noise of assembly, so no row counts as smaller than a typical one.
template <Scalar T>
void require_annihilated(const Csr<T> &a, const Csr<T> &b, double ratio, const Csr<T> &y,
                         const Csr<T> &ay, Group &group) {
    const double allowed = epsilon_to<T>(2.0 / 3);  // A may come from a file, rounded to 12 digits
    std::vector<double> row_size(std::size_t(a.rows)), column_size(std::size_t(y.columns));
    for (Index i = 0; i < a.rows; ++i)
        at(row_size, i) =
            std::sqrt(std::max<double>(std::abs(entry(a, i, i)), ratio * std::abs(entry(b, i, i))));
    y.for_each(
        [&](Row i, Row j, T value) { at(column_size, j) += at(row_size, i) * std::abs(value); });
    group.reduce(column_size, Group::kSum);
    ay.for_each([&](Row i, Row j, T value) {
        const double terms = at(row_size, i) * at(column_size, j);
        if (!(std::abs(value) <= allowed * terms))
            fail(RITZ_BAD_PROBLEM, "column ", j + 1,
                 " of Y (counting from 1) is not in the null space of A: ",
                 "its product with A has the entry ", value, ", from terms of about ", terms,
                 "; check Y's signs and boundary rows, and that A has all its digits");
    });
}

template <Scalar T>
Nullspace<T>::Nullspace(const Csr<T> &b, const Csr<T> &y, bool by_multigrid)
    : y_(normalized(b, y)),
      y_adjoint_(adjoint(y_)),
      c_(product(b, y_)),
      c_adjoint_(adjoint(c_)),
      h_(hermitian_part(product(y_adjoint_, c_))) {
    try {
        h_inverse_ = by_multigrid ? iterated(h_, multigrid(h_, levels_of(h_, y_))) : exact(h_);
        measure_solve_error();
    } catch (const NotDefinite &) {
        solve_error_ = 1;
    }
    if (solve_error_ > epsilon_to<T>(1.0 / 3))
        fail(RITZ_BAD_PROBLEM,
             "Y^H B Y is not safely positive definite: the columns of Y are nearly dependent, or B "
             "is not definite; leave out the redundant columns, or give Y with all its digits",
             by_multigrid ? ", or set \"nullspace-solver\" to \"factors\"" : "");
}

template <Scalar T>
Nullspace<T>::~Nullspace() = default;

// H squares the condition of Y, and no residual would show a projector that had lost its digits.
template <Scalar T>
void Nullspace<T>::measure_solve_error() {
    const std::vector<T> known = random_vector<T>(dimension(), 1);
    std::vector<T> side = times_vector(h_, known), found;
    h_inverse_->apply(block_in(side, dimension(), 1), block_in(found, dimension(), 1));
    solve_error_ = 0;
    for (std::size_t j = 0; j < known.size(); ++j)
        solve_error_ = std::max(solve_error_, modulus(found[j] - known[j]));
}

template <Scalar T>
void Nullspace<T>::through_h(const Csr<T> &left, const Csr<T> &right, Block<const T> x,
                             Block<T> y) {
    const Block<T> sides = block_in(sides_, dimension(), x.columns);
    const Block<T> weights = block_in(weights_, dimension(), x.columns);
    multiply(right, x, sides, scratch_);
    h_inverse_->apply(sides, weights);
    multiply<T>(left, weights, y, scratch_);
}

template <Scalar T>
void Nullspace<T>::remove(const Csr<T> &left, const Csr<T> &right, Block<const T> x, Block<T> y) {
    through_h(left, right, x, y);
    subtract_from(x, y);
}

#define INSTANTIATE(T)                                                                        \
    template void require_annihilated(const Csr<T> &, const Csr<T> &, double, const Csr<T> &, \
                                      const Csr<T> &, Group &);                               \
    template class Nullspace<T>;
RITZ_FOR_EACH_SCALAR(INSTANTIATE)

}  // namespace ritzpack::sparse
