// The projector I - Y H^-1 C^H of a shared null space Y of A, with C = B Y and H = Y^H B Y.
#pragma once

#include "mpi/matrix.hpp"
#include "sparse/direct/factors.hpp"

namespace ritzpack::sparse {

template <Scalar T>
class SharedNullspace {
public:
    // `y` has this process's rows. Gives null if it has no column but zeros.
    static std::unique_ptr<SharedNullspace> of(const Matrix<T> &a, const Matrix<T> &b,
                                               const Csr<T> &y);

    SharedNullspace(const LocalRows<T> &y, const LocalRows<T> &c);

    Index dimension() const { return parts_.order(); }
    void project(Block<const T> x, Block<T> y) { remove(y_, c_adjoint_, x, y); }
    void project_adjoint(Block<const T> x, Block<T> y) { remove(c_, y_adjoint_, x, y); }

private:
    void remove(Operator<T> &left, Operator<T> &right, Block<const T> x, Block<T> y);

    Partition parts_;  // of the columns
    Operator<T> y_, y_adjoint_, c_, c_adjoint_;
    MatrixPointer<T> h_;
    Factors<T> factors_;
    std::vector<T> weights_;
};

}  // namespace ritzpack::sparse
