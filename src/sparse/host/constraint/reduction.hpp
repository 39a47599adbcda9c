// The reduction of Arbenz and Drmac: section 3.2 of Arbenz, A Comparison of Factorization-Free
// Eigensolvers. Every vector is E x + Y z, where E puts x on the rows that are not in Y2. The pairs
// that are B-orthogonal to Y are those of
//
//     A11 x = lambda S x,    S = B11 - C1 H^-1 C1^H,                                        (12)
//
// where A11 = E^H A E, B11 = E^H B E and C1 = E^H C. S is dense, and never formed.
#pragma once

#include <optional>

#include "sparse/direct/factors.hpp"
#include "sparse/host/constraint/elimination.hpp"
#include "sparse/host/constraint/nullspace.hpp"

namespace ritzpack::sparse {

template <Scalar T>
class Reduction {
public:
    // The null space must outlive it.
    Reduction(const Csr<T> &a, const Csr<T> &b, Nullspace<T> &nullspace, Elimination<T> elimination,
              FactorOptions options);
    ~Reduction();

    const Selection &kept() const { return elimination_.other_rows; }
    Index rows() const { return kept().count; }
    const Csr<T> &a11() const { return a11_; }
    const Csr<T> &b11() const { return b11_; }

    void apply_a(Block<const T> x, Block<T> y);
    void apply_s(Block<const T> x, Block<T> y);

    // y is E x, less its projection on Y. Its norm in B is that of x in S.
    void expand(Block<const T> x, Block<T> y);

    // y is such that x = E y + Y z.
    void reduce(Block<const T> x, Block<T> y);

    // Of A11 - shift S. x and y may be the same block.
    Inertia factor(double shift);
    bool can_solve() const { return shifted_ && shifted_->can_solve(); }
    void solve(Block<const T> x, Block<T> y);

    // Solves S y = x. False means that S is singular.
    bool solve_s(Block<const T> x, Block<T> y);

private:
    Nullspace<T> &nullspace_;
    Elimination<T> elimination_;
    FactorOptions options_;
    Csr<T> a11_, b11_, c1_, c1_adjoint_;
    std::optional<Factors<T>> shifted_, s_factors_;
    bool is_bordered_ = false;  // whether shifted_ has the rows of Y too
    std::vector<T> work_, scratch_;

    MatrixPointer<T> bordered_a() const;
    MatrixPointer<T> bordered_b() const;
    void solve_bordered(Factors<T> &factors, Block<const T> x, Block<T> y);
    void require_accuracy(const Csr<T> &b);
};

}  // namespace ritzpack::sparse
