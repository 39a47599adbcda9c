// The matrix that is a sum of elements, which may be stored or come from the caller at each use.
#pragma once

#include "sparse/matrix/elements/connectivity.hpp"

namespace ritzpack::sparse {

// Makes one pass over the source, and keeps it for later ones.
template <Scalar T>
MatrixPointer<T> elemental_matrix(Index n, ElementSource<T> source);

}  // namespace ritzpack::sparse
