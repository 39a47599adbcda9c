// The dense work on one front, as G S G^T. G is lower triangular, and S holds the pivots' signs.
#pragma once

#include "sparse/matrix/base/basics.hpp"

namespace ritzpack::sparse {

// Turns the front's first columns into those of G, and gives the pivots. False means that one is
// zero or not finite. `spare` has as much room as the panel.
template <class R>
bool factor_panel(Block<R> panel, R *pivots, R *spare);

// c = beta c - G S G_1^T on and below the diagonal, where G_1 has as many rows as c has columns.
template <class R>
void subtract_panel(Block<const R> g, const R *pivots, R beta, Block<R> c, R *spare);

}  // namespace ritzpack::sparse
