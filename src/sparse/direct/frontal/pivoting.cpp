// The columns are halved recursively, so that BLAS does nearly all the work. Pivots of order 1 and
// 2 (Duff and Reid, TOMS 9, 1983) are sought among a few columns at a time. Those that offer none
// move to the end, and are paired and tried again.
#include "sparse/direct/frontal/pivoting.hpp"

#include "sparse/direct/frontal/schur_complement.hpp"
#include "sparse/direct/system/shifted_rows.hpp"

namespace ritzpack::sparse {
namespace {

constexpr Index kNarrow = 8;  // columns that are not worth halving

// A pivot may change an entry by this much, where equilibration has left the largest near 1. No
// pivot of a definite matrix does more, however small it is.
constexpr double kHarmlessChange = 16;

// Or it may change one by this many times the largest in its own row and column.
constexpr double kMostGrowth = 10;

template <class R>
RITZ_SPARSE_KERNEL double largest_of(const R *x, Index count) {
    R most = 0;
#pragma omp simd reduction(max : most)
    for (Index i = 0; i < count; ++i) most = most > std::abs(x[i]) ? most : std::abs(x[i]);
    return most;
}

// Multiplies a block of one or two columns, from row `first` on, by the matrix with these rows.
template <Scalar F>
RITZ_SPARSE_KERNEL void multiply_columns(Block<F> x, Index first, const Pivot<F> *rows) {
    F *one = &x(0, 0), *other = &x(0, x.columns - 1);
    const Pivot<F> p = rows[0], q = rows[x.columns - 1];
    if (x.columns == 1) {
#pragma omp simd
        for (Index i = first; i < x.rows; ++i) one[i] = times(one[i], p.diagonal);
        return;
    }
#pragma omp simd
    for (Index i = first; i < x.rows; ++i) {
        const F a = one[i], b = other[i];
        one[i] = times(a, p.diagonal) + times(b, q.beside);
        other[i] = times(a, p.beside) + times(b, q.diagonal);
    }
}

// Column j loses factors[j - columns.begin] times column k, from the diagonal down.
template <Scalar F>
RITZ_SPARSE_KERNEL void subtract_column(Block<F> x, Index k, Span columns, const F *factors) {
    const F *from = &x(0, k);
    for (Index j = columns.begin; j < columns.end; ++j) {
        const F factor = factors[j - columns.begin];
        F *to = &x(0, j);
#pragma omp simd
        for (Index i = j; i < x.rows; ++i) to[i] -= times(factor, from[i]);
    }
}

template <Scalar F>
class Pivoting {
public:
    Pivoting(const Panel<F> &panel, const Crew &crew, F *room)
        : panel_(panel), lower_(panel.lower), upper_(panel.upper), crew_(crew), room_(room) {}

    Index run() {
        Index done = factor({0, lower_.columns});
        for (Index before = -1; before < done && done < lower_.columns;) {
            pair_up({done, lower_.columns});
            before = std::exchange(done, factor({done, lower_.columns}));
        }
        return done;
    }

private:
    // The largest entries in a column and in its row
    struct Sizes {
        double column = 0, row = 0;
    };

    F entry(Index i, Index j) const {
        if (i == j)
            return panel_.mirror == Mirror::kAdjoint ? F(std::real(lower_(i, i))) : lower_(i, i);
        return i > j                  ? lower_(i, j)
               : panel_.is_mirrored() ? panel_.image(lower_(j, i))
                                      : upper_(j, i);
    }

    // Returns where the columns begin that are left.
    Index factor(Span columns) {
        if (columns.size() <= kNarrow) return factor_narrow(columns);
        const Index middle = columns.begin + (columns.size() / 2 + kNarrow - 1) / kNarrow * kNarrow;
        const Index done = factor({columns.begin, middle});
        update({columns.begin, done}, {middle, columns.end});
        const Index untried = columns.end - middle, moved = std::min(middle - done, untried);
        for (Index k = 0; k < moved; ++k) exchange(done + k, columns.end - moved + k);
        const Index last = factor({done, done + untried});
        update({done, last}, {done + untried, columns.end});
        return last;
    }

