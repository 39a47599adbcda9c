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

    // Loose pivoting is fast, and usually stays far below this. Beyond it, the error of a solve
    // would begin to show in residuals at the default tolerance.
    bool is_accurate() const { return backward_error <= 2000; }
};

// In place, with the matrix or its plain transpose.
template <Scalar F>
using Solve = std::function<void(Block<F>, bool)>;

template <Scalar F>
Probe probe(const System<F> &system, const Solve<F> &solve, std::uint64_t seed);

}  // namespace ritzpack::sparse
