#include "mpi/nullspace.hpp"

#include "sparse/host/constraint/elimination.hpp"
#include "sparse/host/constraint/nullspace.hpp"
#include "sparse/matrix/base/random.hpp"

namespace ritzpack::sparse {
namespace {

template <Scalar T>
void require_null(const Matrix<T> &a, const Matrix<T> &b, const LocalRows<T> &y) {
    const double ratio = typical_ratio(a, b);
    require_annihilated(SharedMatrix<T>::behind(a).inner(), SharedMatrix<T>::behind(b).inner(),
                        ratio, y.entries, product(local_rows_of(a), y).entries, a.group());
}

// The root gathers Y, and finds them by elimination.
template <Scalar T>
Selection independent_columns(const Csr<T> &y, Group &group) {
    Counts counts(std::size_t(group.size()));
    counts[0] = y.rows;
    const Csr<T> whole = send_rows(y, counts, group);
    std::vector<Row> place =
        group.is_root() ? eliminate(whole, 0).columns.place : std::vector<Row>();
    group.broadcast(place);
    return {y.columns, [&](Index j) { return at(place, j) != Selection::kLeftOut; }};
}

// With 1 as the largest entry of each column, H stays in range whatever the scale of Y.
template <Scalar T>
Csr<T> with_unit_columns(Csr<T> y, Group &group) {
    std::vector<double> largest(std::size_t(y.columns));
    y.for_each([&](Row, Row j, T value) {
        at(largest, j) = std::max<double>(at(largest, j), std::abs(value));
    });
    group.reduce(largest, Group::kMax);
    return changed(std::move(y),
                   [&](Row, Row j, T value) { return value / Real<T>(at(largest, j)); });
}

}  // namespace

template <Scalar T>
std::unique_ptr<SharedNullspace<T>> SharedNullspace<T>::of(const Matrix<T> &a, const Matrix<T> &b,
                                                           const Csr<T> &y) {
    const auto &group = a.parts().shared_group();
    group->require_same("the number of columns of Y", std::to_string(y.columns));
    require_null(a, b, {y, a.parts(), even_parts(group, y.columns)});
    const Selection columns = independent_columns(y, *group);
    if (columns.count == 0) return nullptr;
    if (columns.count == a.parts().order())
        fail(RITZ_BAD_PROBLEM, "the null space has dimension ", columns.count,
             ", so no pair is left");
    const LocalRows<T> basis{with_unit_columns(submatrix(y, Selection(y.rows), columns), *group),
                             a.parts(), even_parts(group, columns.count)};
    return std::make_unique<SharedNullspace>(basis, product(local_rows_of(b), basis));
}

// H squares the condition of Y, and no residual would show a projector that had lost its digits.
template <Scalar T>
SharedNullspace<T>::SharedNullspace(const LocalRows<T> &y, const LocalRows<T> &c)
    : parts_(y.columns),
      y_(y),
      y_adjoint_(adjoint(y)),
      c_(c),
      c_adjoint_(adjoint(c)),
      h_(shared_matrix(hermitian_part(product(y_adjoint_.local_rows(), c)))),
      factors_(h_) {
    double error = 1;
    if (factors_.factor().negative == 0) {
        const Index n = parts_.rows();
        const std::vector<T> diagonal = h_->summary().diagonal;
        std::vector<T> known = random_vector<T>(n, 1, parts_.first()), found = known;
        for (Index j = 0; j < n; ++j) at(known, j) /= std::sqrt(std::abs(at(diagonal, j)));
        parts_.group().check_peers({});
        h_->multiply(block_in(known, n, 1), block_in(found, n, 1), false);
        factors_.solve(block_in(found, n, 1), block_in(found, n, 1));
        error = 0;
        for (Index j = 0; j < n; ++j)
            error = std::max(
                error, modulus(at(found, j) - at(known, j)) * std::sqrt(modulus(at(diagonal, j))));
    }
    if (parts_.group().max(error) > epsilon_to<T>(1.0 / 3))
        fail(RITZ_BAD_PROBLEM,
             "Y^H B Y is not safely positive definite: the columns of Y are nearly dependent, or B "
             "is not definite; leave out the redundant columns, or give Y with all its digits");
}

template <Scalar T>
void SharedNullspace<T>::remove(Operator<T> &left, Operator<T> &right, Block<const T> x,
                                Block<T> y) {
    const Block<T> weights = block_in(weights_, parts_.rows(), x.columns);
    parts_.group().check_peers({});
    right.apply(x, weights);
    factors_.solve(weights, weights);
    left.apply(weights, y);
    subtract_from(x, y);
}

#define INSTANTIATE(T) template class SharedNullspace<T>;
RITZ_FOR_EACH_SCALAR(INSTANTIATE)

}  // namespace ritzpack::sparse
