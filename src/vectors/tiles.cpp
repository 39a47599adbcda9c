#include "vectors/tiles.hpp"

#include <bit>
#include <cstring>

// On Windows, GCC does not align the stack for wide vectors.
#if defined(__x86_64__) && !defined(_WIN32)
#define RITZ_HAS_AVX
#endif

namespace ritzpack {
namespace {

// A tile holds kDepth x kWidth sums in registers, beside kDepth operands and one more: 28 of
// AVX-512's 32 registers, and all 16 of the others'.
constexpr int kDepth = 3;

#define RITZ_UNROLL _Pragma("GCC unroll 16") for

template <class R, int Bytes>
struct Registers {
    typedef R Vector __attribute__((vector_size(Bytes)));
    typedef R InMemory __attribute__((vector_size(Bytes), aligned(sizeof(R)), may_alias));
    static constexpr Index kLanes = Bytes / sizeof(R);
    static constexpr Index kLine = 64 / sizeof(R);  // of the cache
    static constexpr int kWidth = Bytes == 64 ? 8 : 4;
};

// The vector that begins at this entry. A memcpy would take a tile's sums through the stack.
#define RITZ_AT(entry) (*(typename Registers<R, Bytes>::InMemory *)&(entry))

template <class R, int Bytes>
struct Inner : Registers<R, Bytes> {
    using Base = Registers<R, Bytes>;
    using Base::kLanes, Base::kLine, Base::kWidth;
    using typename Base::Vector;

    static constexpr int kMostParts = Bytes == 64 ? 4 : 3;  // vectors in a packed row
    static constexpr Index kFewestToPack = 24;              // columns of v that repay packing w

    template <int Depth, int Width>
    [[gnu::always_inline]] static void tile(View<R> v, View<R> w, View<R> c, Index i0, Index j0) {
        Vector sums[Depth][Width] = {};
        const Index whole = v.rows / kLanes * kLanes;
        for (Index row = 0; row < whole; row += kLanes) {
            Vector left[Depth];
            RITZ_UNROLL(int i = 0; i < Depth; ++i) {
                left[i] = RITZ_AT(v(row, i0 + i));
                __builtin_prefetch(&v(row, std::min(i0 + i + Depth, v.cols - 1)), 0, 2);
            }
            RITZ_UNROLL(int j = 0; j < Width; ++j) {
                const Vector right = RITZ_AT(w(row, j0 + j));
                RITZ_UNROLL(int i = 0; i < Depth; ++i) sums[i][j] += left[i] * right;
            }
        }
        R lanes[Depth][Width][kLanes];
        RITZ_UNROLL(int i = 0; i < Depth; ++i)
        RITZ_UNROLL(int j = 0; j < Width; ++j) RITZ_AT(lanes[i][j][0]) = sums[i][j];
        for (int i = 0; i < Depth; ++i)
            for (int j = 0; j < Width; ++j) {
                R sum = 0;
                RITZ_UNROLL(Index lane = 0; lane < kLanes; ++lane) sum += lanes[i][j][lane];
                for (Index row = whole; row < v.rows; ++row) sum += v(row, i0 + i) * w(row, j0 + j);
                c(i0 + i, j0 + j) += sum;
            }
    }

    template <int Depth, int Width = kWidth>
    [[gnu::always_inline]] static void strip(View<R> v, View<R> w, View<R> c, Index i,
                                             Index j = 0) {
        for (; j + Width <= w.cols; j += Width) tile<Depth, Width>(v, w, c, i, j);
        if constexpr (Width > 1) strip<Depth, Width / 2>(v, w, c, i, j);
    }

    // With each row of w packed into `Parts` vectors, the entries of v are read only once, and no
    // lanes have to be added up.
    template <int Parts, int Depth>
    [[gnu::always_inline]] static void packed_tile(View<R> v, const R *packed, View<R> c,
                                                   Index i0) {
        Vector sums[Depth][Parts] = {};
        const Index next_tile = i0 + Depth < v.cols ? Depth * v.ld : v.rows - i0 * v.ld;
        for (Index first = 0; first < v.rows; first += kLine) {
            RITZ_UNROLL(int i = 0; i < Depth; ++i)
            __builtin_prefetch(&v(first, i0 + i) + next_tile, 0, 2);
#pragma GCC unroll 8
            for (Index row = first; row < first + kLine; ++row) {
                Vector right[Parts];
                RITZ_UNROLL(int j = 0; j < Parts; ++j)
                right[j] = RITZ_AT(packed[(Parts * row + j) * kLanes]);
                RITZ_UNROLL(int i = 0; i < Depth; ++i)
                RITZ_UNROLL(int j = 0; j < Parts; ++j) sums[i][j] += right[j] * v(row, i0 + i);
            }
        }
        R lanes[Depth][Parts * kLanes];
        RITZ_UNROLL(int i = 0; i < Depth; ++i)
        RITZ_UNROLL(int j = 0; j < Parts; ++j) RITZ_AT(lanes[i][j * kLanes]) = sums[i][j];
        for (Index j = 0; j < c.cols; ++j)
            for (int i = 0; i < Depth; ++i) c(i0 + i, j) += lanes[i][j];
    }

