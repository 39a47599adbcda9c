// A pencil whose eigenvectors are B-orthogonal to a null space Y, in either formulation.
#pragma once

#include "sparse/host/constraint/reduction.hpp"

namespace ritzpack::sparse {

template <Scalar T>
class Constraint {
public:
    // `elimination` is that of Y, and has found at least one column. `reduced` chooses the
    // reduction, and otherwise it is the null-space method. `by_multigrid` is for the solves with
    // H.
    Constraint(MatrixPointer<T> a, MatrixPointer<T> b, const Csr<T> &y, Elimination<T> elimination,
               bool reduced, bool by_multigrid, FactorOptions options);
    ~Constraint();

    Nullspace<T> &nullspace() { return nullspace_; }

    // Null under the null-space method.
    Reduction<T> *reduction() const { return reduced_ ? reduction_.get() : nullptr; }

    // Of A - shift B on the vectors that are B-orthogonal to Y. So its zeros are not counted, and
    // shift 0 is as good as any other.
    Inertia factor(std::complex<double> shift);
    bool can_solve() const { return reduction_ && reduction_->can_solve(); }
    void solve(Block<const T> x, Block<T> y);

private:
    MatrixPointer<T> a_, b_;  // b is not null
    bool reduced_;
    FactorOptions options_;
    Nullspace<T> nullspace_;
    Elimination<T> elimination_;
    std::unique_ptr<Reduction<T>> reduction_;  // the null-space method needs it only for factors
    std::vector<T> work_;

    void reduce();
};

}  // namespace ritzpack::sparse
