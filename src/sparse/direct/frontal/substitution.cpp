#include "sparse/direct/frontal/substitution.hpp"

#include <algorithm>

#include "sparse/matrix/base/threads.hpp"

namespace ritzpack::sparse {
namespace {

constexpr Index kLanes = 8, kHeight = 4;
constexpr Index kAhead = 256;  // entries of the stream that are fetched in advance

#define RITZ_EACH_ROW _Pragma("GCC unroll 4") for (Index h = 0; h < kHeight; ++h)
#define RITZ_EACH_LANE _Pragma("omp simd simdlen(kLanes)") for (Index j = 0; j < kLanes; ++j)

Index strips_for(Index rows) { return (rows + kHeight - 1) / kHeight; }

// A strip ends with the diagonal, or with the last pivot.
Index strip_start(Index pivots, Index strip) {
    const Index growing = std::min(strip, pivots / kHeight);
    return kHeight * (kHeight * growing * (growing + 1) / 2 + (strip - growing) * pivots);
}

struct Span {
    Index begin, end;
    Span part(Index k, Index parts) const {
        return {begin + (end - begin) * k / parts, begin + (end - begin) * (k + 1) / parts};
    }
};

template <class R>
struct Stored {
    const R *strips;
    const Row *slots;
    Index first, pivots;
};

template <class R>
RITZ_SPARSE_KERNEL void down(Stored<R> front, Span strips, R *x) {
    const R *l = front.strips + strip_start(front.pivots, strips.begin);
    const R *known = x + front.first * kLanes;
    for (Index row = strips.begin * kHeight; row < strips.end * kHeight; row += kHeight) {
        R v[kHeight][kLanes];
        RITZ_EACH_ROW RITZ_EACH_LANE v[h][j] = x[front.slots[row + h] * kLanes + j];
        for (Index k = 0; k < std::min(row, front.pivots); ++k, l += kHeight) {
            __builtin_prefetch(l + kAhead);
            RITZ_EACH_ROW RITZ_EACH_LANE v[h][j] -= l[h] * known[k * kLanes + j];
        }
        RITZ_EACH_ROW RITZ_EACH_LANE x[front.slots[row + h] * kLanes + j] = v[h][j];
        for (Index k = row; k < std::min(row + kHeight, front.pivots); ++k, l += kHeight)
            for (Index h = k - row + 1; h < kHeight; ++h)
                RITZ_EACH_LANE x[front.slots[row + h] * kLanes + j] -= l[h] * known[k * kLanes + j];
    }
}

template <class R>
RITZ_SPARSE_KERNEL void up(Stored<R> front, Span strips, Span columns, R *x) {
    R *open = x + front.first * kLanes;
    for (Index strip = strips.end - 1; strip >= strips.begin; --strip) {
        const Index row = strip * kHeight;
        const R *l = front.strips + strip_start(front.pivots, strip);
        for (Index k = std::min(row + kHeight, front.pivots) - 1; k >= row; --k)
            for (Index h = k - row + 1; h < kHeight; ++h)
                RITZ_EACH_LANE open[k * kLanes + j] -=
                    l[k * kHeight + h] * x[front.slots[row + h] * kLanes + j];
        R v[kHeight][kLanes];
        RITZ_EACH_ROW RITZ_EACH_LANE v[h][j] = x[front.slots[row + h] * kLanes + j];
        for (Index k = std::min(row, columns.end) - 1; k >= columns.begin; --k) {
            const R *c = l + k * kHeight;
            __builtin_prefetch(c - kAhead);
            RITZ_EACH_LANE open[k * kLanes + j] -=
                c[0] * v[0][j] + c[1] * v[1][j] + c[2] * v[2][j] + c[3] * v[3][j];
        }
    }
}

}  // namespace

template <class R>
Substitution<R>::Substitution(const Tree &tree, const FrontalStructure &structure)
    : tree_(tree), starts_{kAhead}, pivots_(tree.place_of.size()) {
    const Index top = tree.order() - top_rows();
    for (Index share = 0; share <= tree.shares(); ++share) {
        const Index own = own_slots(share % tree.shares());
        for (Row f = tree.begin(share); f < tree.end(share); ++f) {
            const Front &front = tree[f];
            for (Row k = 0; k < front.pivots; ++k) slots_.items.push_back(front.first + k);
            for (const Row i : structure.borders[f])
                slots_.items.push_back(i < top || share == tree.shares() ? i : Row(own + i - top));
            while (std::ssize(slots_.items) % kHeight != 0)
                slots_.items.push_back(Row(own + top_rows()));
            slots_.close();
            starts_.push_back(starts_.back() + strip_start(front.pivots, strips_for(front.rows())));
        }
    }
}

template <class R>
R *Substitution<R>::reserve() {
    strips_ = storage_.reserve(starts_.back() + kAhead);
    return pivots_.data();
}

template <class R>
void Substitution<R>::store(Index front, Block<const R> g) {
    constexpr Index kColumns = 32;  // at a time, so that their lines stay in the cache
    in_parallel(g.rows * g.columns / 4, [&](Index part, Index parts) {
        for (Index first = part * kColumns; first < g.columns; first += parts * kColumns) {
            const Index end = std::min(first + kColumns, g.columns);
            R inverses[kColumns];
            for (Index k = first; k < end; ++k) inverses[k - first] = 1 / g(k, k);
            for (Index row = first; row < g.rows; row += kHeight) {
                R *l = strips_ + starts_.data()[front] + strip_start(g.columns, row / kHeight);
                for (Index k = first; k < std::min(end, row + kHeight); ++k)
                    RITZ_EACH_ROW l[k * kHeight + h] =
                        row + h < g.rows ? g(row + h, k) * inverses[k - first] : 0;
            }
        }
    });
}

// Above the subtrees, all threads work on one front, and divide the rows of its border.
template <class R>
void Substitution<R>::forward(Index share, R *x) const {
    for (Row f = tree_.begin(share); f < tree_.end(share); ++f) {
        const Front &front = tree_[f];
        const Stored<R> stored{strips_ + starts_.data()[f], slots_[f].data(), front.first,
                               front.pivots};
        const Span border{strips_for(share < tree_.shares() ? front.rows() : front.pivots),
                          strips_for(front.rows())};
        down(stored, {0, border.begin}, x);
        if (border.begin < border.end)
            in_parallel(Index(front.pivots) * front.border, [&](Index part, Index parts) {
                down(stored, border.part(part, parts), x);
            });
    }
}

// On the way back, they divide its columns.
template <class R>
void Substitution<R>::backward(Index share, R *x) const {
    for (Row f = tree_.end(share) - 1; f >= tree_.begin(share); --f) {
        const Front &front = tree_[f];
        const Stored<R> stored{strips_ + starts_.data()[f], slots_[f].data(), front.first,
                               front.pivots};
        const Span border{strips_for(share < tree_.shares() ? front.rows() : front.pivots),
                          strips_for(front.rows())};
        const Span columns{0, front.pivots};
        for (Index k = front.first; k < front.first + front.pivots; ++k) {
            const R inverse = 1 / pivots_.data()[k];
            RITZ_EACH_LANE x[k * kLanes + j] *= inverse;
        }
        if (border.begin < border.end)
            in_parallel(Index(front.pivots) * front.border, [&](Index part, Index parts) {
                up(stored, border, columns.part(part, parts), x);
            });
        up(stored, {0, border.begin}, columns, x);
    }
}

template <class R>
void Substitution<R>::sweep(R *x) {
    const Index shares = tree_.shares(), count = top_rows() * kLanes;
    R *top = x + tree_.order() * kLanes - count;
    const auto own = [&](Index share) { return x + own_slots(share) * kLanes; };
    std::fill(own(0), own(shares), R(0));
    each_in_parallel(shares, [&](Index share) { forward(share, x); });
    for (Index share = 0; share < shares; ++share)
        std::transform(top, top + count, own(share), top, std::plus());
    forward(shares, x);
    backward(shares, x);
    for (Index share = 0; share < shares; ++share) std::copy_n(top, count, own(share));
    each_in_parallel(shares, [&](Index share) { backward(share, x); });
}

template <class R>
void Substitution<R>::solve(Block<const R> x, Block<R> y, std::span<const double> scales) {
    R *slots = vectors_.reserve(own_slots(tree_.shares()) * kLanes);
    const auto each_row = [&](auto body) {
        in_parallel(x.rows * kLanes, [&](Index part, Index parts) {
            const Span rows = Span{0, x.rows}.part(part, parts);
            for (Index i = rows.begin; i < rows.end; ++i)
                body(i, slots + tree_.place_of.data()[i] * kLanes,
                     scales.empty() ? 1 : scales.data()[i]);
        });
    };
    for (Index first = 0; first < x.columns; first += kLanes) {
        const Index width = std::min(kLanes, x.columns - first);
        each_row([&](Index i, R *slot, double scale) {
            for (Index j = 0; j < kLanes; ++j) slot[j] = j < width ? R(scale * x(i, first + j)) : 0;
        });
        sweep(slots);
        each_row([&](Index i, const R *slot, double scale) {
            for (Index j = 0; j < width; ++j) y(i, first + j) = R(scale * slot[j]);
        });
    }
}

template class Substitution<float>;
template class Substitution<double>;

}  // namespace ritzpack::sparse
