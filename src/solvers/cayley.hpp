#pragma once

#include "solvers/searcher.hpp"

namespace ritzpack {

// The leftmost or rightmost values, by Cayley transforms after a shift-invert start at `shift`.
template <Scalar T>
Task<> cayley(Searcher<T> &searcher, Complex shift);

}  // namespace ritzpack
