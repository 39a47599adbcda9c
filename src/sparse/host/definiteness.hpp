// Whether a Hermitian matrix is positive definite, by the cheapest test that can tell.
#pragma once

#include "sparse/host/options.hpp"

namespace ritzpack::sparse {

enum class Definiteness {
    kDefinite,
    kSemidefinite,  // at least to its printed digits; or, if it may not be factored, not seen to
                    // fail
    kIndefinite
};

template <Scalar T>
Definiteness definiteness(const MatrixPointer<T> &matrix, const PencilOptions &options);

}  // namespace ritzpack::sparse
