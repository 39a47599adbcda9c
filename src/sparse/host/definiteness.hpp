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

// The verdict that a matrix is definite, kept through a design loop. Scaled to a unit diagonal, no
// eigenvalue moves further than the largest sum of the changes in a row. So a matrix that is
// definite by a margin stays so until those changes have used it up.
template <Scalar T>
class KeptVerdict {
public:
    // The same as `definiteness`.
    Definiteness of(const MatrixPointer<T> &matrix, const PencilOptions &options);

    // To be called while the matrix of the last verdict still lives, on one process.
    void pass_to(const MatrixPointer<T> &next);

private:
    std::weak_ptr<const Matrix<T>> definite_;
    double margin_ = 0;
    bool seeks_margin_ = false, lacks_margin_ = false;
};

}  // namespace ritzpack::sparse
