// A diagonal similarity that brings a general pencil nearer to normal, from its entries.
#pragma once

#include "sparse/matrix/matrix.hpp"

namespace ritzpack::sparse {

// For ritz_balance. It is empty if there is little to gain, and across processes, where the fit
// would need all their rows. A null b is the identity.
template <Scalar T>
std::vector<double> find_balance(const Matrix<T> &a, const Matrix<T> *b);

}  // namespace ritzpack::sparse
