// In the basis [E Y] the pencil is sparse, with the border that S eliminates:
//
//     | A11  0 |            | B11   C1 |
//     |  0   0 |  - shift   | C1^H  H  |
//
// Its Schur complement is A11 - shift S. So its factors solve with that, and have the same inertia
// but for the block -shift H.
#include "sparse/host/constraint/reduction.hpp"

#include "sparse/matrix/base/random.hpp"
#include "sparse/matrix/csr/product.hpp"

namespace ritzpack::sparse {

// For the worst vector; smooth ones fare much better. Single precision has less to spare.
template <Scalar T>
constexpr double kAllowedError = std::is_same_v<Real<T>, float> ? 1e-3 : 1e-8;

template <Scalar T>
Reduction<T>::Reduction(const Csr<T> &a, const Csr<T> &b, Nullspace<T> &nullspace,
                        Elimination<T> elimination, FactorOptions options)
    : nullspace_(nullspace),
      elimination_(std::move(elimination)),
      options_(std::move(options)),
      a11_(submatrix(a, kept(), kept())),
      b11_(submatrix(b, kept(), kept())),
      c1_(submatrix(nullspace.c(), kept(), Selection(nullspace.dimension()))),
      c1_adjoint_(adjoint(c1_)) {
    require_accuracy(b);
}

template <Scalar T>
Reduction<T>::~Reduction() = default;

// If Y2 is nearly singular, a vector of length 1 is a huge E x less a huge Y z, and S is lost in
// the cancellation. An error in the solve with H also enters S, and so the values, at first order.
// No residual of the reduced pencil would show either.
template <Scalar T>
void Reduction<T>::require_accuracy(const Csr<T> &b) {
    std::vector<T> full = random_vector<T>(b.rows, 1), reduced;
    reduce(block_in(full, b.rows, 1), block_in(reduced, rows(), 1));
    const double growth =
        real_dot(reduced, times_vector(b11_, reduced)) / real_dot(full, times_vector(b, full));
    const double error = std::max(growth * epsilon_to<T>(1), nullspace_.solve_error());
    if (!(error <= kAllowedError<T>))
        fail(RITZ_BAD_PROBLEM, "Y is so ill-conditioned that the reduced B would have errors of ",
             "about ", error,
             "; use \"constraint\" \"nullspace\" with a method that needs no factors, "
             "such as \"lobpcg\"");
}

template <Scalar T>
void Reduction<T>::apply_a(Block<const T> x, Block<T> y) {
    multiply(a11_, x, y, scratch_);
}

template <Scalar T>
void Reduction<T>::apply_s(Block<const T> x, Block<T> y) {
    const Block<T> b11_x = block_in(work_, rows(), x.columns);
    multiply(b11_, x, b11_x, scratch_);
    nullspace_.through_h(c1_, c1_adjoint_, x, y);
    subtract_from<T>(b11_x, y);
}

template <Scalar T>
void Reduction<T>::expand(Block<const T> x, Block<T> y) {
    const Block<T> e_x = block_in(work_, y.rows, x.columns);
    spread_rows(kept(), x, e_x);
    nullspace_.project(e_x, y);
}

// The row operations that clear Y outside Y2 clear Y z there too, and leave E y as it is.
template <Scalar T>
void Reduction<T>::reduce(Block<const T> x, Block<T> y) {
    const Block<T> full = block_in(work_, x.rows, x.columns);
    copy_block(x, full);
    for (Index j = 0; j < x.columns; ++j)
        for (const auto &[row, pivot, multiplier] : elimination_.operations)
            full(row, j) -= multiplier * full(pivot, j);
    take_rows<T>(kept(), full, y);
}

template <Scalar T>
MatrixPointer<T> Reduction<T>::bordered_a() const {
    Csr<T> matrix = a11_;
    matrix.rows = matrix.columns = rows() + nullspace_.dimension();
    matrix.starts.resize(std::size_t(matrix.rows + 1), a11_.entries());
    const Numbering numbering(matrix.rows);
    return assembled_matrix(std::move(matrix), numbering);
}

template <Scalar T>
MatrixPointer<T> Reduction<T>::bordered_b() const {
    const Index border = rows(), n = border + nullspace_.dimension();
    const auto blocks = [&](auto add) {
        b11_.for_each(add);
        c1_.for_each([&](Row i, Row j, T value) { add(i, border + j, value); });
        c1_adjoint_.for_each([&](Row i, Row j, T value) { add(border + i, j, value); });
        nullspace_.h().for_each([&](Row i, Row j, T value) { add(border + i, border + j, value); });
    };
    return assembled_matrix(collect<T>(n, n, blocks), Numbering(n));
}

// At shift 0 the border vanishes, and A11 is factored alone.
template <Scalar T>
Inertia Reduction<T>::factor(double shift) {
    if (!shifted_ || is_bordered_ != (shift != 0)) {
        shifted_.reset();
        is_bordered_ = shift != 0;
        if (is_bordered_)
            shifted_.emplace(bordered_a(), bordered_b(), options_);
        else
            shifted_.emplace(assembled_matrix(a11_, Numbering(rows())), nullptr, options_);
    }
    Inertia inertia = shifted_->factor(shift);
    if (inertia.singular || shift <= 0) return inertia;
    inertia.negative -= nullspace_.dimension();
    return inertia.negative >= 0 ? inertia : Inertia{.singular = true};
}

template <Scalar T>
void Reduction<T>::solve_bordered(Factors<T> &factors, Block<const T> x, Block<T> y) {
    const Block<T> both = block_in(work_, rows() + nullspace_.dimension(), x.columns);
    std::fill_n(both.data, both.rows * both.columns, T(0));
    copy_block(x, row_range(both, 0, rows()));
    factors.solve(both, both);
    copy_block<T>(row_range(both, 0, rows()), y);
}

template <Scalar T>
void Reduction<T>::solve(Block<const T> x, Block<T> y) {
    if (!shifted_) fail(RITZ_BAD_ORDER, "there are no factors to solve with");
    is_bordered_ ? solve_bordered(*shifted_, x, y) : shifted_->solve(x, y);
}

template <Scalar T>
bool Reduction<T>::solve_s(Block<const T> x, Block<T> y) {
    if (!s_factors_) s_factors_.emplace(bordered_b(), nullptr, options_);
    if (s_factors_->factor().singular) return false;
    solve_bordered(*s_factors_, x, y);
    return true;
}

#define INSTANTIATE(T) template class Reduction<T>;
RITZ_FOR_EACH_SCALAR(INSTANTIATE)

}  // namespace ritzpack::sparse
