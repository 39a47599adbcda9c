// A pattern as METIS reads it, and the two things that METIS is asked.
#pragma once

#include <metis.h>

#include "sparse/direct/system/system.hpp"
#include "sparse/matrix/csr/nodes.hpp"

namespace ritzpack::sparse {

struct Graph {
    std::vector<idx_t> starts, neighbours;

    idx_t size() const { return idx_t(starts.size() - 1); }
    std::span<const idx_t> around(idx_t i) const {
        return {neighbours.data() + at(starts, i), neighbours.data() + at(starts, i + 1)};
    }

    // Of these nodes, which are numbered as they come.
    Graph subgraph(std::span<const idx_t> nodes) const;
};

// The graph of M + M^T, without loops. Of several processes, only the root gets it.
Graph graph_of(const Pattern &pattern);

// The same for the sum of these matrices on one process, whose rows are joined into nodes that
// begin at `starts`.
Graph graph_of(std::span<const Sparsity> matrices, const std::vector<Row> &starts);

// The nodes, in the order of a nested dissection.
std::vector<idx_t> dissect(Graph graph);

// For each node 0 or 1, or 2 if it lies in the separator between those sides.
std::vector<idx_t> separate(Graph graph);

}  // namespace ritzpack::sparse
