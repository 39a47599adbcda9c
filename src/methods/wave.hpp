// Each search locks the pairs that it finds, even those just outside the filter's range, and leaves
// rough vectors of further such values as guards.
#pragma once

#include "methods/search.hpp"
#include "transform/wave_filter.hpp"

namespace ritzpack {

// In a Krylov space of the filter, with the goal's block.
template <Scalar T>
Task<Search> wave_krylov(const Problem<T> &problem, Basis<T> &basis, WaveFilter<T> &filter,
                         Goal goal);

// In a subspace as wide as the goal's block.
template <Scalar T>
Task<Search> wave_subspace(const Problem<T> &problem, Basis<T> &basis, WaveFilter<T> &filter,
                           Goal goal);

}  // namespace ritzpack
