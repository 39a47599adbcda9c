// Whether fresh factors can be trusted, from one solve with a random vector.
//
// No bound on the pivots can tell. On an eigenvalue the last pivot is about n times the rounding
// unit, and a slender beam has smaller ones although it is regular. But the solution y is then
// nearly a null vector, and so is w, that of the transposed system. M is singular to working
// precision if w^T M y is lost in the rounding of its terms, |w|^T |M| |y|. No scaling changes that
// ratio.
#pragma once

#include <functional>

#include "sparse/direct/system/system.hpp"

namespace ritzpack::sparse {

struct Probe {
    bool singular;
    double backward_error;  // of the solve, in units of rounding
    double residual = 0;    // relative to the right side
    double side = 0;        // the norm of that
    double form_error = 0;  // of w^T M y, in roundings of its terms

    // Loose pivoting is fast, and usually stays far below this. Beyond it, the error of a solve
    // would begin to show in residuals at the default tolerance.
    bool is_accurate() const { return backward_error <= 2000; }
};

// In place, with the matrix or its plain transpose.
template <Scalar F>
using Solve = std::function<void(Block<F>, bool)>;

// `side` is the right side, such as a random vector. It is replaced by the residual, scaled so that
// its largest entry is 1.
template <Scalar F>
Probe probe(const System<F> &system, const Solve<F> &solve, std::vector<F> &side);

// Whether the factors of a real symmetric M have the inertia of M, or at least of a matrix within a
// few roundings of it. `first` is a probe with a random vector, which has left `residual`.
//
// The factors are those of some F near M, and growth can put an eigenvalue of F on the wrong side
// of zero while every solve still looks accurate. Then M F^-1 has a negative eigenvalue, so that
// iterative refinement enlarges the part of the residual along one direction. A random vector is
// most unlikely to have no such part. So the inertia is right if refinement drives the residual to
// nearly nothing, which the first solve usually does by itself in double precision.
template <Scalar F>
bool confirms_inertia(const System<F> &system, const Solve<F> &solve, const Probe &first,
                      std::vector<F> &residual);

}  // namespace ritzpack::sparse
