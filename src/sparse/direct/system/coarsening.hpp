// A graph with ever coarser ones, whose nodes are groups of those of the one before.
#pragma once

#include "sparse/direct/system/graph.hpp"

namespace ritzpack::sparse {

struct WeightedGraph {
    Graph graph;
    std::vector<idx_t> weights;      // the finest nodes in each node
    std::vector<idx_t> coarse_of{};  // its group in the next graph
};

using Coarsening = std::vector<WeightedGraph>;  // finest first

// Attempt 0 uses no random numbers.
Coarsening coarsen(Graph graph, unsigned attempt);

// Without every second graph, which halves the work of a cut and lengthens it a little.
Coarsening thinned(Coarsening levels);

// That of the graph between these nodes, which are numbered as they come. It keeps the groups,
// which takes a fraction of the time of forming new ones.
Coarsening coarsening_of_part(const Coarsening &whole, std::vector<idx_t> nodes);

}  // namespace ritzpack::sparse
