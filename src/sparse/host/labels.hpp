// Matching the rows of matrices by their labels. A package leaves out of each matrix the rows in
// which it has no entry, such as the rotations of a lumped mass.
#pragma once

#include "sparse/matrix/matrix.hpp"

namespace ritzpack::sparse {

// All the labels of these matrices, of which any may be null. A matrix without labels has no say.
Labels joint_labels(const std::vector<const ritz_matrix *> &matrices);

// The matrix with those rows and columns, if it has labels of its own.
template <Scalar T>
MatrixPointer<T> on_labels(MatrixPointer<T> matrix, const Labels &own, const Labels &joint);

}  // namespace ritzpack::sparse
