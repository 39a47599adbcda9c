// What is factored: A - shift B, or a polynomial in the shift.
#pragma once

#include <optional>

#include "sparse/matrix/matrix.hpp"

namespace ritzpack::sparse {

// The sum of (sign shift)^k times matrix k. All have the same rows, and a null one is the identity.
template <Scalar T>
class Terms {
public:
    Terms(MatrixPointer<T> a, MatrixPointer<T> b);
    explicit Terms(std::vector<MatrixPointer<T>> coefficients);

    Index size() const { return std::ssize(matrices_); }
    const Matrix<T> *operator[](Index k) const { return at(matrices_, k).get(); }
    const Matrix<T> &first() const { return *matrices_[0]; }
    std::shared_ptr<const Csr<T>> assembled(Index k) const;
    std::complex<double> weight(Index k, std::complex<double> shift) const;
    const char *name() const { return sign_ < 0 ? "A - shift B" : "P(shift)"; }

    // Of every matrix. The second means its plain transpose, and all processes must ask at once.
    bool are_hermitian() const;
    bool are_symmetric() const;

private:
    std::vector<MatrixPointer<T>> matrices_;
    double sign_;
    mutable std::optional<bool> are_symmetric_;
};

}  // namespace ritzpack::sparse
