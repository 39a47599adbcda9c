// A matrix of any shape as the host of a solver for singular values, on one process or several.
#pragma once

#include "sparse/host/pencil.hpp"

namespace ritzpack::sparse {

template <Scalar T>
PencilPointer<T> singular_pencil(MatrixPointer<T> a);

}  // namespace ritzpack::sparse
