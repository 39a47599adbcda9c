#include "sparse/matrix/csr/algebra.hpp"

#include <utility>

#include "sparse/matrix/csr/by_rows.hpp"
#include "sparse/matrix/csr/product.hpp"

namespace ritzpack::sparse {
namespace {

template <Scalar T>
Real<T> largest_entry(const Csr<T> &matrix) {
    Real<T> largest = 0;
    for (const T value : matrix.values) largest = std::max(largest, std::abs(value));
    return largest;
}

}  // namespace

template <Scalar T>
Csr<T> unfilled(Index rows, Index columns, Index room) {
    Csr<T> matrix{rows, columns, {0}, {}, {}};
    reserve(matrix, room);
    return matrix;
}

template <Scalar T>
Csr<T> stacked(std::vector<Csr<T>> pieces) {
    Csr<T> whole = std::move(pieces.front());
    for (std::size_t part = 1; part < pieces.size(); ++part) {
        const Csr<T> piece = std::move(pieces[part]);
        const Index before = whole.entries();
        for (std::size_t i = 1; i < piece.starts.size(); ++i)
            whole.starts.push_back(before + piece.starts[i]);
        touch_room(whole.indices, std::size_t(whole.entries()));
        touch_room(whole.values, std::size_t(whole.entries()));
        whole.indices.insert(whole.indices.end(), piece.indices.begin(), piece.indices.end());
        whole.values.insert(whole.values.end(), piece.values.begin(), piece.values.end());
    }
    return whole;
}

template <Scalar T>
Csr<T> submatrix(const Csr<T> &matrix, const Selection &rows, const Selection &columns) {
    Index room = 0;
    matrix.for_each([&](Row i, Row j, T) { room += rows.has(i) && columns.has(j); });
    Csr<T> part = unfilled<T>(rows.count, columns.count, room);
    for (Index i = 0; i < matrix.rows; ++i) {
        if (!rows.has(i)) continue;
        for_row(matrix, i, [&](Row j, T value) {
            if (columns.has(j)) append(part, at(columns.place, j), value);
        });
        end_row(part);
    }
    return part;
}

template <Scalar T>
Csr<T> shifted(const Csr<T> &a, Real<T> shift, const Csr<T> &b) {
    return counted_rows<T>(a.rows, a.columns, a.entries() + b.entries(), [&](Index i, auto add) {
        Index k = at(b.starts, i);
        const Index end = at(b.starts, i + 1);
        const auto take_b_before = [&](Index column) {
            for (; k < end && at(b.indices, k) < column; ++k)
                if (shift != 0 && at(b.values, k) != T(0))
                    add(at(b.indices, k), -shift * at(b.values, k));
        };
        for_row(a, i, [&](Row j, T value) {
            take_b_before(j);
            const T less = k < end && at(b.indices, k) == j ? shift * at(b.values, k++) : T(0);
            if (value != less) add(j, value - less);
        });
        take_b_before(a.columns);
    });
}

// Gustavson's method: a row of the result is gathered in a dense vector.
template <Scalar T>
Csr<T> product(const Csr<T> &left, const Csr<T> &right) {
    const auto columns = std::size_t(right.columns);
    auto fill = [&, sums = std::vector<T>(columns), last_row = std::vector<Row>(columns, -1),
                 touched = std::vector<Row>(columns + 1)](Csr<T> &result, Index i) mutable {
        Row *end = touched.data(), *last = last_row.data();
        T *sum = sums.data();
        for_row(left, i, [&](Row k, T factor) {
            for_row(right, k, [&](Row j, T value) {
                *end = j;
                end += last[j] != Row(i);
                last[j] = Row(i);
                sum[j] += times(factor, value);
            });
        });
        std::sort(touched.data(), end);
        for (const Row *j = touched.data(); j < end; ++j)
            append(result, *j, std::exchange(sum[*j], T(0)));
    };
    return by_rows<T>(left.rows, right.columns, left.entries() + right.entries(), fill);
}

template <Scalar T>
Reals<T> real_diagonal(const Csr<T> &matrix) {
    Reals<T> diagonal(std::size_t(matrix.rows));
    each_row(matrix.rows, matrix.entries(),
             [&](Index i) { at(diagonal, i) = std::real(entry(matrix, i, i)); });
    return diagonal;
}

template <Scalar T>
Real<T> typical_ratio(const Csr<T> &a, const Csr<T> &b) {
    Reals<T> ratios(std::size_t(a.rows));
    each_row(a.rows, a.entries(),
             [&](Index i) { at(ratios, i) = std::abs(entry(a, i, i)) / std::abs(entry(b, i, i)); });
    std::erase_if(ratios, [](Real<T> ratio) { return !std::isnormal(ratio); });
    if (ratios.empty()) {
        const Real<T> ratio = largest_entry(a) / largest_entry(b);
        return std::isnormal(ratio) ? ratio : 1;
    }
    const auto middle = ratios.begin() + Index(ratios.size() / 2);
    std::nth_element(ratios.begin(), middle, ratios.end());
    return *middle;
}

template <Scalar T>
std::vector<T> times_vector(const Csr<T> &matrix, const std::vector<T> &x) {
    std::vector<T> y, scratch;
    multiply<T>(matrix, {x.data(), matrix.columns, 1, matrix.columns}, block_in(y, matrix.rows, 1),
                scratch);
    return y;
}

// NOLINTBEGIN(bugprone-macro-parentheses): the argument is a type
#define INSTANTIATE(T)                                                               \
    template Csr<T> unfilled(Index, Index, Index);                                   \
    template Csr<T> stacked(std::vector<Csr<T>>);                                    \
    template Csr<T> submatrix(const Csr<T> &, const Selection &, const Selection &); \
    template Csr<T> shifted(const Csr<T> &, Real<T>, const Csr<T> &);                \
    template Csr<T> product(const Csr<T> &, const Csr<T> &);                         \
    template Reals<T> real_diagonal(const Csr<T> &);                                 \
    template Real<T> typical_ratio(const Csr<T> &, const Csr<T> &);                  \
    template std::vector<T> times_vector(const Csr<T> &, const std::vector<T> &);
// NOLINTEND(bugprone-macro-parentheses)
RITZ_FOR_EACH_SCALAR(INSTANTIATE)

}  // namespace ritzpack::sparse
