// Compressed sparse rows, and the algebra on their entries. Products are in product.hpp.
#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <vector>

#include "sparse/matrix/base/pages.hpp"

namespace ritzpack::sparse {

// Row i holds entries starts[i] to starts[i + 1] - 1, by ascending column and without repeats.
template <Scalar T>
struct Csr {
    Index rows = 0, columns = 0;
    std::vector<Index> starts;
    std::vector<Row> indices;
    std::vector<T> values;

    // These are not inline, since most files would compile them again for all four scalar types.
    Csr();
    Csr(Index row_count, Index column_count, std::vector<Index> row_starts,
        std::vector<Row> column_indices, std::vector<T> entry_values);
    Csr(const Csr &);
    Csr(Csr &&) noexcept;
    Csr &operator=(const Csr &);
    Csr &operator=(Csr &&) noexcept;
    ~Csr();

    // Sizes `indices` and `values` for this many entries.
    void allocate(Index count);

    Index entries() const { return starts.back(); }

    // Calls visit(row, column, value) for each entry, in order.
    template <class Visit>
    void for_each(Visit visit) const {
        const Index *start = starts.data();
        for (Row i = 0; i < rows; ++i)
            for (Index k = start[i]; k < start[i + 1]; ++k)
                visit(i, indices.data()[k], values.data()[k]);
    }
};

// Sorts each row and adds up its repeated entries, in the order in which they came.
template <Scalar T>
void sort_and_merge(Csr<T> &matrix);

// The sum of the entries that produce(add) gives to add(row, column, value). It is called twice,
// to count and to fill, so no list of triplets is ever held.
template <Scalar T, class Produce>
Csr<T> collect(Index rows, Index columns, Produce produce) {
    Csr<T> matrix{rows, columns, std::vector<Index>(std::size_t(rows) + 2), {}, {}};
    Index *next = matrix.starts.data() + 1;
    produce([&](Index i, Index, T) { ++next[i + 1]; });
    for (Index i = 0; i < rows; ++i) next[i + 1] += next[i];
    matrix.allocate(next[rows]);
    produce([&](Index i, Index j, T value) {
        const auto k = std::size_t(next[i]++);
        matrix.indices[k] = Row(j);
        matrix.values[k] = value;
    });
    matrix.starts.pop_back();
    sort_and_merge(matrix);
    return matrix;
}

template <Scalar T>
Csr<T> identity(Index n);

template <Scalar T>
Csr<T> adjoint(const Csr<T> &matrix);

// (M + M^H) / 2
template <Scalar T>
Csr<T> hermitian_part(const Csr<T> &matrix);

template <Scalar T>
T entry(const Csr<T> &matrix, Index i, Index j);

template <Scalar To, Scalar From>
Csr<To> convert(const Csr<From> &matrix) {
    return {matrix.rows, matrix.columns, matrix.starts, matrix.indices,
            std::vector<To>(matrix.values.begin(), matrix.values.end())};
}

enum class Symmetry { kNone, kToRounding, kExact };

constexpr int kMirrorRoundings = 16;  // two sums of the same terms in different orders

// Whether m_ij mirrors m_ji to working precision; asymmetry.hpp is more lenient. An entry that
// cancelled in assembly carries the rounding of its terms, which the diagonal shows; the smaller
// diagonal entry is used, lest a penalty excuse all.
template <Scalar T>
Symmetry compare_mirrored(T ij, T ji, T ii, T jj) {
    if (ij == conjugate(ji)) return Symmetry::kExact;
    const Real<T> size =
        std::max({std::abs(ij), std::abs(ji), std::min(std::abs(ii), std::abs(jj))});
    const Real<T> allowed = kMirrorRoundings * std::numeric_limits<Real<T>>::epsilon() * size;
    return std::abs(ij - conjugate(ji)) <= allowed ? Symmetry::kToRounding : Symmetry::kNone;
}

// Whether a square matrix is Hermitian.
template <Scalar T>
Symmetry symmetry(const Csr<T> &matrix);

template <Scalar T>
bool is_finite(T value) {
    return std::isfinite(std::real(value)) && std::isfinite(std::imag(value));
}

}  // namespace ritzpack::sparse