    void update(Span pivots, Span columns) {
        if (pivots.size() == 0) return;
        crew_.each_tile(lower_.rows, columns, columns.begin, pivots.size(), [&](Tile tile) {
            for (Index side = 0; side < panel_.sides(); ++side) {
                const Block<F> c{&panel_.side(side)(tile.rows.begin, tile.columns.begin),
                                 tile.rows.size(), tile.columns.size(), lower_.ld};
                subtract_pivots(panel_, pivots, side, tile, F(1), c,
                                room_ + crew_.member() * kTileRoom);
            }
        });
    }

    Index factor_narrow(Span open) {
        for (Index j = open.begin; j < open.end;) {
            if (is_stable(j, open)) {
                exchange(open.begin, j);
                open.begin += eliminate(open, 1);
            } else if (const Index k = partner_of(j, open); k != j && is_stable(j, k, open)) {
                exchange(open.begin, std::min(j, k));
                exchange(open.begin + 1, std::max(j, k));
                open.begin += eliminate(open, 2);
            } else {
                ++j;
                continue;
            }
            j = open.begin;
        }
        return open.begin;
    }

    Sizes sizes_beside(Index j, Index partner, Span open) const {
        constexpr Index kParts = is_complex<F> ? 2 : 1;
        const Index last = std::max(j, partner);
        const auto below = [&](Block<F> side) {
            return largest_of(reinterpret_cast<const Real<F> *>(&side(0, j) + last + 1),
                              kParts * (side.rows - last - 1));
        };
        Sizes sizes{below(lower_)};
        sizes.row = panel_.is_mirrored() ? sizes.column : below(upper_);
        for (Index i = open.begin; i < last; ++i) {
            if (i == j || i == partner) continue;
            sizes.column = std::max(sizes.column, magnitude(entry(i, j)));
            sizes.row = std::max(sizes.row, magnitude(entry(j, i)));
        }
        return sizes;
    }

    static bool is_usable(double size) { return std::isnormal(Real<F>(size)); }
    static double allowed_change(double largest) {
        return std::max(kHarmlessChange, kMostGrowth * largest);
    }

    bool is_stable(Index j, Span open) const {
        const double pivot = magnitude(entry(j, j));
        const auto [column, row] = sizes_beside(j, j, open);
        return is_usable(pivot) && column * row <= pivot * allowed_change(std::max(column, row));
    }

    // The block's inverse is accurate only if its determinant does not cancel.
    bool is_stable(Index j, Index k, Span open) const {
        const Wide<F> a = entry(j, j), b = entry(j, k), c = entry(k, j), d = entry(k, k);
        const double determinant = magnitude(a * d - b * c);
        if (!is_usable(determinant) || !is_usable(magnitude(b) / determinant) ||
            !is_usable(magnitude(c) / determinant) || 2 * determinant < magnitude(b * c))
            return false;
        const Sizes p = sizes_beside(j, k, open), q = sizes_beside(k, j, open);
        const double change = p.column * (magnitude(d) * p.row + magnitude(b) * q.row) +
                              q.column * (magnitude(c) * p.row + magnitude(a) * q.row);
        return change <= determinant * allowed_change(std::max({p.column, p.row, q.column, q.row}));
    }

    // The column that is coupled most strongly to j in both directions, or else j.
    Index partner_of(Index j, Span open) const {
        Index best = j;
        double strongest = 0;
        for (Index i = open.begin; i < open.end; ++i) {
            const double strength = magnitude(entry(i, j)) * magnitude(entry(j, i));
            if (i != j && strength > strongest) strongest = strength, best = i;
        }
        return best;
    }

