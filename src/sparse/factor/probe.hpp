// Whether fresh factors can be trusted, from one solve with a random vector.
//
// No bound on the pivots will do. On an eigenvalue the last pivot is about n times the rounding
// unit, which a slender beam's honest pivots undercut. But the solution y is then nearly a null
// vector, and so is w, that of the transposed system. M is singular to working precision if
// w^T M y is lost in the rounding of its terms, |w|^T |M| |y|. No scaling changes that ratio.
#pragma once

#include <functional>

#include "sparse/factor/system.hpp"

namespace ritzpack::sparse {

struct Probe {
    bool singular;
    double backward_error;  // of the solve, in units of rounding
    double residual = 0;    // beside the right side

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
