// Threshold pivoting within one front of an equilibrated matrix.
#pragma once

#include "sparse/direct/frontal/panel.hpp"

namespace ritzpack::sparse {

// Eliminates as many of the panel's columns as is stable, and returns their number. They come
// first. The others follow, brought up to date, and are left to the parent. `room` holds kTileRoom
// entries for each member of the crew.
template <Scalar F>
Index factor_panel(const Panel<F> &panel, const Crew &crew, F *room);

// Turns the rows of D U into those of U.
template <Scalar F>
void divide_upper(const Panel<F> &panel, Index pivots);

}  // namespace ritzpack::sparse
