#include "dense/tiles.hpp"

#include <cstring>

namespace ritzpack {
namespace {

// A tile holds kDepth x Width sums in registers, beside kDepth operands and one more: 28 of
// AVX-512's 32 registers at Width 8, and all 16 of the others' at Width 4.
constexpr int kDepth = 3;
constexpr Index kStreams = 12;  // columns read side by side; more would outrun the prefetcher

#define RITZ_UNROLL _Pragma("GCC unroll 16") for

template <class R, int Bytes>
struct Kernel {
    typedef R Vector __attribute__((vector_size(Bytes)));
    static constexpr Index kLanes = Bytes / sizeof(R);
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

    [[gnu::always_inline]] static void add_inner(View<R> v, View<R> w, View<R> c) {
        Index i = 0;
        for (; i + kDepth <= v.cols; i += kDepth) inner_strip<kDepth>(v, w, c, i);
        for (; i < v.cols; ++i) inner_strip<1>(v, w, c, i);
    }

    template <int Width>
    [[gnu::always_inline]] static void product_tile(View<R> v, View<R> c, View<R> w, Index row,
                                                    Index j0) {
        Vector sums[kDepth][Width];
        RITZ_UNROLL(int j = 0; j < Width; ++j)
        RITZ_UNROLL(int i = 0; i < kDepth; ++i)
        std::memcpy(&sums[i][j], &w(row + i * kLanes, j0 + j), Bytes);
        for (Index k = 0; k < v.cols; ++k) {
            Vector left[kDepth];
            RITZ_UNROLL(int i = 0; i < kDepth; ++i)
            std::memcpy(&left[i], &v(row + i * kLanes, k), Bytes);
            RITZ_UNROLL(int j = 0; j < Width; ++j)
            RITZ_UNROLL(int i = 0; i < kDepth; ++i) sums[i][j] += left[i] * c(k, j0 + j);
        }
        RITZ_UNROLL(int j = 0; j < Width; ++j)
        RITZ_UNROLL(int i = 0; i < kDepth; ++i)
        std::memcpy(&w(row + i * kLanes, j0 + j), &sums[i][j], Bytes);
    }

    template <int Width = kWidth>
    [[gnu::always_inline]] static void product_strip(View<R> v, View<R> c, View<R> w, Index j = 0) {
        constexpr Index kStep = kDepth * kLanes;
        for (; j + Width <= w.cols; j += Width) {
            Index row = 0;
            for (; row + kStep <= v.rows; row += kStep) product_tile<Width>(v, c, w, row, j);
            for (Index column = j; column < j + Width && row < v.rows; ++column)
                for (Index k = 0; k < v.cols; ++k)
                    for (Index i = row; i < v.rows; ++i) w(i, column) += v(i, k) * c(k, column);
        }
        if constexpr (Width > 1) product_strip<Width / 2>(v, c, w, j);
    }

    [[gnu::always_inline]] static void add_product(View<R> v, View<R> c, View<R> w) {
        // A wide product is bound by arithmetic, and gains more from fewer passes over w.
        const Index step = w.cols > 2 * kWidth ? 4 * kStreams : kStreams;
        for (Index k = 0; k < v.cols; k += step) {
            const Index count = std::min(step, v.cols - k);
            product_strip(v.columns(k, count), c.band(k, count), w);
        }
    }
};

#define RITZ_TARGET(Name, bytes, ...)                                          \
    template <class R>                                                         \
    struct Name {                                                              \
        __VA_ARGS__ static void add_inner(View<R> v, View<R> w, View<R> c) {   \
            Kernel<R, bytes>::add_inner(v, w, c);                              \
        }                                                                      \
        __VA_ARGS__ static void add_product(View<R> v, View<R> c, View<R> w) { \
            Kernel<R, bytes>::add_product(v, c, w);                            \
        }                                                                      \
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
    if (instructions == Instructions::kAvx512)
        return {Avx512<R>::add_inner, Avx512<R>::add_product};
    if (instructions == Instructions::kAvx2) return {Avx2<R>::add_inner, Avx2<R>::add_product};
#endif
    return {Baseline<R>::add_inner, Baseline<R>::add_product};
}

template struct Tiles<float>;
template struct Tiles<double>;

}  // namespace ritzpack
