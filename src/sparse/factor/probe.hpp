// Whether fresh factors can be trusted, from one solve with a random vector.
//
// No bound on the pivots will do. On an eigenvalue the last pivot is about n times the rounding
// unit, which a slender beam's honest pivots undercut. But the solution y is then nearly a null
// vector, and so is w, that of the transposed system. M is singular to working precision if
// w^T M y is lost in the rounding of its terms, |w|^T |M| |y|. No scaling changes that ratio.
#pragma once

#include "sparse/factor/mumps.hpp"

namespace ritzpack::sparse {

struct Probe {
    bool singular;
    double backward_error;  // of the solve, in units of rounding
};

template <Scalar F>
Probe probe(const System<F> &system, Mumps<F> &factors, std::uint64_t seed);

}  // namespace ritzpack::sparse
