#include "sparse/direct/frontal/schur_complement.hpp"

#include <tuple>

// NOLINTBEGIN(readability-identifier-naming,bugprone-macro-parentheses): BLAS
extern "C" {
#define RITZ_GEMM(F, gemm)                                                                  \
    void gemm(const char *, const char *, const int *, const int *, const int *, const F *, \
              const F *, const int *, const F *, const int *, const F *, F *, const int *,  \
              std::size_t, std::size_t);
RITZ_GEMM(float, sgemm_)
RITZ_GEMM(double, dgemm_)
RITZ_GEMM(std::complex<float>, cgemm_)
RITZ_GEMM(std::complex<double>, zgemm_)
}
// NOLINTEND(readability-identifier-naming,bugprone-macro-parentheses)

namespace ritzpack::sparse {
namespace {

constexpr Index kLeastForBlas = 1500;  // multiply-adds that repay a call
constexpr Index kStair = 48;           // columns in a step along the diagonal

template <Scalar F>
Block<F> part_of(Block<F> block, Span rows, Span columns) {
    return {&block(rows.begin, columns.begin), rows.size(), columns.size(), block.ld};
}

// c = beta c - x y^T, from the diagonal down if `is_lower`
template <Scalar F>
RITZ_SPARSE_KERNEL void subtract_small(Block<F> x, Block<F> y, F beta, Block<F> c, bool is_lower) {
    for (Index j = 0; j < c.columns; ++j) {
        const Index first = is_lower ? j : 0;
        F *column = &c(0, j);
        if (beta == F(0)) std::fill(column + first, column + c.rows, F(0));
        for (Index k = 0; k < x.columns; k += 2) {
            const Index next = std::min(k + 1, x.columns - 1);
            const F a = y(j, k), b = next > k ? y(j, next) : F(0);
            const F *one = &x(0, k), *other = &x(0, next);
#pragma omp simd
            for (Index i = first; i < c.rows; ++i)
                column[i] -= times(a, one[i]) + times(b, other[i]);
        }
    }
}

template <Scalar F>
void subtract_product(Block<F> x, Block<F> y, F beta, Block<F> c, bool is_lower) {
    if (c.rows * c.columns * x.columns < kLeastForBlas)
        return subtract_small(x, y, beta, c, is_lower);
    const int m = int(c.rows), n = int(c.columns), k = int(x.columns);
    const int ldx = int(x.ld), ldy = int(y.ld), ldc = int(c.ld);
    const F alpha = -1;
    const auto gemm = std::get<2 * is_complex<F> + std::is_same_v<Real<F>, double>>(
        std::tuple(&sgemm_, &dgemm_, &cgemm_, &zgemm_));
    gemm("N", "T", &m, &n, &k, &alpha, x.data, &ldx, y.data, &ldy, &beta, c.data, &ldc, 1, 1);
}

// The same for a tile that begins on the diagonal.
template <Scalar F>
void subtract_lower(Block<F> x, Block<F> y, F beta, Block<F> c) {
    const Span depth{0, x.columns};
    const auto subtract = [&](Span rows, Span columns) {
        subtract_product(part_of(x, rows, depth), part_of(y, columns, depth), beta,
                         part_of(c, rows, columns), rows.begin == columns.begin);
    };
    const Index steps = (c.columns + kStair / 2) / kStair;
    if (steps <= 1) return subtract({0, c.rows}, {0, c.columns});
    for (Index j = 0; j < steps * kStair; j += kStair)
        subtract({j, c.columns}, {j, j + kStair < steps * kStair ? j + kStair : c.columns});
    if (c.rows > c.columns) subtract({c.columns, c.rows}, {0, c.columns});
}

// y = (D U)^T, where U is the transpose of l, or its adjoint
template <Scalar F>
RITZ_SPARSE_KERNEL void mirror(Block<F> l, const Pivot<F> *pivots, bool conjugates, Block<F> y) {
    [[maybe_unused]] const auto sign = Real<F>(conjugates ? -1 : 1);
    const auto image = [=](F entry) {
        if constexpr (is_complex<F>) return F(entry.real(), sign * entry.imag());
        return entry;
    };
    for (Index k = 0, first = 0; k < l.columns; ++k) {
        const bool is_pair = pivots[k].beside != F(0);
        const Index partner = !is_pair ? k : k == first ? k + 1 : k - 1;
        const F a = pivots[k].diagonal, b = pivots[k].beside;
        const F *own = &l(0, k), *other = &l(0, partner);
        F *to = &y(0, k);
#pragma omp simd
        for (Index i = 0; i < l.rows; ++i)
            to[i] = times(a, image(own[i])) + times(b, image(other[i]));
        if (partner <= k) first = k + 1;
    }
}

}  // namespace

template <Scalar F>
void subtract_pivots(const Panel<F> &panel, Span pivots, Index side, Tile tile, F beta, Block<F> c,
                     F *room) {
    const Index parts = std::max<Index>((pivots.size() + kTileDepth - 1) / kTileDepth, 1);
    const Index depth = (pivots.size() + parts - 1) / parts;
    Span some{pivots.begin, pivots.begin};
    do {
        while (some.size() < depth && some.end < pivots.end)
            some.end += panel.pivots[some.end].beside != F(0) ? 2 : 1;
        const Block<F> x = part_of(panel.side(side), tile.rows, some);
        Block<F> y{room, c.columns, some.size(), c.columns};
        if (panel.is_mirrored())
            mirror(part_of(panel.lower, tile.columns, some), panel.pivots + some.begin,
                   panel.mirror == Mirror::kAdjoint, y);
        else
            y = part_of(panel.side(1 - side), tile.columns, some);
        if (tile.rows.begin == tile.columns.begin)
            subtract_lower(x, y, beta, c);
        else
            subtract_product(x, y, beta, c, false);
        beta = 1;
        some.begin = some.end;
    } while (some.end < pivots.end);
}

// NOLINTBEGIN(bugprone-macro-parentheses): the argument is a type
#define INSTANTIATE(F) \
    template void subtract_pivots(const Panel<F> &, Span, Index, Tile, F, Block<F>, F *);
// NOLINTEND(bugprone-macro-parentheses)
RITZ_FOR_EACH_SCALAR(INSTANTIATE)

}  // namespace ritzpack::sparse
