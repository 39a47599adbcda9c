#pragma once

#include "transform/wave_filter.hpp"

namespace ritzpack {

// Each search adds the pairs that it finds to the result, even those just outside the wanted range.
// It leaves rough vectors of further such values as guards. It returns false if it ran out of
// steps.

// In a Krylov space of the filter
template <Scalar T>
Task<bool> wave_krylov(Problem<T> &problem, WaveFilter<T> &filter, Index block);

// In a subspace of this fixed size
template <Scalar T>
Task<bool> wave_subspace(Problem<T> &problem, WaveFilter<T> &filter, Index size);

// Whether a fresh Krylov space, deflated against the result and the guards, rules out any further
// value in the wanted range. If it meets one, it leaves that as a seed.
template <Scalar T>
Task<bool> wave_check(Problem<T> &problem, WaveFilter<T> &filter);

}  // namespace ritzpack