    // Brings partners side by side, after a few moves towards a pair that choose each other.
    void pair_up(Span open) {
        constexpr int kMoves = 3;
        for (; open.size() > kNarrow; open.begin += 2) {
            Index j = open.begin, k = partner_of(j, open);
            for (int move = 0; move < kMoves; ++move) {
                const Index next = partner_of(k, open);
                if (next == j) break;
                j = std::exchange(k, next);
            }
            if (j == k) continue;
            exchange(open.begin, std::min(j, k));
            exchange(open.begin + 1, std::max(j, k));
        }
    }

    // Of rows and columns i <= j, which have had the same updates as all between them.
    void exchange(Index i, Index j) {
        if (i == j) return;
        std::swap(panel_.rows[i], panel_.rows[j]);
        std::swap(lower_(i, i), lower_(j, j));
        for (Index which = 0; which < panel_.sides(); ++which) {
            const Block<F> side = panel_.side(which);
            for (Index k = 0; k < i; ++k) std::swap(side(i, k), side(j, k));
            std::swap_ranges(&side(j, i) + 1, &side(0, i) + side.rows, &side(j, j) + 1);
        }
        if (panel_.is_mirrored()) {
            for (Index k = i + 1; k < j; ++k)
                lower_(k, i) =
                    panel_.image(std::exchange(lower_(j, k), panel_.image(lower_(k, i))));
            lower_(j, i) = panel_.image(lower_(j, i));
            return;
        }
        for (Index k = i + 1; k < j; ++k) {
            std::swap(lower_(k, i), upper_(j, k));
            std::swap(upper_(k, i), lower_(j, k));
        }
        std::swap(lower_(j, i), upper_(j, i));
    }

    // Takes the first `order` open columns as a pivot, and updates the others.
    Index eliminate(Span open, Index order) {
        const Index first = open.begin;
        const Span rest{first + order, open.end};
        Pivot<F> inverse[2];
        F rows[2][kNarrow];
        for (Index k = 0; k < order; ++k) {
            panel_.pivots[first + k] = {entry(first + k, first + k),
                                        order == 2 ? entry(first + k, first + 1 - k) : F(0)};
            for (Index j = rest.begin; j < rest.end; ++j)
                rows[k][j - rest.begin] = entry(first + k, j);
        }
        for (Index side = 0; order == 2 && side < panel_.sides(); ++side)
            panel_.side(side)(first + 1, first) = 0;
        invert_block(panel_.pivots + first, inverse);
        multiply_columns<F>({&lower_(0, first), lower_.rows, order, lower_.ld}, rest.begin,
                            inverse);
        for (Index k = 0; k < order && rest.size() > 0; ++k) {
            subtract_column(lower_, first + k, rest, rows[k]);
            if (!panel_.is_mirrored())
                subtract_column(upper_, first + k, rest, &lower_(rest.begin, first + k));
        }
        return order;
    }

    const Panel<F> &panel_;
    Block<F> lower_, upper_;
    const Crew &crew_;
    F *room_;
};

}  // namespace

template <Scalar F>
Index factor_panel(const Panel<F> &panel, const Crew &crew, F *room) {
    return Pivoting<F>(panel, crew, room).run();
}

template <Scalar F>
void divide_upper(const Panel<F> &panel, Index pivots) {
    for (Index k = 0; k < pivots && !panel.is_mirrored();) {
        Pivot<F> inverse[2] = {};
        const Index order = invert_block(panel.pivots + k, inverse);
        std::swap(inverse[0].beside, inverse[1].beside);
        multiply_columns<F>({&panel.upper(0, k), panel.upper.rows, order, panel.upper.ld},
                            k + order, inverse);
        k += order;
    }
}

// NOLINTBEGIN(bugprone-macro-parentheses): the argument is a type
#define INSTANTIATE(F)                                                \
    template Index factor_panel(const Panel<F> &, const Crew &, F *); \
    template void divide_upper(const Panel<F> &, Index);
// NOLINTEND(bugprone-macro-parentheses)
RITZ_FOR_EACH_SCALAR(INSTANTIATE)

}  // namespace ritzpack::sparse
