// The implicit QR algorithm on a symmetric tridiagonal matrix, which keeps small values accurate.
#pragma once

#include "dense/lapack.hpp"

namespace ritzpack::lapack {
RITZ_ROUTINE(steqr, steqr, steqr)
}

namespace ritzpack::arpack {

// The eigenvalues replace the diagonal, in ascending order. `below` is destroyed.
template <Scalar T>
Matrix<T> tridiagonal_vectors(Index n, RealOf<T> *diagonal, RealOf<T> *below) {
    Matrix<T> vectors(n, n);
    List<RealOf<T>> work(2 * n);
    lapack::Int info = 0;
    lapack::steqr<T>('I', n, diagonal, below, vectors.data, vectors.ld, work.data(), &info);
    if (info != 0) throw std::runtime_error("LAPACK's steqr did not converge");
    return vectors;
}

}  // namespace ritzpack::arpack
