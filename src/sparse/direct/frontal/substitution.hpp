// The factors L D L^T, stored for solves with eight vectors at the speed of memory.
//
// A front's rows lie in strips of four, column after column, so that the way down the factor is one
// stream, and the way back is its reverse. The vectors are interleaved: a row of all eight is a
// slot.
#pragma once

#include "sparse/direct/frontal/structure.hpp"
#include "sparse/matrix/base/pages.hpp"

namespace ritzpack::sparse {

template <class R>
class Substitution {
public:
    Substitution(const Tree &tree, const FrontalStructure &structure);

    // Makes room for the factors, and gives the place of D's diagonal.
    R *reserve();

    // From G, as factor_panel leaves it. Threads may store different fronts at once.
    void store(Index front, Block<const R> g);

    // y = W (L D L^T)^-1 W x in the pattern's numbering, for the diagonal W of `scales`, or none.
    // x and y may be the same block.
    void solve(Block<const R> x, Block<R> y, std::span<const double> scales);

private:
    void sweep(R *x);
    void forward(Index share, R *x) const;
    void backward(Index share, R *x) const;

    // A share has slots of its own for the rows of the top, and one more for the strips' padding.
    Index top_rows() const { return tree_.order() - tree_.first_row(tree_.begin(tree_.shares())); }
    Index own_slots(Index share) const { return tree_.order() + share * (top_rows() + 1); }

    const Tree &tree_;
    Lists<Row> slots_;           // of each front's rows
    std::vector<Index> starts_;  // of each front's strips
    std::vector<R> pivots_;
    Pages<R> storage_, vectors_;
    R *strips_ = nullptr;
};

}  // namespace ritzpack::sparse
