#include "dense/tiles.hpp"

#include <cstring>

namespace ritzpack {
namespace {

// A tile holds kDepth x Width sums in registers, beside kDepth operands and one more: 28 of
// AVX-512's 32 registers at Width 8, and all 16 of the others' at Width 4.
constexpr int kDepth = 3;
constexpr Index kStreams = 12;  // columns read side by side; more would outrun the prefetcher
constexpr Index kPackedBytes = 24 << 10;  // they stay in the L1 cache
constexpr Index kFewestToPack = 24;       // columns of v that repay packing w

#define RITZ_UNROLL _Pragma("GCC unroll 16") for

template <class R, int Bytes>
struct Kernel {
    typedef R Vector __attribute__((vector_size(Bytes)));
    static constexpr Index kLanes = Bytes / sizeof(R);
    static constexpr Index kLine = 64 / sizeof(R);  // of the cache
    static constexpr int kWidth = Bytes == 64 ? 8 : 4;

    template <int Depth, int Width>
    [[gnu::always_inline]] static void inner_tile(View<R> v, View<R> w, View<R> c, Index i0,
                                                  Index j0) {
        Vector sums[Depth][Width] = {};
        const Index whole = v.rows / kLanes * kLanes;
        for (Index row = 0; row < whole; row += kLanes) {
            Vector left[Depth];
            RITZ_UNROLL(int i = 0; i < Depth; ++i) {
                std::memcpy(&left[i], &v(row, i0 + i), Bytes);
                __builtin_prefetch(&v(row, std::min(i0 + i + Depth, v.cols - 1)), 0, 2);
            }
            RITZ_UNROLL(int j = 0; j < Width; ++j) {
                Vector right;
                std::memcpy(&right, &w(row, j0 + j), Bytes);
                RITZ_UNROLL(int i = 0; i < Depth; ++i) sums[i][j] += left[i] * right;
            }
        }
        R lanes[Depth][Width][kLanes];
        RITZ_UNROLL(int i = 0; i < Depth; ++i)
        RITZ_UNROLL(int j = 0; j < Width; ++j) std::memcpy(lanes[i][j], &sums[i][j], Bytes);
        for (int i = 0; i < Depth; ++i)
            for (int j = 0; j < Width; ++j) {
                R sum = 0;
                RITZ_UNROLL(Index lane = 0; lane < kLanes; ++lane) sum += lanes[i][j][lane];
                for (Index row = whole; row < v.rows; ++row) sum += v(row, i0 + i) * w(row, j0 + j);
                c(i0 + i, j0 + j) += sum;
            }
    }

    template <int Depth, int Width = kWidth>
    [[gnu::always_inline]] static void inner_strip(View<R> v, View<R> w, View<R> c, Index i,
                                                   Index j = 0) {
        for (; j + Width <= w.cols; j += Width) inner_tile<Depth, Width>(v, w, c, i, j);
        if constexpr (Width > 1) inner_strip<Depth, Width / 2>(v, w, c, i, j);
    }

    // With the rows of w packed into two vectors each, the entries of v are read only once, and no
    // lanes have to be added up.
    template <int Depth>
    [[gnu::always_inline]] static void packed_tile(View<R> v, const R *packed, View<R> c,
                                                   Index i0) {
        Vector sums[Depth][2] = {};
        const Index ahead = std::min<Index>(Depth, v.cols - i0 - Depth) * v.ld;
        for (Index first = 0; first < v.rows; first += kLine) {
            RITZ_UNROLL(int i = 0; i < Depth; ++i)
            __builtin_prefetch(&v(first, i0 + i) + ahead, 0, 2);
            RITZ_UNROLL(Index row = first; row < first + kLine; ++row) {
                Vector right[2];
                RITZ_UNROLL(int j = 0; j < 2; ++j)
                std::memcpy(&right[j], packed + (2 * row + j) * kLanes, Bytes);
                RITZ_UNROLL(int i = 0; i < Depth; ++i)
                RITZ_UNROLL(int j = 0; j < 2; ++j) sums[i][j] += right[j] * v(row, i0 + i);
            }
        }
        R lanes[Depth][2 * kLanes];
        RITZ_UNROLL(int i = 0; i < Depth; ++i)
        RITZ_UNROLL(int j = 0; j < 2; ++j) std::memcpy(&lanes[i][j * kLanes], &sums[i][j], Bytes);
        for (Index j = 0; j < 2 * kLanes; ++j)
            for (int i = 0; i < Depth; ++i) c(i0 + i, j) += lanes[i][j];
    }