    // The last column of w stands in for those that fill up a vector.
    template <int Parts = kMostParts>
    [[gnu::always_inline]] static void pack_and_add(View<R> v, View<R> w, View<R> c, R *packed) {
        if constexpr (Parts > 1)
            if (w.cols <= (Parts - 1) * kLanes) return pack_and_add<Parts - 1>(v, w, c, packed);
        for (Index row = 0; row < w.rows; ++row) RITZ_UNROLL(Index k = 0; k < Parts * kLanes; ++k)
        packed[Parts * kLanes * row + k] = w(row, std::min(k, w.cols - 1));
        constexpr int kMost = std::min(kDepth * kWidth / Parts, 8);
        Index i = 0;
        for (; i + kMost <= v.cols; i += kMost) packed_tile<Parts, kMost>(v, packed, c, i);
        for (; i + 2 <= v.cols; i += 2) packed_tile<Parts, 2>(v, packed, c, i);
        if (i < v.cols) packed_tile<Parts, 1>(v, packed, c, i);
    }

    [[gnu::always_inline]] static void add_packed(View<R> v, View<R> w, View<R> c, R *packed) {
        const Index vectors = (w.cols + kLanes - 1) / kLanes;
        const Index groups = (vectors + kMostParts - 1) / kMostParts;
        for (Index group = 1, j = 0; group <= groups; ++group) {
            const Index count = std::min(vectors * group / groups * kLanes, w.cols) - j;
            pack_and_add(v, w.columns(j, count), c.columns(j, count), packed);
            j += count;
        }
    }

    [[gnu::always_inline]] static void add(View<R> v, View<R> w, View<R> c, R *work) {
        if (v.cols >= kFewestToPack && w.cols > 2 && v.rows % kLine == 0)
            return add_packed(v, w, c, work);
        Index i = 0;
        for (; i + kDepth <= v.cols; i += kDepth) strip<kDepth>(v, w, c, i);
        for (; i < v.cols; ++i) strip<1>(v, w, c, i);
    }
};

// Each pass over w takes some columns of v, and meanwhile asks memory for those of the next pass.
template <class R, int Bytes>
struct Product : Registers<R, Bytes> {
    using Base = Registers<R, Bytes>;
    using Base::kLanes, Base::kLine, Base::kWidth;
    using typename Base::Vector;

    static constexpr Index kHeight = kDepth * kLanes;  // of a tile
    // Columns in a pass. A wide product is bound by arithmetic, and gains from fewer passes.
    static constexpr Index kNarrowPass = 12, kWidePass = 24;

    // Memory gives a whole column faster than a few rows of many.
    struct Lookahead {
        const R *column;
        Index rows, ld, row = 0;

        [[gnu::always_inline]] void step() {
            RITZ_UNROLL(Index i = 0; i < kHeight; i += kLine)
            __builtin_prefetch(column + row + i, 0, 2);
            if ((row += kHeight) == rows) row = 0, column += ld;
        }
    };

    struct Pass {
        Lookahead next;
        Index steps_per_tile;
        bool adds;
    };

    // v and w have the rows of one tile. w is read last, so that the products need not wait for it.
    template <int Width>
    [[gnu::always_inline]] static void tile(View<R> v, View<R> c, View<R> w, Index j0, Pass &pass) {
        Vector sums[kDepth][Width] = {};
        for (Index k = 0; k < v.cols; ++k) {
            if (k < pass.steps_per_tile) pass.next.step();
            if (j0 == kWidth) {  // the second tile brings the next strip into the L1 cache
                RITZ_UNROLL(Index i = 0; i < kHeight; i += kLine)
                __builtin_prefetch(&v(kHeight + i, k));
            }
            Vector left[kDepth];
            RITZ_UNROLL(int i = 0; i < kDepth; ++i) left[i] = RITZ_AT(v(i * kLanes, k));
            RITZ_UNROLL(int j = 0; j < Width; ++j)
            RITZ_UNROLL(int i = 0; i < kDepth; ++i) sums[i][j] += left[i] * c(j0 + j, k);
        }
        if (pass.adds) {
            RITZ_UNROLL(int j = 0; j < Width; ++j)
            RITZ_UNROLL(int i = 0; i < kDepth; ++i) sums[i][j] += RITZ_AT(w(i * kLanes, j0 + j));
        }
        RITZ_UNROLL(int j = 0; j < Width; ++j)
        RITZ_UNROLL(int i = 0; i < kDepth; ++i) RITZ_AT(w(i * kLanes, j0 + j)) = sums[i][j];
    }

