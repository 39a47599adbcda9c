#pragma once

#include "methods/arnoldi_searches.hpp"

namespace ritzpack {

// The leftmost or rightmost values, by Cayley transforms after a shift-invert start at `shift`.
// Returns estimates of the values that it has not locked.
template <Scalar T>
Task<List<Complex>> cayley(ArnoldiSearches<T> &searches, Complex shift);

}  // namespace ritzpack
