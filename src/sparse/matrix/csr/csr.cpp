#include "sparse/matrix/csr/csr.hpp"

#include <algorithm>
#include <numeric>

namespace ritzpack::sparse {
namespace {

template <Scalar T>
void sort_row(Row *indices, T *values, Index length, std::vector<std::pair<Row, T>> &work) {
    if (std::is_sorted(indices, indices + length)) return;
    work.clear();
    for (Index k = 0; k < length; ++k) work.emplace_back(indices[k], values[k]);
    std::stable_sort(work.begin(), work.end(),
                     [](const auto &left, const auto &right) { return left.first < right.first; });
    for (const auto &[column, value] : work) {
        *indices++ = column;
        *values++ = value;
    }
}

}  // namespace

template <Scalar T>
Csr<T>::Csr() : starts{0} {}

template <Scalar T>
Csr<T>::Csr(Index row_count, Index column_count, std::vector<Index> row_starts,
            std::vector<Row> column_indices, std::vector<T> entry_values)
    : rows(row_count),
      columns(column_count),
      starts(std::move(row_starts)),
      indices(std::move(column_indices)),
      values(std::move(entry_values)) {}

template <Scalar T>
Csr<T>::Csr(const Csr &) = default;
template <Scalar T>
Csr<T>::Csr(Csr &&) noexcept = default;
template <Scalar T>
Csr<T> &Csr<T>::operator=(const Csr &) = default;
template <Scalar T>
Csr<T> &Csr<T>::operator=(Csr &&) noexcept = default;
template <Scalar T>
Csr<T>::~Csr() = default;

template <Scalar T>
void Csr<T>::allocate(Index count) {
    grow(indices, std::size_t(count));
    grow(values, std::size_t(count));
}

template <Scalar T>
void sort_and_merge(Csr<T> &matrix) {
    Index *starts = matrix.starts.data();
    Row *indices = matrix.indices.data();
    T *values = matrix.values.data();
    std::vector<std::pair<Row, T>> work;
    Index kept = 0;
    for (Index i = 0; i < matrix.rows; ++i) {
        const Index begin = starts[i], end = starts[i + 1];
        sort_row(indices + begin, values + begin, end - begin, work);
        starts[i] = kept;
        for (Index k = begin; k < end; ++k) {
            if (kept > starts[i] && indices[kept - 1] == indices[k]) {
                values[kept - 1] += values[k];
            } else {
                indices[kept] = indices[k];
                values[kept++] = values[k];
            }
        }
    }
    starts[matrix.rows] = kept;
    matrix.indices.resize(std::size_t(kept));
    matrix.indices.shrink_to_fit();
    matrix.values.resize(std::size_t(kept));
    matrix.values.shrink_to_fit();
}

template <Scalar T>
Csr<T> identity(Index n) {
    return collect<T>(n, n, [n](auto add) {
        for (Index i = 0; i < n; ++i) add(i, i, T(1));
    });
}

template <Scalar T>
Csr<T> adjoint(const Csr<T> &matrix) {
    return collect<T>(matrix.columns, matrix.rows, [&](auto add) {
        matrix.for_each([&](Row i, Row j, T value) { add(j, i, conjugate(value)); });
    });
}

template <Scalar T>
Csr<T> hermitian_part(const Csr<T> &matrix) {
    return collect<T>(matrix.rows, matrix.rows, [&](auto add) {
        matrix.for_each([&](Row i, Row j, T value) {
            add(i, j, value / Real<T>(2));
            add(j, i, conjugate(value) / Real<T>(2));
        });
    });
}

template <Scalar T>
T entry(const Csr<T> &matrix, Index i, Index j) {
    const Row *first = matrix.indices.data();
    const Row *end = first + matrix.starts.data()[i + 1];
    const Row *found = std::lower_bound(first + matrix.starts.data()[i], end, j);
    return found != end && *found == j ? matrix.values.data()[found - first] : T(0);
}

template <Scalar T>
Symmetry symmetry(const Csr<T> &matrix) {
    // Rows come in order, so the mirrored entries of each row are asked for in order too.
    std::vector<Index> cursors = matrix.starts;
    const auto next_in_row = [&](Row i, Row j) {
        const Index end = matrix.starts.data()[i + 1];
        Index &k = cursors.data()[i];
        while (k < end && matrix.indices.data()[k] < j) ++k;
        return k < end && matrix.indices.data()[k] == j ? matrix.values.data()[k] : T(0);
    };
    Symmetry found = Symmetry::kExact;
    matrix.for_each([&](Row i, Row j, T value) {
        if (found == Symmetry::kNone) return;
        const T mirrored = next_in_row(j, i);
        if (value == conjugate(mirrored)) return;
        found = compare_mirrored(value, mirrored, entry(matrix, i, i), entry(matrix, j, j));
    });
    return found;
}

#define INSTANTIATE(T)                              \
    template struct Csr<T>;                         \
    template void sort_and_merge(Csr<T> &);         \
    template Csr<T> identity(Index);                \
    template Csr<T> adjoint(const Csr<T> &);        \
    template Csr<T> hermitian_part(const Csr<T> &); \
    template T entry(const Csr<T> &, Index, Index); \
    template Symmetry symmetry(const Csr<T> &);
RITZ_FOR_EACH_SCALAR(INSTANTIATE)

}  // namespace ritzpack::sparse
