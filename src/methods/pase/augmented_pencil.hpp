// The pencil (A_Hh, B_Hh) on V_H + span X: (7) and section 4 of the paper. Its vectors are
// [u_H; gamma], and one process keeps the rows of gamma, so that any solver's sums hold for them.
//
// PRECOND-A and PRECOND-B are a change of basis, which takes out of X its projection on V_H in the
// inner product of A or of B. That matrix is then block diagonal, and its product needs no sum.
// The change is made to the long vectors: in their inner products it would cancel twice the digits.
#pragma once

#include "dense/small.hpp"
#include "methods/pase/coarse_space.hpp"

namespace ritzpack {

// Fine vectors that a pass takes at a time. Each pass of the assembly reads the whole basis.
constexpr Index kPanel = 16;

// A z with z^H gram z = I. It leaves out the dependent columns.
template <Scalar T>
Matrix<T> whitening(View<T> gram);

template <Scalar T>
class AugmentedPencil {
public:
    // Its A is A - shift B, which must be positive definite. `work` is two panels wide.
    AugmentedPencil(const Problem<T> &problem, CoarseSpace<T> &coarse, Vectors<T> x, double shift,
                    Vectors<T> work);

    // Takes X for its basis, and returns the coordinates of vectors with X's span. `projections` is
    // a guess at X's projection on V_H.
    Task<VectorArray<T>> assemble(Vectors<T> projections);

    // Gives X back, as the vectors with these coordinates, and with their `projections`.
    Task<> lift(Vectors<T> coordinates, Vectors<T> projections);

    // Lets the inverses below use the factorisation (12), if A is not block diagonal anyway.
    Task<> eliminate();

    // The basis, conjugated, times B times these fine vectors.
    Task<VectorArray<T>> project_b(Vectors<T> fine);

    Task<> apply(int job, Vectors<T> x, Vectors<T> y);

    // About the inverse of A_Hh. The first is a fixed matrix. The second may iterate on A_H.
    Task<> precondition(Vectors<T> x, Vectors<T> y);
    Task<> invert(Vectors<T> x, Vectors<T> y);

    Extent extent() const {
        const Extent own = coarse_.extent();
        return {own.rows + (coarse_.is_keeper() ? basis_.cols : 0), own.order + basis_.cols};
    }
    Vectors<T> u_of(Vectors<T> x) const { return x.band(0, coarse_.rows()); }

private:
    // [a_h; alpha] or [b_h; beta]
    struct Border {
        bool is_coupled = true;  // or else it has no side
        VectorArray<T> side;
        Matrix<T> corner;
    };

    Vectors<T> gamma_of(Vectors<T> x) const {
        return x.band(coarse_.rows(), x.rows - coarse_.rows());
    }
    // The rows of a small matrix that this process keeps as gamma: all, or none.
    View<T> kept(View<T> gamma) const { return gamma.band(0, coarse_.is_keeper() * gamma.rows); }
    View<T> gram() const { return a_.is_coupled ? b_.corner : a_.corner; }

    Task<> apply_fine(Mixture matrix, Vectors<T> x, Vectors<T> y, Vectors<T> work);
    Task<> add_prolonged(double factor, Vectors<T> coarse, Vectors<T> fine);
    Task<> decouple(Vectors<T> projections);
    Task<> form_borders();
    Task<> separate(Vectors<T> projections);
    VectorArray<T> change_basis(Vectors<T> projections);
    Task<> finish_inverse(Vectors<T> x, Vectors<T> y);

    const Problem<T> &problem_;
    CoarseSpace<T> &coarse_;
    Vectors<T> x_, work_;
    Mixture stiffness_;
    Border a_, b_;
    Matrix<T> basis_;             // the fine part of the basis is X times this
    Matrix<T> corner_root_;       // times its adjoint, the inverse of alpha, or of what (12) leaves
    VectorArray<T> elimination_;  // A_H^-1 a_h
    bool eliminated_ = false;
};

}  // namespace ritzpack
