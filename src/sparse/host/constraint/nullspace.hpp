// A sparse basis Y of a null space of A, and the projector that keeps vectors B-orthogonal to it:
// section 3.1 of Arbenz, A Comparison of Factorization-Free Eigensolvers. As there, C = B Y and
// H = Y^H B Y.
#pragma once

#include "sparse/matrix/base/group.hpp"
#include "sparse/matrix/csr/algebra.hpp"
#include "sparse/precondition/preconditioner.hpp"

namespace ritzpack::sparse {

// Fails, and names a column that is to blame, unless A Y = 0 to rounding. `ratio` is the typical
// one of A to B. Among processes, each gives its own rows of Y and of A Y, and its square part of A
// and B.
template <Scalar T>
void require_annihilated(const Csr<T> &a, const Csr<T> &b, double ratio, const Csr<T> &y,
                         const Csr<T> &ay, Group &group);

template <Scalar T>
class Nullspace {
public:
    // Y has independent columns, and at least one. H is factored, unless `by_multigrid`.
    Nullspace(const Csr<T> &b, const Csr<T> &y, bool by_multigrid);
    ~Nullspace();

    Index dimension() const { return y_.columns; }
    const Csr<T> &c() const { return c_; }
    const Csr<T> &h() const { return h_; }
    double solve_error() const { return solve_error_; }  // relative, of a solve with H

    // y = x - Y H^-1 C^H x
    void project(Block<const T> x, Block<T> y) { remove(y_, c_adjoint_, x, y); }

    // y = x - C H^-1 Y^H x
    void project_adjoint(Block<const T> x, Block<T> y) { remove(c_, y_adjoint_, x, y); }

    // y = left H^-1 right x
    void through_h(const Csr<T> &left, const Csr<T> &right, Block<const T> x, Block<T> y);

private:
    Csr<T> y_, y_adjoint_;  // with columns of length 1 in the norm of B
    Csr<T> c_, c_adjoint_, h_;
    PreconditionerPointer<T> h_inverse_;
    double solve_error_ = 1;
    std::vector<T> sides_, weights_, scratch_;

    void remove(const Csr<T> &left, const Csr<T> &right, Block<const T> x, Block<T> y);
    void measure_solve_error();
};

}  // namespace ritzpack::sparse
