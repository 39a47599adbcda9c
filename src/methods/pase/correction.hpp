// The eigenproblem on the augmented subspace: steps 4 to 6 of Algorithm 3, and steps (d) and (e) of
// Algorithm 7.
#pragma once

#include "methods/pase/augmented_pencil.hpp"

namespace ritzpack {

// The vectors that are being iterated, and where they lie in the spectrum.
template <Scalar T>
struct Window {
    Vectors<T> x;            // the spare columns behind the locked ones
    Vectors<T> projections;  // near their projections on V_H
    List<double> values;     // their Rayleigh quotients
    Index wanted = 0;        // the first so many; the others are guards
    double shift = 0;        // makes A - shift B positive definite

    // In batches: the coarse modes before `released` stand for pairs that have been let go, and lie
    // below `floor`. Those from `unused` on are still to come.
    Index released = 0;
    Index unused = 0;
    double floor = -kInfinity;
};

// Replaces X by Ritz vectors from V_H + span X that are B-orthogonal to the locked ones.
template <Scalar T>
Task<> correct(const Problem<T> &problem, Vectors<T> locked, CoarseSpace<T> &coarse,
               Window<T> window, Vectors<T> work);

}  // namespace ritzpack
