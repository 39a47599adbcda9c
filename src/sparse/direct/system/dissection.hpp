// Nested dissection on all threads. The result does not depend on their number.
#pragma once

#include "sparse/direct/system/graph.hpp"

namespace ritzpack::sparse {

// The nodes in their order of elimination. On a mesh its factors are as sparse as those of METIS,
// in a third of the time. It gives nothing for a small graph, or one that has no small separator.
std::vector<idx_t> dissect_mesh(const Graph &graph, double node_size);

}  // namespace ritzpack::sparse
