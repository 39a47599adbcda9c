// The pencil on V_H + span X, and its solution: steps 4 to 6 of the paper's Algorithm 3.
//
// The paper's PRECOND-A and PRECOND-B are a change of basis, which takes out of X its projection on
// V_H in the inner product of A or of B. Here that is done to the long vectors, not to their inner
// products, in which it would cancel twice as many digits.
#pragma once

#include "solvers/pase/coarse_space.hpp"

namespace ritzpack {

// Fine vectors that a pass takes at a time. Each pass of the assembly reads the whole basis.
constexpr Index kPanel = 16;

// Which pairs of the augmented problem are asked for.
struct Slice {
    Index count = 0;   // with the guards
    Index wanted = 0;  // the first of those
    double shift = 0;  // makes A - shift B positive definite
    // In a batch, so many pairs have been let go. The slice is then what lies above `floor`.
    Index released = 0;
    double floor = -kInfinity;
};

template <Scalar T>
class Augmented {
public:
    // X is the first slice.count spare columns. The result stays B-orthogonal to the locked ones.
    Augmented(Problem<T> &problem, CoarseSpace<T> &coarse, Slice slice);

    // Replaces X by the Ritz vectors. `shadows` holds a guess at X's projection on V_H, before and
    // after. `work` is two panels wide.
    Task<> correct(View<T> shadows, View<T> work);

private:
    // The border [a_h; alpha] or [b_h; beta] of (7). A decoupled matrix has no `side`.
    struct Border {
        Matrix<T> side;
        Matrix<T> corner;
    };

    Task<> apply_fine(Mixture matrix, View<T> x, View<T> y, View<T> work);
    Task<> add_prolonged(double factor, View<T> coarse, View<T> fine, View<T> work);
    Task<> decouple(View<T> shadows, View<T> work);
    Task<> assemble(View<T> work);
    Task<> separate(View<T> shadows, View<T> work);
    Matrix<T> change_basis(View<T> shadows);
    Task<> factor_corner();
    Task<> apply(int job, View<T> x, View<T> y);
    Task<> precondition(View<T> x, View<T> y, List<double> values);
    Task<Matrix<T>> solve(View<T> start);

    bool decouples_a() const { return problem_.settings.decoupling == "a"; }
    Mixture stiffness() const { return {1, -slice_.shift}; }
    Index order() const { return coarse_.rows() + basis_.cols; }

    Problem<T> &problem_;
    CoarseSpace<T> &coarse_;
    Slice slice_;
    View<T> x_;
    Border a_, b_;           // a_ is that of A - shift B
    Matrix<T> basis_;        // the fine part of the basis is X times this
    Matrix<T> constraints_;  // the basis, conjugated, times B times the locked vectors
    Matrix<T> elimination_;  // for PRECOND-B-A: A_H^-1 a_h
    Matrix<T> corner_root_;  // times its adjoint, the inverse of what is left of alpha
};

}  // namespace ritzpack
