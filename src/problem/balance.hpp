// Balancing, as a choice of inner product. A matrix whose unknowns have different units, such as
// displacements and velocities, is far from normal in the plain one, and its Ritz values stray.
#pragma once

#include "problem/problem.hpp"

namespace ritzpack {

constexpr double kLeastBalanceGain = 20;  // less does not repay the distortion of the residuals

// Looks for a diagonal D that makes D^-1 A D much smaller than A. If there is one, it sets the
// weights of Metric::kBalanced to D^-2, and returns the size of that matrix's rows. Otherwise 0.
template <Scalar T>
Task<double> balance(const Problem<T> &problem);

}  // namespace ritzpack
