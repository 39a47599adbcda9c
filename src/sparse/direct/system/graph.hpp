// A pattern as METIS reads it, and a safe way to call METIS.
#pragma once

#include <metis.h>

#include "sparse/direct/system/system.hpp"

namespace ritzpack::sparse {

struct Graph {
    std::vector<idx_t> starts, neighbours;
};

// The graph of M + M^T, without loops. Of several processes, only the root gets it.
Graph graph_of(const Pattern &pattern);

// `call` gives METIS's status.
void call_metis(const std::function<int()> &call);

}  // namespace ritzpack::sparse
