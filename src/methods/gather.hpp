// Repeated searches, by any method, until there are nev pairs.
#pragma once

#include "methods/search.hpp"

namespace ritzpack {

// Searches until nev pairs are locked, or it is clear that this way will not get them. Returns the
// last search.
template <Scalar T>
Task<Search> gather_pairs(const Problem<T> &problem, Basis<T> &basis, Goal goal,
                          SearchFunction search);

}  // namespace ritzpack