    template <int Width = kWidth>
    [[gnu::always_inline]] static void strip(View<R> v, View<R> c, View<R> w, Pass &pass,
                                             Index j = 0) {
        for (; j + Width <= w.cols; j += Width) tile<Width>(v, c, w, j, pass);
        if constexpr (Width > 1) strip<Width / 2>(v, c, w, pass, j);
    }

    [[gnu::always_inline]] static void copy_strip(View<R> from, View<R> to) {
        for (Index j = 0; j < to.cols; ++j) {
            RITZ_UNROLL(Index i = 0; i < kHeight; i += kLanes)
            RITZ_AT(to(i, j)) = RITZ_AT(from(i, j));
        }
    }

    // For the rows that fill no tile
    [[gnu::always_inline]] static void plain(View<R> v, View<R> c, View<R> sums, bool adds) {
        if (!adds) fill(sums, R(0));
        for (Index j = 0; j < sums.cols && sums.rows > 0; ++j)
            for (Index k = 0; k < v.cols; ++k)
                for (Index i = 0; i < v.rows; ++i) sums(i, j) += v(i, k) * c(j, k);
    }

    [[gnu::always_inline]] static void run(View<R> v, View<R> c, View<R> sums, bool adds,
                                           View<R> w) {
        const Index most = w.cols > kWidth ? kWidePass : kNarrowPass;
        const Index passes = std::max<Index>((v.cols + most - 1) / most, 1);
        const Index whole = v.rows / kHeight * kHeight, rest = v.rows - whole;
        const Index tiles = w.cols / kWidth + std::popcount(unsigned(w.cols % kWidth));
        for (Index done = 0, k = 0; done < passes && tiles > 0; ++done) {
            const Index count = v.cols * (done + 1) / passes - k;
            const bool last = done + 1 == passes;
            Pass pass{{last ? &v(v.rows, 0) : &v(0, k + count), whole, v.ld},
                      (count + tiles - 1) / tiles,
                      adds || done > 0};
            // Each pass also asks for its share of the sums that the next panel adds to.
            const Index first = w.cols * done / passes, end = w.cols * (done + 1) / passes;
            Lookahead next_sums{&sums(w.rows, first), whole, sums.ld};
            for (Index row = 0; row < whole; row += kHeight) {
                strip(v.part(row, k, kHeight, count), c.columns(k, count), sums.band(row, kHeight),
                      pass);
                for (Index j = first; adds && j < end; ++j) next_sums.step();
                if (last && sums.data != w.data)
                    copy_strip(sums.band(row, kHeight), w.band(row, kHeight));
            }
            k += count;
        }
        plain(v.band(whole, rest), c, sums.band(whole, rest), adds);
        copy(sums.band(whole, rest), w.band(whole, rest));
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

#define RITZ_TARGET(Name, bytes, ...)                                                  \
    template <class R>                                                                 \
    struct Name {                                                                      \
        __VA_ARGS__ static void add_inner(View<R> v, View<R> w, View<R> c, R *work) {  \
            Inner<R, bytes>::add(v, w, c, work);                                       \
        }                                                                              \
        __VA_ARGS__ static void product(View<R> v, View<R> c, View<R> sums, bool adds, \
                                        View<R> w) {                                   \
            Product<R, bytes>::run(v, c, sums, adds, w);                               \
        }                                                                              \
        __VA_ARGS__ static R dot(const R *x, const R *y, Index count) {                \
            return Reduction<R, bytes>::template sum<true>(x, y, count);               \
        }                                                                              \
        __VA_ARGS__ static bool all_finite(const R *x, Index count) {                  \
            return Reduction<R, bytes>::template sum<false>(x, x, count) == 0;         \
        }                                                                              \
        static constexpr Tiles<R> kTiles{add_inner, product, dot, all_finite};         \
    }
RITZ_TARGET(Baseline, 16, );
#ifdef RITZ_HAS_AVX
RITZ_TARGET(Avx2, 32, [[gnu::target("avx2,fma")]]);
RITZ_TARGET(Avx512, 64, [[gnu::target("avx512f,fma")]]);
#endif

}  // namespace

Instructions best_instructions() {
#ifdef RITZ_HAS_AVX
#ifndef RITZ_WITHOUT_AVX512
    if (__builtin_cpu_supports("avx512f")) return Instructions::kAvx512;
#endif
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) return Instructions::kAvx2;
#endif
    return Instructions::kBaseline;
}

template <Scalar R>
Tiles<R> Tiles<R>::choose([[maybe_unused]] Instructions instructions) {
#ifdef RITZ_HAS_AVX
    if (instructions == Instructions::kAvx512) return Avx512<R>::kTiles;
    if (instructions == Instructions::kAvx2) return Avx2<R>::kTiles;
#endif
    return Baseline<R>::kTiles;
}

template struct Tiles<float>;
template struct Tiles<double>;

}  // namespace ritzpack
