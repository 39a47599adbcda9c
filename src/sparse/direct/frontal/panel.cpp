#include "sparse/direct/frontal/panel.hpp"

#include <algorithm>

#include "platform/threads.hpp"
#include "sparse/matrix/base/threads.hpp"

// NOLINTBEGIN(readability-identifier-naming): BLAS, with the lengths of its strings
extern "C" {
#define RITZ_BLAS(R, gemm, syrk)                                                            \
    void gemm(const char *, const char *, const int *, const int *, const int *, const R *, \
              const R *, const int *, const R *, const int *, const R *, R(*), const int *, \
              std::size_t, std::size_t);                                                    \
    void syrk(const char *, const char *, const int *, const int *, const R *, const R *,   \
              const int *, const R *, R(*), const int *, std::size_t, std::size_t);
RITZ_BLAS(float, sgemm_, ssyrk_)
RITZ_BLAS(double, dgemm_, dsyrk_)
}
// NOLINTEND(readability-identifier-naming)

namespace ritzpack::sparse {
namespace {

constexpr Index kNarrow = 8;           // columns that are not worth halving
constexpr Index kLeastForBlas = 4000;  // multiply-adds that repay a call
constexpr Index kWorkPerShare = 1'000'000;

template <class R>
[[gnu::always_inline]] inline void subtract_column(Block<const R> g, const R *pivots, Index j,
                                                   R *column) {
    for (Index k = 0; k < g.columns; ++k) {
        const R factor = pivots[k] < 0 ? -g(j, k) : g(j, k), *other = &g(0, k);
#pragma omp simd
        for (Index i = j; i < g.rows; ++i) column[i] -= factor * other[i];
    }
}

template <class R>
RITZ_SPARSE_KERNEL bool factor_narrow(Block<R> panel, R *pivots) {
    for (Index j = 0; j < panel.columns; ++j) {
        R *column = &panel(0, j);
        subtract_column<R>({panel.data, panel.rows, j, panel.ld}, pivots, j, column);
        pivots[j] = column[j];
        if (!std::isnormal(pivots[j])) return false;
        const R scale = std::copysign(1 / std::sqrt(std::abs(pivots[j])), pivots[j]);
#pragma omp simd
        for (Index i = j; i < panel.rows; ++i) column[i] *= scale;
    }
    return true;
}

template <class R>
RITZ_SPARSE_KERNEL void subtract_small(Block<const R> g, const R *pivots, R beta, Block<R> c) {
    for (Index j = 0; j < c.columns; ++j) {
        if (beta == 0) std::fill_n(&c(j, j), c.rows - j, R(0));
        subtract_column(g, pivots, j, &c(0, j));
    }
}

// c = beta c + alpha G G_1^T
template <class R>
void add_by_blas(R alpha, Block<const R> g, R beta, Block<R> c) {
    const OneThread alone(true);
    const int m = int(c.rows - c.columns), n = int(c.columns), k = int(g.columns);
    const int ldg = int(g.ld), ldc = int(c.ld);
    const auto call = [&](auto gemm, auto syrk) {
        syrk("L", "N", &n, &k, &alpha, g.data, &ldg, &beta, c.data, &ldc, 1, 1);
        if (m > 0)
            gemm("N", "T", &m, &n, &k, &alpha, g.data + n, &ldg, g.data, &ldg, &beta, c.data + n,
                 &ldc, 1, 1);
    };
    if constexpr (std::is_same_v<R, float>)
        call(sgemm_, ssyrk_);
    else
        call(dgemm_, dsyrk_);
}

// The same, in ranges of columns with equally many entries.
template <class R>
void add_in_shares(R alpha, Block<const R> g, R beta, Block<R> c) {
    const Index work = c.rows * c.columns * g.columns;
    const Index shares = std::clamp<Index>(work / kWorkPerShare, 1, threads_at_hand());
    const auto m = double(c.rows), n = double(c.columns);
    const auto start = [&](Index share) {
        const double twice_before = n * (2 * m - n) * double(share) / double(shares);
        return share == shares ? c.columns : Index(m - std::sqrt(m * m - twice_before));
    };
    for_each_share(shares, [&](Index share) {
        const Index j = start(share), width = start(share + 1) - j;
        if (width > 0)
            add_by_blas<R>(alpha, {&g(j, 0), g.rows - j, g.columns, g.ld}, beta,
                           {&c(j, j), c.rows - j, width, c.ld});
    });
}

}  // namespace

// Negative pivots are few. Their columns are subtracted with the others, and added back twice.
template <class R>
void subtract_panel(Block<const R> g, const R *pivots, R beta, Block<R> c, R *spare) {
    if (c.rows * c.columns * g.columns < kLeastForBlas) return subtract_small(g, pivots, beta, c);
    add_in_shares<R>(-1, g, beta, c);
    Index negative = 0;
    for (Index k = 0; k < g.columns; ++k)
        if (pivots[k] < 0) std::copy_n(&g(0, k), g.rows, spare + g.rows * negative++);
    if (negative > 0) add_in_shares<R>(2, {spare, g.rows, negative, g.rows}, 1, c);
}

template <class R>
bool factor_panel(Block<R> panel, R *pivots, R *spare) {
    if (panel.columns <= kNarrow) return factor_narrow(panel, pivots);
    const Index half = (panel.columns / 2 + kNarrow - 1) / kNarrow * kNarrow;
    const Block<R> rest{&panel(half, half), panel.rows - half, panel.columns - half, panel.ld};
    if (!factor_panel<R>({panel.data, panel.rows, half, panel.ld}, pivots, spare)) return false;
    subtract_panel<R>({&panel(half, 0), rest.rows, half, panel.ld}, pivots, 1, rest, spare);
    return factor_panel(rest, pivots + half, spare);
}

template bool factor_panel(Block<float>, float *, float *);
template bool factor_panel(Block<double>, double *, double *);
template void subtract_panel(Block<const float>, const float *, float, Block<float>, float *);
template void subtract_panel(Block<const double>, const double *, double, Block<double>, double *);

}  // namespace ritzpack::sparse
