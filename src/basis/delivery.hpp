// Where the finished pairs of a Hermitian problem go: into the result, or to a host that takes
// them.
#pragma once

#include "basis/basis.hpp"

namespace ritzpack {

template <Scalar T>
bool keeps_vectors(const Problem<T> &problem) {
    return problem.settings.form != Form::kNone && !problem.host.offers(RITZ_TAKE_PAIRS);
}

template <Scalar T>
Task<bool> has_memory_for(const Problem<T> &problem, Index vectors);

// Refuses an interval or a region that holds this many values, if that needs too many vectors. An
// infinite error makes the count a lower bound.
template <Scalar T>
Task<> demand_memory(const Problem<T> &problem, Count count, Index vectors);

// Sets the first locked pairs aside, and shows the wanted ones to a host that takes pairs. The
// first `kept` spare columns stay the first.
template <Scalar T>
Task<> deliver(const Problem<T> &problem, Basis<T> &basis, Index count, Index kept = 0);

// Shows such a host the whole result, if the method has not done so on the way.
template <Scalar T>
Task<> deliver_all(const Problem<T> &problem, Basis<T> &basis);

}  // namespace ritzpack
