// The product of a sparse matrix and a block of vectors.
#pragma once

#include "sparse/matrix/csr/csr.hpp"

namespace ritzpack::sparse {

// y = matrix x. One thread sums each row, so the bits do not depend on the number of threads.
// `scratch` grows to at most 192 bytes for each row of x, and is worth keeping between calls.
// One or two columns need none, and so cannot run out of memory.
template <Scalar T>
void multiply(const Csr<T> &matrix, Block<const T> x, Block<T> y, std::vector<T> &scratch);

// y = matrix^H x from the same rows, for a tall matrix. Each thread adds into a y of its own, which
// is short enough for its cache.
template <Scalar T>
void multiply_adjoint(const Csr<T> &matrix, Block<const T> x, Block<T> y, std::vector<T> &scratch);

}  // namespace ritzpack::sparse
