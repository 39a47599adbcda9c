// A check takes as long as the gap behind the last wanted value is narrow. Deflating the next Ritz
// vectors of the search widens it, and they may be rough.
#pragma once

#include "methods/ritz_selection.hpp"

namespace ritzpack {

// Sets the guards and the fence of a search whose wanted values have converged. It has `room`
// columns for them all, and for the check.
template <Scalar T>
void choose_guards(const Problem<T> &problem, const Basis<T> &basis, const Transform<T> &transform,
                   const RitzValues &ritz, Index room, Search &search);

}  // namespace ritzpack
