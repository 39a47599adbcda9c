#pragma once

#include "machine/host.hpp"

namespace ritzpack {

// Solves B x = r to working precision by conjugate gradients, for a host that has only products.
// r is overwritten. Memory: two blocks.
template <Scalar T>
Task<> solve_mass(Host<T> &host, View<T> r, View<T> x);

}  // namespace ritzpack
