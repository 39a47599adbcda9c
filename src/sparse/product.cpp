// The matrix is read once for each panel of columns. A narrow panel is used where it lies. A wide
// one is first interleaved, so that each entry meets one cache line in one vector instruction.
#include "sparse/product.hpp"

#include <algorithm>
#include <cstring>
#include <memory>

#include "sparse/threads.hpp"

namespace ritzpack::sparse {
namespace {

constexpr Index kCacheLine = 64;

// Interleaving is one more pass over x, which rows shorter than this do not repay.
constexpr Index kInterleaveFromLength = 12;

struct Rows {
    Index begin, end;
};

// One of `parts` ranges of rows with about equal numbers of entries.
template <Scalar T>
Rows share(const Csr<T> &matrix, Index part, Index parts) {
    const auto boundary = [&](Index p) -> Index {
        if (p == parts) return matrix.rows;
        const Index entries = matrix.entries() / parts * p;
        return std::ranges::lower_bound(matrix.starts, entries) - matrix.starts.begin();
    };
    return {boundary(part), boundary(part + 1)};
}

template <Scalar T, int Width>
RITZ_SPARSE_KERNEL void multiply_in_place(const Csr<T> &matrix, Rows rows, const T *x, Index ldx,
                                          T *y, Index ldy) {
    const Index *starts = matrix.starts.data();
    const Row *indices = matrix.indices.data();
    const T *values = matrix.values.data();
    for (Index i = rows.begin; i < rows.end; ++i) {
        T sums[Width] = {};
        for (Index k = starts[i]; k < starts[i + 1]; ++k) {
            const T *row = x + indices[k];
#pragma GCC unroll 8
            for (int j = 0; j < Width; ++j) sums[j] += times(values[k], row[j * ldx]);
        }
#pragma GCC unroll 8
        for (int j = 0; j < Width; ++j) y[i + j * ldy] = sums[j];
    }
}

// The real or imaginary part of a row of the matrix, times the interleaved rows of x. Two sums
// take turns, to hide the latency of the multiply-add.
template <class R, int Reals, int Stride>
[[gnu::always_inline]] inline void sum_row(const Row *indices, const R *values, Index length,
                                           const R *x, R *result) {
    R even[Reals] = {}, odd[Reals] = {};
    const auto add = [&](R * sums, Index k) __attribute__((always_inline)) {
        const R value = values[k * Stride], *row = x + Index(indices[k]) * Reals;
#pragma omp simd simdlen(Reals)
        for (int j = 0; j < Reals; ++j) sums[j] += value * row[j];
    };
    Index k = 0;
    for (; k + 1 < length; k += 2) add(even, k), add(odd, k + 1);
    if (k < length) add(even, k);
#pragma omp simd simdlen(Reals)
    for (int j = 0; j < Reals; ++j) result[j] = even[j] + odd[j];
}

template <Scalar T, int Width>
RITZ_SPARSE_KERNEL void multiply_interleaved(const Csr<T> &matrix, Rows rows, const T *x,
                                             Block<T> y) {
    using R = Real<T>;
    constexpr int kParts = is_complex<T> ? 2 : 1, kReals = Width * kParts;
    const Index *starts = matrix.starts.data();
    for (Index i = rows.begin; i < rows.end; ++i) {
        const auto *values = reinterpret_cast<const R *>(matrix.values.data() + starts[i]);
        R sums[kParts][kReals];
        for (int part = 0; part < kParts; ++part)
            sum_row<R, kReals, kParts>(matrix.indices.data() + starts[i], values + part,
                                       starts[i + 1] - starts[i], reinterpret_cast<const R *>(x),
                                       sums[part]);
        for (Index j = 0; j < y.columns; ++j) {
            if constexpr (is_complex<T>)
                y(i, j) = {sums[0][2 * j] - sums[1][2 * j + 1],
                           sums[0][2 * j + 1] + sums[1][2 * j]};
            else
                y(i, j) = sums[0][j];
        }
    }
}

template <Scalar T, int Width>
void interleave(Block<const T> x, Rows rows, T *target) {
    for (Index i = rows.begin; i < rows.end; ++i)
#pragma GCC unroll 8
        for (Index j = 0; j < Width; ++j) target[i * Width + j] = j < x.columns ? x(i, j) : T(0);
}

template <Scalar T>
T *aligned(std::vector<T> &scratch, Index count) {
    const auto size = std::size_t(count + kCacheLine);
    if (scratch.size() < size) scratch = std::vector<T>(size);
    void *start = scratch.data();
    std::size_t room = size * sizeof(T);
    return static_cast<T *>(std::align(kCacheLine, 1, start, room));
}

template <Scalar T, int Width>
void interleaved_panel(const Csr<T> &matrix, Block<const T> x, Block<T> y,
                       std::vector<T> &scratch) {
    T *packed = aligned(scratch, x.rows * Width);
    in_parallel(x.rows * Width, [&](Index part, Index parts) {
        interleave<T, Width>(x, {x.rows * part / parts, x.rows * (part + 1) / parts}, packed);
    });
    in_parallel(matrix.entries() * 2, [&](Index part, Index parts) {
        multiply_interleaved<T, Width>(matrix, share(matrix, part, parts), packed, y);
    });
}

template <Scalar T, int Width>
void panel_in_place(const Csr<T> &matrix, Block<const T> x, Block<T> y) {
    if constexpr (Width > 1)
        if (x.columns < Width) return panel_in_place<T, Width - 1>(matrix, x, y);
    in_parallel((matrix.entries() + matrix.rows) * Width, [&](Index part, Index parts) {
        multiply_in_place<T, Width>(matrix, share(matrix, part, parts), x.data, x.ld, y.data, y.ld);
    });
}

}  // namespace

template <Scalar T>
void multiply(const Csr<T> &matrix, Block<const T> x, Block<T> y, std::vector<T> &scratch) {
    constexpr int kPanel = 8;  // the sums of a row stay in registers
    const bool long_rows = matrix.entries() >= kInterleaveFromLength * matrix.columns;
    for (Index first = 0; first < x.columns; first += kPanel) {
        const Index width = std::min<Index>(kPanel, x.columns - first);
        const Block<const T> from{x.data + first * x.ld, x.rows, width, x.ld};
        const Block<T> to{y.data + first * y.ld, y.rows, width, y.ld};
        if (!long_rows || width <= 2)
            panel_in_place<T, kPanel>(matrix, from, to);
        else if (width <= kPanel / 2)
            interleaved_panel<T, kPanel / 2>(matrix, from, to, scratch);
        else
            interleaved_panel<T, kPanel>(matrix, from, to, scratch);
    }
}

#define INSTANTIATE(T) \
    template void multiply(const Csr<T> &, Block<const T>, Block<T>, std::vector<T> &);
RITZ_FOR_EACH_SCALAR(INSTANTIATE)

}  // namespace ritzpack::sparse
