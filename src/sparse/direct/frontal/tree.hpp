// The assembly tree of a symmetric pattern: which rows are eliminated together, and by which
// thread.
#pragma once

#include "sparse/direct/system/ordering.hpp"

namespace ritzpack::sparse {

// A dense piece of the factor: `pivots` columns from `first` on, with `border` further rows below.
struct Front {
    Row first = 0, pivots = 0, border = 0;
    Row parent = -1, child = -1, sibling = -1;

    Index rows() const { return Index(pivots) + border; }
};

// Rows are numbered front by front, and children come before their parents. Whole subtrees are
// dealt out in shares, one for each thread. What lies above those is the top, and comes last.
struct Tree {
    std::vector<Front> fronts;
    std::vector<Row> place_of;      // each of the matrix's rows
    std::vector<Row> row_at;        // each place
    std::vector<Row> share_starts;  // in `fronts`; the last is where the top begins

    Index shares() const { return std::ssize(share_starts) - 1; }
    Index order() const { return std::ssize(place_of); }
    const Front &operator[](Index f) const { return fronts.data()[f]; }

    // Share number `shares()` is the top.
    Row begin(Index share) const { return share_starts.data()[share]; }
    Row end(Index share) const { return share < shares() ? begin(share + 1) : Row(fronts.size()); }
};

// For the graph of the nodes that begin at `starts`, in this order of the nodes.
Tree assembly_tree(const Graph &graph, const std::vector<Row> &starts, const Ordering &ordering,
                   Index threads);

}  // namespace ritzpack::sparse
