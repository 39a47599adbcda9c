// Where the finished pairs of a Hermitian problem go: into the result, or to a host that takes
// them.
#pragma once

#include "subspace/problem.hpp"

namespace ritzpack {

template <Scalar T>
bool keeps_vectors(const Problem<T> &problem) {
    return problem.settings.form != "none" && !problem.host.offers(RITZ_TAKE_PAIRS);
}

// Refuses an interval that holds this many values, if that needs too many vectors.
template <Scalar T>
Task<> demand_memory(Problem<T> &problem, Count count, Index vectors);

// Sets the first locked pairs aside, after showing the wanted ones to a host that takes pairs.
template <Scalar T>
Task<> deliver(Problem<T> &problem, Index count);

// Shows such a host the whole result, if the method has not done so on the way.
template <Scalar T>
Task<> deliver_all(Problem<T> &problem);

}  // namespace ritzpack
