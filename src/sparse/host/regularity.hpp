// Pencils whose zeros alone make A - lambda B singular for every lambda.
#pragma once

#include "sparse/matrix/matrix.hpp"

namespace ritzpack::sparse {

// Fails with RITZ_BAD_PROBLEM for such a pencil. Without `may_assemble`, or on several processes,
// only empty rows are found.
template <Scalar T>
void require_structurally_regular(const Matrix<T> &a, const Matrix<T> &b, bool may_assemble);

}  // namespace ritzpack::sparse
