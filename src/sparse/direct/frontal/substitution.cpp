#include "sparse/direct/frontal/substitution.hpp"

#include <cstring>

#include "sparse/direct/frontal/strips.hpp"

namespace ritzpack::sparse {
namespace {

Index strips_for(Index rows) { return (rows + kStripRows - 1) / kStripRows; }

template <Scalar F>
RITZ_SPARSE_KERNEL void cut_into_strips(Block<F> l, Span rows, F *strips) {
    constexpr Index kColumns = 32;  // at a time, so that their lines stay in the cache
    for (Index first = 0; first < std::min(l.columns, rows.end); first += kColumns)
        for (Index row = std::max(rows.begin, first); row < rows.end; row += kStripRows) {
            F *to = strips + strip_start(l.columns, row / kStripRows);
            const Index end = std::min({first + kColumns, l.columns, row + kStripRows});
            if (row + kStripRows <= l.rows)
                for (Index k = first; k < end; ++k)
                    std::memcpy(to + k * kStripRows, &l(row, k), kStripRows * sizeof(F));
            else
                for (Index k = first; k < end; ++k)
                    RITZ_EACH_ROW to[k * kStripRows + h] = row + h < l.rows ? l(row + h, k) : F(0);
        }
}

}  // namespace

template <Scalar F>
Index Substitution<F>::entries_for(Index side, Index rows, Index pivots) const {
    const bool holds_d = side == (mirror_ == Mirror::kNone);
    return strip_start(pivots, strips_for(rows)) + (holds_d ? 2 * pivots : 0);
}

template <Scalar F>
void Substitution<F>::store(Index front, const Panel<F> &panel, Index pivots, F *const room[2],
                            const Crew &crew) {
    constexpr Index kWorkPerEntry = 20;  // most of it is the clearing of fresh pages
    const Index rows = panel.lower.rows, length = strip_start(pivots, strips_for(rows));
    F *strips[2] = {room[0], room[panel.sides() - 1]};
    auto *inverse = reinterpret_cast<Pivot<F> *>(strips[1] + length);
    for (Index k = 0; k < pivots;) k += invert_block(panel.pivots + k, inverse + k);
    crew.share((rows + kTileColumns - 1) / kTileColumns, kWorkPerEntry * length, [&](Index k) {
        for (Index side = 0; side < panel.sides(); ++side)
            cut_into_strips<F>({panel.side(side).data, rows, pivots, panel.lower.ld},
                               {k * kTileColumns, std::min((k + 1) * kTileColumns, rows)},
                               strips[side]);
    });
    at(fronts_, front) = {inverse, {strips[0], strips[1]}, panel.rows, 0, Row(pivots), Row(rows)};
}

template <Scalar F>
void Substitution<F>::finish() {
    std::vector<Row> number(tree_.place_of.size());
    Row next = 0;
    top_rows_ = 0;
    for (Index f = 0; Stored & front : fronts_) {
        front.first = next;
        for (Index k = 0; k < front.pivots; ++k) at(number, front.slots[k]) = next++;
        if (f++ >= tree_.begin(tree_.shares())) top_rows_ += front.pivots;
    }
    const Index top = tree_.order() - top_rows_;
    const auto renumber = [&](Index share) {
        const Index own = own_slots(share % tree_.shares());
        for (Row f = tree_.begin(share); f < tree_.end(share); ++f) {
            const Stored &front = at(fronts_, f);
            for (Row &slot : std::span(front.slots, std::size_t(front.rows))) {
                const Row i = at(number, slot);
                slot = i < top || share == tree_.shares() ? i : Row(own + i - top);
            }
            std::fill(front.slots + front.rows, front.slots + whole_strips(front.rows),
                      Row(own + top_rows_));
        }
    };
    each_in_parallel(tree_.shares(), renumber);
    renumber(tree_.shares());
    slot_of_ = tree_.place_of;
    for (Row &slot : slot_of_) slot = at(number, slot);
}

// Above the subtrees, all threads work on one front, and divide the rows of its border.
template <Scalar F>
template <Index Lanes>
void Substitution<F>::forward(Index share, Real<F> *x, bool transposed) const {
    for (Row f = tree_.begin(share); f < tree_.end(share); ++f) {
        const Stored &front = at(fronts_, f);
        const Span border{strips_for(share < tree_.shares() ? front.rows : front.pivots),
                          strips_for(front.rows)};
        down<F, Lanes>(front, transposed, {0, border.begin}, x);
        if (border.size() > 0)
            in_parallel(front.pivots * border.size() * kStripRows, [&](Index part, Index parts) {
                down<F, Lanes>(front, transposed, border.part(part, parts), x);
            });
    }
}

// On the way back, they divide its columns. L^H y = x is L^T conj(y) = conj(x).
template <Scalar F>
template <Index Lanes>
void Substitution<F>::backward(Index share, Real<F> *x, bool transposed) const {
    for (Row f = tree_.end(share) - 1; f >= tree_.begin(share); --f) {
        const Stored &front = at(fronts_, f);
        const Span border{strips_for(share < tree_.shares() ? front.rows : front.pivots),
                          strips_for(front.rows)};
        const Span columns{0, front.pivots};
        divide<F, Lanes>(front, transposed, mirror_ == Mirror::kAdjoint, x);
        if (border.size() > 0)
            in_parallel(front.pivots * border.size() * kStripRows, [&](Index part, Index parts) {
                up<F, Lanes>(front, !transposed, border, columns.part(part, parts), x);
            });
        up<F, Lanes>(front, !transposed, {0, border.begin}, columns, x);
    }
}

template <Scalar F>
template <Index Lanes>
void Substitution<F>::sweep(Real<F> *x, bool transposed) {
    constexpr Index kReals = Slot<F, Lanes>::kReals;
    const Index shares = tree_.shares(), count = top_rows_ * kReals;
    Real<F> *top = x + tree_.order() * kReals - count;
    const auto own = [&](Index share) { return x + own_slots(share) * kReals; };
    std::fill(own(0), own(shares), Real<F>(0));
    each_in_parallel(shares, [&](Index share) { forward<Lanes>(share, x, transposed); });
    for (Index share = 0; share < shares; ++share)
        std::transform(top, top + count, own(share), top, std::plus());
    forward<Lanes>(shares, x, transposed);
    backward<Lanes>(shares, x, transposed);
    for (Index share = 0; share < shares; ++share) std::copy_n(top, count, own(share));
    each_in_parallel(shares, [&](Index share) { backward<Lanes>(share, x, transposed); });
}

// M^H y = x is M^T conj(y) = conj(x). For a Hermitian M the sweeps return conj(y).
template <Scalar F>
template <Index Lanes>
void Substitution<F>::solve_lanes(Block<const F> x, Block<F> y, const Scaling *scaling, Form form) {
    using R = Real<F>;
    constexpr Index kReals = Slot<F, Lanes>::kReals, kAhead = 48;
    const bool hermitian = mirror_ == Mirror::kAdjoint;
    const bool transposed = mirror_ == Mirror::kNone && form != Form::kPlain;
    const bool conjugated = form == (hermitian ? Form::kTransposed : Form::kAdjoint);
    const double sign_in = conjugated ? -1 : 1, sign_out = hermitian ? -sign_in : sign_in;
    R *slots = vectors_.reserve(own_slots(tree_.shares()) * kReals);
    const auto each_slot = [&](bool by_rows, auto body) {
        const double *scales = !scaling  ? nullptr
                               : by_rows ? scaling->rows.data()
                                         : scaling->columns.data();
        in_parallel(x.rows * kReals, [&](Index part, Index parts) {
            const Span rows = Span{0, x.rows}.part(part, parts);
            const Row *slot_of = slot_of_.data();
            for (Index i = rows.begin; i < rows.end; ++i) {
                __builtin_prefetch(slots + slot_of[std::min(i + kAhead, rows.end - 1)] * kReals);
                body(i, slots + slot_of[i] * kReals, scales ? scales[i] : 1);
            }
        });
    };
    each_slot(!transposed, [=](Index i, R *slot, double scale) {
        for (Index j = 0; j < Lanes; ++j) {
            const F value = j < x.columns ? x(i, j) : F(0);
            slot[j] = R(scale * std::real(value));
            if constexpr (is_complex<F>) slot[Lanes + j] = R(sign_in * scale * value.imag());
        }
    });
    sweep<Lanes>(slots, transposed);
    each_slot(transposed, [=](Index i, const R *slot, double scale) {
        for (Index j = 0; j < x.columns; ++j) {
            y(i, j) = R(scale * slot[j]);
            if constexpr (is_complex<F>) y(i, j).imag(R(sign_out * scale * slot[Lanes + j]));
        }
    });
}

template <Scalar F>
void Substitution<F>::solve(Block<const F> x, Block<F> y, const Scaling *scaling, Form form) {
    constexpr Index kFew = 4, kMost = is_complex<F> ? kFew : 2 * kFew;
    const auto few = &Substitution::solve_lanes<kFew>, many = &Substitution::solve_lanes<kMost>;
    for (Index first = 0; first < x.columns; first += kMost) {
        const Index width = std::min(kMost, x.columns - first);
        const Block<const F> from{&x(0, first), x.rows, width, x.ld};
        const Block<F> to{&y(0, first), y.rows, width, y.ld};
        (this->*(width <= kFew ? few : many))(from, to, scaling, form);
    }
}

#define INSTANTIATE(F) template class Substitution<F>;
RITZ_FOR_EACH_SCALAR(INSTANTIATE)

}  // namespace ritzpack::sparse
