// A row of a sparse matrix times vectors that are stored row by row. Each entry then meets all the
// vectors in a few vector instructions. Products and smoothers are both made of this.
#pragma once

#include <cstring>
#include <memory>

#include "sparse/matrix/base/pages.hpp"
#include "sparse/matrix/base/threads.hpp"

namespace ritzpack::sparse {

constexpr Index kCacheLine = 64;

// Memory binds these kernels, so wider vectors would gain nothing.
#ifdef __x86_64__
constexpr int kVectorBytes = 32;
#else
constexpr int kVectorBytes = 16;
#endif

template <Scalar T>
constexpr int kPerVector = kVectorBytes / int(sizeof(T));

template <class R, int Count>
struct VectorOf {
    typedef R Type __attribute__((vector_size(Count * sizeof(R))));
};
template <class R>
struct VectorOf<R, 1> {
    using Type = R;
};

// Asks memory for as many entries as a row has, some way beyond it. The processor's own prefetcher
// falls behind on the matrix when the vectors are many.
template <int Step, Scalar T>
[[gnu::always_inline]] inline void fetch_ahead(const Row *indices, const T *values, Index length) {
    constexpr Index kLead = 512;
    for (Index k = kLead; k < kLead + length; k += kCacheLine / Index(sizeof(T))) {
        __builtin_prefetch(values + k * Step);
        __builtin_prefetch(indices + k * Step);
    }
}

// NOLINTNEXTLINE(bugprone-macro-parentheses): the argument is a name to declare
#define RITZ_EACH_PART(p) _Pragma("GCC unroll 16") for (int p = 0; (p) < kParts; ++(p))

// `Width` scalars in registers. As a plain array, compilers would keep them in memory.
template <Scalar T, int Width>
struct Lanes {
    using R = Real<T>;
    static constexpr int kReals = is_complex<T> ? 2 * Width : Width;
    static constexpr int kEach = std::min(kReals, kVectorBytes / int(sizeof(R)));
    static constexpr int kParts = kReals / kEach;
    static_assert(kParts * kEach == kReals);
    using Vector = typename VectorOf<R, kEach>::Type;

    Vector parts[kParts];

    [[gnu::always_inline]] Lanes() { RITZ_EACH_PART(p) parts[p] = Vector{}; }

    template <int Sign = 1>
    [[gnu::always_inline]] void add(R factor, const T *row) {
        RITZ_EACH_PART(p) {
            Vector part;
            std::memcpy(&part, reinterpret_cast<const R *>(row) + p * kEach, sizeof(part));
            parts[p] = Sign > 0 ? parts[p] + factor * part : parts[p] - factor * part;
        }
    }

    [[gnu::always_inline]] void store(T *row) const {
        RITZ_EACH_PART(p) {
            const Vector part = parts[p];
            std::memcpy(reinterpret_cast<R *>(row) + p * kEach, &part, sizeof(part));
        }
    }

    // Adds Sign values[k] x[indices[k] & mask] for `length` entries, with k = 0, Step, 2 Step ...
    // A second sum hides the latency of the multiply-add, or else takes the imaginary parts.
    template <int Sign, int Step>
    [[gnu::always_inline]] void add_row(const Row *indices, const T *values, Index length,
                                        const T *x, Row mask = -1) {
        fetch_ahead<Step>(indices, values, length);
        Lanes other;
        const auto row = [&](Index k) __attribute__((always_inline)) {
            return x + Index(indices[k * Step] & mask) * Width;
        };
        if constexpr (is_complex<T>) {
            for (Index k = 0; k < length; ++k) {
                add<Sign>(values[k * Step].real(), row(k));
                other.add<Sign>(values[k * Step].imag(), row(k));
            }
            RITZ_EACH_PART(p) {
                Vector turned{};
#pragma GCC unroll 8
                for (int l = 0; l < kEach; ++l)
                    turned[l] = l % 2 == 0 ? -other.parts[p][l ^ 1] : other.parts[p][l ^ 1];
                parts[p] += turned;
            }
        } else {
            Index k = length % 2;
            if (k == 1) add<Sign>(values[0], row(0));
            for (; k < length; k += 2) {
                add<Sign>(values[k * Step], row(k));
                other.add<Sign>(values[(k + 1) * Step], row(k + 1));
            }
            RITZ_EACH_PART(p) parts[p] += other.parts[p];
        }
    }
};

#undef RITZ_EACH_PART

// y(i, j) = x[i * stride + j], a vector of y's column at a time
template <Scalar T>
[[gnu::always_inline]] inline void transpose(const T *x, Index stride, Block<T> y) {
    constexpr int kEach = kPerVector<T>;
    for (Index j = 0; j < y.columns; ++j) {
        T *column = &y(0, j);
        Index i = 0;
        for (; i + kEach <= y.rows; i += kEach) {
            T part[kEach];
#pragma GCC unroll 8
            for (int l = 0; l < kEach; ++l) part[l] = x[(i + l) * stride + j];
            std::memcpy(column + i, part, sizeof(part));
        }
        for (; i < y.rows; ++i) column[i] = x[i * stride + j];
    }
}

// Room for `count` scalars that starts a cache line. What was there is lost if it has to grow.
template <Scalar T>
T *aligned_room(std::vector<T> &storage, Index count) {
    const auto size = std::size_t(count + kCacheLine);
    if (storage.size() < size) {
        storage = std::vector<T>();
        grow(storage, size);
    }
    void *start = storage.data();
    std::size_t room = size * sizeof(T);
    return static_cast<T *>(std::align(kCacheLine, 1, start, room));
}

// A block's columns, cut into the fewest panels of at most `most` vectors of P, and about evenly.
template <Scalar P>
class Panels {
public:
    Panels(Index columns, Index most)
        : vectors_((columns + kPerVector<P> - 1) / kPerVector<P>),
          count_((vectors_ + most - 1) / most) {}

    Index count() const { return count_; }

    // None is wider than the first.
    template <class T>
    Block<T> of(Block<T> block, Index panel) const {
        const Index first = start(panel);
        return {block.data + first * block.ld, block.rows,
                std::min(start(panel + 1), block.columns) - first, block.ld};
    }

private:
    Index vectors_, count_;

    Index start(Index panel) const {
        return (vectors_ * panel + count_ - 1) / count_ * kPerVector<P>;
    }
};

// Calls act(count) with the count, from 1 to Most, as a compile-time constant.
template <int Most, class Act>
void with_constant(Index count, Act act) {
    if constexpr (Most > 1)
        if (count < Most) return with_constant<Most - 1>(count, act);
    act(std::integral_constant<int, Most>());
}

}  // namespace ritzpack::sparse
