// The preconditioners for one Hermitian matrix K with a positive diagonal. Each throws NotDefinite
// if it finds that K is not positive definite.
#pragma once

#include "sparse/precondition/preconditioner.hpp"

namespace ritzpack::sparse {

// D^-1
template <Scalar T>
PreconditionerPointer<T> jacobi(const Csr<T> &matrix);

// (D + U)^-1 D (D + L)^-1, which is SSOR with omega = 1
template <Scalar T>
PreconditionerPointer<T> ssor(const Csr<T> &matrix);

// K^-1, by factors
template <Scalar T>
PreconditionerPointer<T> exact(const Csr<T> &matrix);

// diag(K11^-1, smoother(K22)), where K11 has the order first_level: Bank's hierarchical basis
// preconditioner, (15) in Arbenz, A Comparison of Factorization-Free Eigensolvers.
template <Scalar T>
PreconditionerPointer<T> two_level(const Csr<T> &matrix, Index first_level,
                                   PreconditionerPointer<T> (*smoother)(const Csr<T> &));

// One cycle over these levels, with a symmetric Gauss-Seidel sweep on the way down and on the way
// up
template <Scalar T>
PreconditionerPointer<T> multigrid(const Csr<T> &matrix, const Levels<T> &levels);

// K^-1, by conjugate gradients with this cycle. The matrix must outlive it.
template <Scalar T>
PreconditionerPointer<T> iterated(const Csr<T> &matrix, PreconditionerPointer<T> cycle);

}  // namespace ritzpack::sparse
