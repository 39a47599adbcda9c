#pragma once

#include "problem/pencil.hpp"

namespace ritzpack {

// Solves B x = r to working precision by conjugate gradients, for a host that has only products.
// r is overwritten. Memory: two blocks.
template <Scalar T>
Task<> solve_mass(Pencil<T> &pencil, Vectors<T> r, Vectors<T> x);

}  // namespace ritzpack
