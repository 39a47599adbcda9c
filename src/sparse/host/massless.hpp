// Unknowns without mass: fixed rows with a token mass, and Lagrange multipliers.
#pragma once

#include "sparse/host/matrices.hpp"

namespace ritzpack::sparse {

// Some codes fix an unknown by a 1 in A and the smallest positive number in B, to send its
// eigenvalue out of the way. Squares of that eigenvalue overflow, so such a mass is made zero.
// `masses` is the summary of B, and is kept up to date.
template <Scalar T>
void drop_negligible_masses(Matrices<T> &pencil, RowSummary<T> &masses);

// The number of multipliers of a Hermitian pencil: the rows without mass or positive stiffness. A
// has at least that many negative eigenvalues, and it has no more exactly if it is positive
// definite on the vectors that meet the constraints. That needs a negative semidefinite block of A
// on the multipliers, so the result is 0 unless the diagonal of that block dominates.
template <Scalar T>
Index count_multipliers(const Matrix<T> &a, const Matrix<T> &b);

}  // namespace ritzpack::sparse
