// A small set of nodes that cuts a graph in two. Unlike METIS it keeps no global state, so threads
// may cut different graphs at once.
#pragma once

#include "sparse/direct/system/coarsening.hpp"

namespace ritzpack::sparse {

using Sides = std::vector<std::uint8_t>;  // 0 or 1 for each node, or else kSeparator
constexpr std::uint8_t kSeparator = 2;

// A node stands for `node_size` rows on average.
Sides find_separator(const Coarsening &levels, double node_size);

}  // namespace ritzpack::sparse
