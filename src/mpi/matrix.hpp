// The matrix whose rows are spread over processes.
#pragma once

#include <optional>

#include "mpi/operator.hpp"
#include "sparse/matrix/matrix.hpp"

namespace ritzpack::sparse {

template <Scalar T>
class SharedMatrix final : public Matrix<T> {
public:
    // One that is Hermitian to working precision becomes its Hermitian part.
    explicit SharedMatrix(const LocalRows<T> &share);

    // For a matrix that is known to be one
    static const Operator<T> &behind(const Matrix<T> &matrix) {
        return static_cast<const SharedMatrix &>(matrix).operator_;
    }

    Index entries() const override { return operator_.entries(); }
    bool is_hermitian() const override { return hermitian_; }
    Asymmetry asymmetry() const override { return asymmetry_; }
    MatrixPointer<T> hermitian_part() const override;
    bool is_elemental() const override { return false; }

    void multiply(Block<const T> x, Block<T> y, bool adjoint) const override;
    std::shared_ptr<const Csr<T>> assembled() const override;
    RowSummary<T> summary() const override;
    void for_each_batch(const BatchVisitor<T> &) const override { refuse(); }
    MatrixPointer<T> renumbered(const Numbering &) const override { refuse(); }

private:
    [[noreturn]] static void refuse() {
        fail(RITZ_BAD_ARGUMENT, "elements and gaps are for matrices that one process holds");
    }

    mutable Operator<T> operator_;
    mutable std::optional<Operator<T>> adjoint_;
    bool hermitian_ = false;
    Asymmetry asymmetry_;
};

template <Scalar T>
MatrixPointer<T> shared_matrix(const LocalRows<T> &share) {
    return std::make_shared<SharedMatrix<T>>(share);
}

template <Scalar T>
MatrixPointer<T> shared_identity(const Partition &parts) {
    return shared_matrix<T>({identity_rows<T>(parts), parts, parts});
}

// As typical_ratio of whole matrices
template <Scalar T>
double typical_ratio(const Matrix<T> &a, const Matrix<T> &b) {
    const double own = a.rows() == 0 ? 1
                                     : typical_ratio(SharedMatrix<T>::behind(a).inner(),
                                                     SharedMatrix<T>::behind(b).inner());
    return a.group().typical(own, a.rows());
}

template <Scalar T>
LocalRows<T> local_rows_of(const Matrix<T> &matrix) {
    return SharedMatrix<T>::behind(matrix).local_rows();
}

}  // namespace ritzpack::sparse
