#pragma once

#include "problem/problem.hpp"

namespace ritzpack {

// Solves B x = r to working precision, for a general B and a host that has only products. r is
// overwritten. Memory: 51 vectors.
template <Scalar T>
Task<> solve_general_mass(const Problem<T> &problem, Vectors<T> r, Vectors<T> x);

}  // namespace ritzpack
