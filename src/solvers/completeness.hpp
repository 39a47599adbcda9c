// The check for missed eigenvalues, for any method that can make a fresh, deflated search.
#pragma once

#include "solvers/search.hpp"
#include "subspace/locking.hpp"

namespace ritzpack {

// A search that locks nothing is repeated from its own vectors, but not for ever.
constexpr int kMostFruitlessSearches = 3;

// `search(goal)` gives a Task<Search>. It is asked to check until it finds nothing more wanted than
// the result. Whatever it does find, it locks.
template <Scalar T, class Searcher>
Task<> check_completeness(Problem<T> &problem, Searcher search) {
    Outcome &found = problem.found;
    Goal goal;
    goal.wanted = problem.settings.wanted;
    goal.check = true;
    problem.seeds = 0;
    for (int fruitless = 0; fruitless < kMostFruitlessSearches;) {
        const bool fresh = problem.seeds == 0;
        const Search result = co_await search(goal);
        const bool clear = result.ending == Ending::kCleared || result.ending == Ending::kExhausted;
        if (clear && fresh) {
            found.completeness = RITZ_CHECKED;
            co_return;
        }
        if (clear) problem.seeds = 0;
        if (result.ending == Ending::kImpatient && result.estimates.empty()) co_return;
        if (problem.out_of_steps()) break;
        fruitless = result.locked > 0 ? 0 : fruitless + 1;
        goal.strict = fruitless > 0;
    }
    found.obstacle = "the check met a more wanted eigenvalue, which did not converge";
}

}  // namespace ritzpack
