// The kernels of a solve, on the strips of one front.
#pragma once

#include "sparse/direct/frontal/substitution.hpp"

namespace ritzpack::sparse {

#define RITZ_EACH_ROW _Pragma("GCC unroll 4") for (Index h = 0; h < kStripRows; ++h)
#define RITZ_EACH_PACK _Pragma("GCC unroll 2") for (Index j = 0; j < kPacks; ++j)

// A strip ends with the diagonal, or with the last pivot.
inline Index strip_start(Index pivots, Index strip) {
    const Index growing = std::min(strip, pivots / kStripRows);
    return kStripRows * (kStripRows * growing * (growing + 1) / 2 + (strip - growing) * pivots);
}

// One row of the vectors. Imaginary parts follow all the real ones.
template <Scalar F, Index Lanes>
struct Slot {
    static constexpr Index kReals = (is_complex<F> ? 2 : 1) * Lanes;
    static constexpr Index kWidth = std::min<Index>(Lanes, 32 / sizeof(Real<F>));
    static constexpr Index kPacks = kReals / kWidth;
    static_assert(!is_complex<F> || kPacks == 2);
    typedef Real<F> Pack
        __attribute__((vector_size(kWidth * sizeof(Real<F>)), may_alias, aligned(sizeof(Real<F>))));

    Pack x[kPacks];

    [[gnu::always_inline]] void load(const Real<F> *from) {
        RITZ_EACH_PACK x[j] = reinterpret_cast<const Pack *>(from)[j];
    }
    [[gnu::always_inline]] void save(Real<F> *to) const {
        RITZ_EACH_PACK reinterpret_cast<Pack *>(to)[j] = x[j];
    }
    [[gnu::always_inline]] void subtract(F factor, const Slot &y) {
        RITZ_EACH_PACK x[j] -= std::real(factor) * y.x[j];
        if constexpr (is_complex<F>) {
            x[0] += factor.imag() * y.x[1];
            x[1] -= factor.imag() * y.x[0];
        }
    }
    [[gnu::always_inline]] void conjugate() {
        if constexpr (is_complex<F>) x[1] = -x[1];
    }
};

// Forward substitution on these strips of one side.
template <Scalar F, Index Lanes>
RITZ_SPARSE_KERNEL void down(const typename Substitution<F>::Stored &front, Index side, Span strips,
                             Real<F> *x) {
    constexpr Index kReals = Slot<F, Lanes>::kReals;
    const Index pivots = front.pivots;
    const F *l = front.strips[side] + strip_start(pivots, strips.begin);
    const Real<F> *known = x + front.first * kReals;
    for (Index row = strips.begin * kStripRows; row < strips.end * kStripRows; row += kStripRows) {
        const Row *slots = front.slots + row;
        Slot<F, Lanes> v[kStripRows];
        RITZ_EACH_ROW v[h].load(x + slots[h] * kReals);
        for (Index k = 0; k < std::min(row, pivots); ++k, l += kStripRows) {
            __builtin_prefetch(l + kFetchedAhead);
            Slot<F, Lanes> y;
            y.load(known + k * kReals);
            RITZ_EACH_ROW v[h].subtract(l[h], y);
        }
        if (row < pivots) {
#pragma GCC unroll 4
            for (Index k = 0; k < kStripRows; ++k) {
                if (row + k >= pivots) break;
                RITZ_EACH_ROW if (h > k) v[h].subtract(l[h], v[k]);
                l += kStripRows;
            }
        }
        RITZ_EACH_ROW v[h].save(x + slots[h] * kReals);
    }
}

// Back substitution with the transposes of these strips, for these columns.
template <Scalar F, Index Lanes>
RITZ_SPARSE_KERNEL void up(const typename Substitution<F>::Stored &front, Index side, Span strips,
                           Span columns, Real<F> *x) {
    constexpr Index kReals = Slot<F, Lanes>::kReals;
    const Index pivots = front.pivots;
    Real<F> *open = x + front.first * kReals;
    for (Index strip = strips.end - 1; strip >= strips.begin; --strip) {
        const Index row = strip * kStripRows;
        const F *l = front.strips[side] + strip_start(pivots, strip);
        Slot<F, Lanes> v[kStripRows];
        RITZ_EACH_ROW v[h].load(x + front.slots[row + h] * kReals);
        if (row < pivots) {
#pragma GCC unroll 4
            for (Index k = kStripRows - 2; k >= 0; --k) {
                if (row + k >= pivots) continue;
                RITZ_EACH_ROW if (h > k) v[k].subtract(l[(row + k) * kStripRows + h], v[h]);
                v[k].save(open + (row + k) * kReals);
            }
        }
        for (Index k = std::min(row, columns.end) - 1; k >= columns.begin; --k) {
            const F *c = l + k * kStripRows;
            __builtin_prefetch(c - kFetchedAhead);
            Slot<F, Lanes> sum;
            sum.load(open + k * kReals);
            RITZ_EACH_ROW sum.subtract(c[h], v[h]);
            sum.save(open + k * kReals);
        }
    }
}

// Multiplies the front's own rows by the inverse of D, or its transpose, and may conjugate them.
template <Scalar F, Index Lanes>
RITZ_SPARSE_KERNEL void divide(const typename Substitution<F>::Stored &front, bool transposed,
                               bool conjugated, Real<F> *x) {
    constexpr Index kReals = Slot<F, Lanes>::kReals;
    for (Index k = 0; k < front.pivots;) {
        const Pivot<F> *inverse = front.inverse + k;
        Real<F> *own = x + (front.first + k) * kReals;
        Slot<F, Lanes> a, one{};
        a.load(own);
        one.subtract(-inverse[0].diagonal, a);
        if (inverse[0].beside != F(0)) {
            Slot<F, Lanes> b, other{};
            b.load(own + kReals);
            one.subtract(-inverse[transposed].beside, b);
            other.subtract(-inverse[!transposed].beside, a);
            other.subtract(-inverse[1].diagonal, b);
            if (conjugated) other.conjugate();
            other.save(own + kReals);
            ++k;
        }
        if (conjugated) one.conjugate();
        one.save(own);
        ++k;
    }
}

}  // namespace ritzpack::sparse