    [[gnu::always_inline]] static void packed_inner(View<R> v, View<R> w, View<R> c) {
        constexpr Index kRows = kPackedBytes / Bytes / 2;
        alignas(Bytes) R packed[kRows * 2 * kLanes];
        for (Index first = 0; first < v.rows; first += kRows) {
            const View<R> part = v.band(first, std::min(kRows, v.rows - first));
            for (Index j = 0; j < w.cols; j += 2 * kLanes) {
                for (Index row = 0; row < part.rows; ++row)
                    RITZ_UNROLL(Index k = 0; k < 2 * kLanes; ++k)
                packed[2 * kLanes * row + k] = w(first + row, j + k);
                Index i = 0;
                for (; i + 2 * kDepth <= v.cols; i += 2 * kDepth)
                    packed_tile<2 * kDepth>(part, packed, c.from(j), i);
                for (; i + 2 <= v.cols; i += 2) packed_tile<2>(part, packed, c.from(j), i);
                if (i < v.cols) packed_tile<1>(part, packed, c.from(j), i);
            }
        }
    }

    [[gnu::always_inline]] static void add_inner(View<R> v, View<R> w, View<R> c) {
        const bool packs = v.cols >= kFewestToPack && v.rows % kLine == 0;
        const Index packed = packs ? w.cols / (2 * kLanes) * (2 * kLanes) : 0;
        if (packed > 0) packed_inner(v, w.left(packed), c);
        Index i = 0;
        for (; i + kDepth <= v.cols; i += kDepth) inner_strip<kDepth>(v, w, c, i, packed);
        for (; i < v.cols; ++i) inner_strip<1>(v, w, c, i, packed);
    }

    static constexpr Index kHeight = kDepth * kLanes;  // of a product's tile

    // v and w have the rows of one tile.
    template <int Width>
    [[gnu::always_inline]] static void product_tile(View<R> v, View<R> c, View<R> w, Index j0) {
        Vector sums[kDepth][Width];
        RITZ_UNROLL(int j = 0; j < Width; ++j)
        RITZ_UNROLL(int i = 0; i < kDepth; ++i)
        std::memcpy(&sums[i][j], &w(i * kLanes, j0 + j), Bytes);

#pragma GCC unroll 2
        for (Index k = 0; k < v.cols; ++k) {
            Vector left[kDepth];
            RITZ_UNROLL(int i = 0; i < kDepth; ++i)
            std::memcpy(&left[i], &v(i * kLanes, k), Bytes);
            RITZ_UNROLL(int j = 0; j < Width; ++j)
            RITZ_UNROLL(int i = 0; i < kDepth; ++i) sums[i][j] += left[i] * c(k, j0 + j);
        }
        RITZ_UNROLL(int j = 0; j < Width; ++j)
        RITZ_UNROLL(int i = 0; i < kDepth; ++i)
        std::memcpy(&w(i * kLanes, j0 + j), &sums[i][j], Bytes);
    }

    // Each tile asks for its share of rows further down, so that they arrive during the arithmetic.
    template <int Width = kWidth>
    [[gnu::always_inline]] static void product_strip(View<R> v, View<R> c, View<R> w, Index share,
                                                     Index j = 0) {
        for (Index k = 0; j + Width <= w.cols; j += Width) {
            if constexpr (Width == kWidth)
                for (const Index end = std::min(k + share, v.cols); k < end; ++k)
                    RITZ_UNROLL(Index i = 0; i < kHeight; i += kLine)
            __builtin_prefetch(&v(0, k) + kHeight + kLanes + i, 0, 2);
            product_tile<Width>(v, c, w, j);
        }
        if constexpr (Width > 1) product_strip<Width / 2>(v, c, w, share, j);
    }

