// Sums, products and parts of sparse matrices, for preconditioners and constraints.
#pragma once

#include "sparse/matrix/csr/csr.hpp"

namespace ritzpack::sparse {

template <Scalar T>
using Reals = std::vector<Real<T>>;

template <Scalar T>
double epsilon_to(double power) {
    return std::pow(double(std::numeric_limits<Real<T>>::epsilon()), power);
}

// Calls visit(column, value) for each entry of row i.
template <Scalar T, class Visit>
void for_row(const Csr<T> &matrix, Index i, Visit visit) {
    for (Index k = at(matrix.starts, i); k < at(matrix.starts, i + 1); ++k)
        visit(at(matrix.indices, k), at(matrix.values, k));
}

template <Scalar T>
void reserve(Csr<T> &matrix, Index entries) {
    reserve_in_huge_pages(matrix.indices, std::size_t(entries));
    reserve_in_huge_pages(matrix.values, std::size_t(entries));
}

// A matrix to be filled in order, by append and end_row. Zeros are not stored.
template <Scalar T>
Csr<T> unfilled(Index rows, Index columns, Index room);

template <Scalar T>
void append(Csr<T> &matrix, Row column, T value) {
    if (value == T(0)) return;
    matrix.indices.push_back(column);
    matrix.values.push_back(value);
}

template <Scalar T>
void end_row(Csr<T> &matrix) {
    matrix.starts.push_back(Index(matrix.indices.size()));
}

// Replaces each entry by change(row, column, value).
template <Scalar T, class Change>
Csr<T> changed(Csr<T> matrix, Change change) {
    T *next = matrix.values.data();
    matrix.for_each([&](Row i, Row j, T value) { *next++ = change(i, j, value); });
    return matrix;
}

// Some of the rows or columns of a matrix, in their order.
struct Selection {
    static constexpr Row kLeftOut = -1;
    std::vector<Row> place;  // of each index among those selected
    Index count = 0;

    template <class Keep>
    Selection(Index n, Keep keep) {
        for (Index i = 0; i < n; ++i) place.push_back(keep(i) ? Row(count++) : kLeftOut);
    }
    Selection(Index n, Index begin, Index end)
        : Selection(n, [=](Index i) { return begin <= i && i < end; }) {}
    explicit Selection(Index n) : Selection(n, 0, n) {}

    bool has(Index i) const { return at(place, i) != kLeftOut; }
};

template <Scalar T>
Csr<T> submatrix(const Csr<T> &matrix, const Selection &rows, const Selection &columns);

// A - shift B
template <Scalar T>
Csr<T> shifted(const Csr<T> &a, Real<T> shift, const Csr<T> &b);

template <Scalar T>
Csr<T> product(const Csr<T> &left, const Csr<T> &right);

template <Scalar T>
Reals<T> real_diagonal(const Csr<T> &matrix);

// The size of A in units of B: the median of |a_ii| / b_ii, which penalty rows do not sway.
// It is near the top of a finite-element spectrum, and always positive.
template <Scalar T>
Real<T> typical_ratio(const Csr<T> &a, const Csr<T> &b);

// y = matrix x, for one vector
template <Scalar T>
std::vector<T> times_vector(const Csr<T> &matrix, const std::vector<T> &x);

// The real part of x^H y
template <Scalar T>
double real_dot(const std::vector<T> &x, const std::vector<T> &y) {
    double sum = 0;
    for (std::size_t i = 0; i < x.size(); ++i) sum += double(std::real(conjugate(x[i]) * y[i]));
    return sum;
}

// A block that lives in `storage`, which only ever grows.
template <Scalar T>
Block<T> block_in(std::vector<T> &storage, Index rows, Index columns) {
    if (Index(storage.size()) < rows * columns) storage.resize(std::size_t(rows * columns));
    return {storage.data(), rows, columns, rows};
}

template <class T>
Block<T> row_range(Block<T> block, Index begin, Index end) {
    return {block.data + begin, end - begin, block.columns, block.ld};
}

// y = the selected rows of x
template <Scalar T>
void take_rows(const Selection &rows, Block<const T> x, Block<T> y) {
    for (Index j = 0; j < x.columns; ++j)
        for (Index i = 0; i < x.rows; ++i)
            if (rows.has(i)) y(at(rows.place, i), j) = x(i, j);
}

// y = x on the selected rows, and zero on the others
template <Scalar T>
void spread_rows(const Selection &rows, Block<const T> x, Block<T> y) {
    for (Index j = 0; j < y.columns; ++j)
        for (Index i = 0; i < y.rows; ++i) y(i, j) = rows.has(i) ? x(at(rows.place, i), j) : T(0);
}

template <Scalar T>
void copy_block(Block<const T> x, Block<T> y) {
    for (Index j = 0; j < x.columns; ++j) std::copy_n(&x(0, j), x.rows, &y(0, j));
}

// y = x - y
template <Scalar T>
void subtract_from(Block<const T> x, Block<T> y) {
    for (Index j = 0; j < y.columns; ++j)
        for (Index i = 0; i < y.rows; ++i) y(i, j) = x(i, j) - y(i, j);
}

}  // namespace ritzpack::sparse
