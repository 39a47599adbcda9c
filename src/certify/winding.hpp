// The number of eigenvalues in the wanted region, as the turns that the determinant makes round 0
// while the shift goes round the boundary.
#pragma once

#include "problem/problem.hpp"

namespace ritzpack {

// There is none if the region is unbounded, if the host reports no determinant, or if rounding
// hides its course. The host's last factors are lost.
template <Scalar T>
Task<std::optional<Index>> winding_number(const Problem<T> &problem);

}  // namespace ritzpack
