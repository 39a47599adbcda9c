// The product that takes nearly all the arithmetic of a factorisation.
#pragma once

#include "sparse/direct/frontal/panel.hpp"

namespace ritzpack::sparse {

constexpr Index kTileDepth = 256;  // pivots at a time, as BLAS takes them too
constexpr Index kTileRoom = kTileColumns * (kTileDepth + 1);

// c = beta c - L D U for these pivots, on one tile of the lower triangle. With `side` 1 it is the
// same tile of the transpose. Entries just above the diagonal may change too. `room` holds
// kTileRoom entries.
template <Scalar F>
void subtract_pivots(const Panel<F> &panel, Span pivots, Index side, Tile tile, F beta, Block<F> c,
                     F *room);

}  // namespace ritzpack::sparse
