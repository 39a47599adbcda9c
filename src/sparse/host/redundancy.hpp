// Redundant constraints: combinations of Lagrange multipliers that both A and B annihilate.
//
// They make A - lambda B singular for every lambda. A factorisation need not notice, since the null
// vectors meet only the zero block of A, and the multipliers then grow until any vector seems to
// have a small residual. In a basis that holds the null vectors, the pencil is its regular part
// beside a block of zeros. That part is what remains without one multiplier and one equation for
// each null vector. So that vectors keep their n rows, each such equation is replaced by one that
// sets the multiplier to zero. In a Hermitian pencil that is a positive diagonal entry of A, which
// adds an infinite eigenvalue and leaves the negative eigenvalues of A - shift B as many.
#pragma once

#include "sparse/host/matrices.hpp"

namespace ritzpack::sparse {

// Makes those changes in A, and remarks on them. `masses` is the summary of B. A row that is zero
// in both matrices is no constraint, and is left for require_structurally_regular to refuse.
template <Scalar T>
void release_redundant_constraints(Matrices<T> &pencil, const RowSummary<T> &masses);

}  // namespace ritzpack::sparse
