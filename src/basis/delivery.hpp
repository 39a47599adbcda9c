// Where finished pairs go: into the result, or to a host that takes them.
#pragma once

#include <functional>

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

// Sets the first locked Hermitian pairs aside, and shows the wanted ones to a host that takes
// pairs. The first `kept` spare columns stay the first.
template <Scalar T>
Task<> deliver(const Problem<T> &problem, Basis<T> &basis, Index count, Index kept = 0,
               double complete_below = kNaN);

// Shows such a host the whole result, if the method has not done so on the way.
template <Scalar T>
Task<> deliver_all(const Problem<T> &problem, Basis<T> &basis);

// ---- A general problem's pairs. Once one has left, only its value tells if it is met again. ----

// Those that are accurate enough for that, and that are finished with all values within the margin.
template <Scalar T>
List<Index> free_to_leave(const Problem<T> &problem, const Basis<T> &basis,
                          const std::function<bool(Complex, double margin)> &is_finished);

template <Scalar T>
Task<> give_general_pairs(const Problem<T> &problem, Basis<T> &basis, List<Index> chosen);

template <Scalar T>
bool was_taken(const Problem<T> &problem, const Basis<T> &basis, Complex value);

// Whether a locked pair may be one that was taken, though it does not seem so.
template <Scalar T>
bool may_repeat(const Problem<T> &problem, const Basis<T> &basis);

}  // namespace ritzpack
