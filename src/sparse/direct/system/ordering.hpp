// The order of elimination. Debian's MUMPS is built without METIS, so it is called here.
#pragma once

#include "sparse/direct/system/graph.hpp"

namespace ritzpack::sparse {

// Entry i is the place of row i in the elimination.
using Ordering = std::vector<Row>;

// Of nodes, which have this many rows on average.
Ordering nested_dissection(const Graph &graph, double node_size);

// Of rows. METIS finds the nodes.
Ordering nested_dissection(const Pattern &pattern);

// The nodes as they come, if the graph is so small and narrow that a dissection would cost more
// than it saves. Otherwise it is empty. The nodes have this many rows in all.
Ordering order_if_narrow(const Graph &graph, Index rows);

// Makes row i row ordering[i]. MUMPS looks up much by row, and is faster when it does so in order.
void renumber(Pattern &pattern, const Ordering &ordering);

}  // namespace ritzpack::sparse
