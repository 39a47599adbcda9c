// The factors L D U, stored for solves with several vectors at the speed of memory.
//
// A front's rows of L lie in strips of four, column after column, so that the way down the factor
// is one stream, and the way back is its reverse. U is stored as its transpose in a stream of its
// own, unless it mirrors L, and each front's part of it is followed by the inverse of D. The
// vectors are interleaved: a row of all of them is a slot.
#pragma once

#include "sparse/direct/frontal/panel.hpp"
#include "sparse/direct/frontal/tree.hpp"
#include "sparse/direct/system/scaling.hpp"
#include "sparse/matrix/base/pages.hpp"

namespace ritzpack::sparse {

constexpr Index kStripRows = 4;
constexpr Index kFetchedAhead = 256;  // entries of the stream, which needs that margin at both ends

template <Scalar F>
class Substitution {
public:
    Substitution(const Tree &tree, Mirror mirror)
        : tree_(tree), mirror_(mirror), fronts_(tree.fronts.size()) {}

    // The entries that `store` needs for L (side 0) or U. A list of rows must have room for whole
    // strips too.
    Index entries_for(Index side, Index rows, Index pivots) const;
    static Index whole_strips(Index rows) {
        return (rows + kStripRows - 1) / kStripRows * kStripRows;
    }

    // Copies the panel's first columns to `room`, and keeps that and its list of rows. Threads may
    // store different fronts at once.
    void store(Index front, const Panel<F> &panel, Index pivots, F *const room[2],
               const Crew &crew);

    // Once all are stored: numbers the rows in the order in which they were eliminated.
    void finish();

    // y = C (L D U)^-1 R x for the scaling's diagonals, or the same with the plain transpose or the
    // adjoint. x and y may be the same block.
    enum class Form { kPlain, kTransposed, kAdjoint };
    void solve(Block<const F> x, Block<F> y, const Scaling *scaling, Form form);

    struct Stored {
        const Pivot<F> *inverse;  // of D
        const F *strips[2];       // of L and of U^T
        Row *slots;
        Row first, pivots, rows;
    };

private:
    template <Index Lanes>
    void solve_lanes(Block<const F> x, Block<F> y, const Scaling *scaling, Form form);
    template <Index Lanes>
    void sweep(Real<F> *x, bool transposed);
    template <Index Lanes>
    void forward(Index share, Real<F> *x, bool transposed) const;
    template <Index Lanes>
    void backward(Index share, Real<F> *x, bool transposed) const;

    // A share has slots of its own for the rows of the top, and one more for the strips' padding.
    Index own_slots(Index share) const { return tree_.order() + share * (top_rows_ + 1); }

    const Tree &tree_;
    Mirror mirror_;
    std::vector<Stored> fronts_;
    std::vector<Row> slot_of_;  // each of the matrix's rows
    Index top_rows_ = 0;
    Pages<Real<F>> vectors_;
};

}  // namespace ritzpack::sparse
