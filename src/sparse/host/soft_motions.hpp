// Near-null vectors of an elastic body, from its matrices alone. Within a small piece its lowest
// modes are nearly rigid motions, and so show multigrid the rotations that the constants lack.
#pragma once

#include "sparse/matrix/matrix.hpp"
#include "sparse/precondition/preconditioner.hpp"

namespace ritzpack::sparse {

// The constants of each component, and rough modes that `cycle` helps to find, as columns. Nothing
// if that search fails.
template <Scalar T>
std::optional<Csr<T>> soft_motions(const Matrix<T> &a, const Matrix<T> &b, Index node_size,
                                   Preconditioner<T> &cycle);

}  // namespace ritzpack::sparse