    [[gnu::always_inline]] static void add_product(View<R> v, View<R> c, View<R> w) {
        // A wide product is bound by arithmetic, and gains more from fewer passes over w.
        const Index step = w.cols > 2 * kWidth ? 5 * kStreams : kStreams;
        const Index tiles = std::max<Index>(w.cols / kWidth, 1), share = (step + tiles - 1) / tiles;
        const Index whole = v.rows / kHeight * kHeight;
        for (Index k = 0; k < v.cols; k += step) {
            const Index count = std::min(step, v.cols - k);
            for (Index row = 0; row < whole; row += kHeight)
                product_strip(v.part(row, k, kHeight, count), c.band(k, count),
                              w.band(row, kHeight), share);
        }
        for (Index j = 0; j < w.cols && whole < v.rows; ++j)
            for (Index k = 0; k < v.cols; ++k)
                for (Index i = whole; i < v.rows; ++i) w(i, j) += v(i, k) * c(k, j);
    }
};

template <class R, int Bytes>
struct Reduction {
    typedef R Vector __attribute__((vector_size(Bytes)));
    static constexpr Index kLanes = Bytes / sizeof(R), kSums = 4;

    // The sum of x_i y_i, or without y of x_i times 0, which is NaN unless all are finite.
    template <bool HasY>
    [[gnu::always_inline]] static R sum(const R *x, const R *y, Index count) {
        Vector sums[kSums] = {};
        Index i = 0;
        for (; i + kSums * kLanes <= count; i += kSums * kLanes) {
            RITZ_UNROLL(Index k = 0; k < kSums; ++k) {
                Vector left, right = {};
                std::memcpy(&left, x + i + k * kLanes, Bytes);
                if constexpr (HasY) std::memcpy(&right, y + i + k * kLanes, Bytes);
                sums[k] += left * right;
            }
        }
        const Vector all = (sums[0] + sums[1]) + (sums[2] + sums[3]);
        R lanes[kLanes], total = 0;
        std::memcpy(lanes, &all, Bytes);
        for (const R lane : lanes) total += lane;
        for (; i < count; ++i) total += x[i] * (HasY ? y[i] : 0);
        return total;
    }
};

#define RITZ_TARGET(Name, bytes, ...)                                              \
    template <class R>                                                             \
    struct Name {                                                                  \
        __VA_ARGS__ static void add_inner(View<R> v, View<R> w, View<R> c) {       \
            Kernel<R, bytes>::add_inner(v, w, c);                                  \
        }                                                                          \
        __VA_ARGS__ static void add_product(View<R> v, View<R> c, View<R> w) {     \
            Kernel<R, bytes>::add_product(v, c, w);                                \
        }                                                                          \
        __VA_ARGS__ static R dot(const R *x, const R *y, Index count) {            \
            return Reduction<R, bytes>::template sum<true>(x, y, count);           \
        }                                                                          \
        __VA_ARGS__ static bool all_finite(const R *x, Index count) {              \
            return Reduction<R, bytes>::template sum<false>(x, x, count) == 0;     \
        }                                                                          \
        static constexpr Tiles<R> kTiles{add_inner, add_product, dot, all_finite}; \
    }
RITZ_TARGET(Baseline, 16, );
#ifdef __x86_64__
RITZ_TARGET(Avx2, 32, [[gnu::target("avx2,fma")]]);
RITZ_TARGET(Avx512, 64, [[gnu::target("avx512f,fma")]]);
#endif

}  // namespace

Instructions best_instructions() {
#ifdef __x86_64__
#ifndef RITZ_WITHOUT_AVX512
    if (__builtin_cpu_supports("avx512f")) return Instructions::kAvx512;
#endif
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) return Instructions::kAvx2;
#endif
    return Instructions::kBaseline;
}

template <Scalar R>
Tiles<R> Tiles<R>::choose([[maybe_unused]] Instructions instructions) {
#ifdef __x86_64__
    if (instructions == Instructions::kAvx512) return Avx512<R>::kTiles;
    if (instructions == Instructions::kAvx2) return Avx2<R>::kTiles;
#endif
    return Baseline<R>::kTiles;
}

template struct Tiles<float>;
template struct Tiles<double>;

}  // namespace ritzpack
