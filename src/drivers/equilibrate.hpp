// The QR and QZ algorithms round relative to the largest entries, which ruins the values of a
// pencil whose unknowns have different units.
#pragma once

#include "drivers/dense_pencil.hpp"

namespace ritzpack {

// Scales such a pencil's rows and columns to like sizes, and the host's gains with them.
template <Scalar T>
Task<> equilibrate(const Problem<T> &problem, const DensePencil<T> &pencil);

}  // namespace ritzpack
