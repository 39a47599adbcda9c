// Repeated searches, by any method: until there are nev pairs, and until none is missing.
// `search(goal)` gives a Task<Search>, and locks whatever it finds.
#pragma once

#include "solvers/search.hpp"

namespace ritzpack {

// A search that locks nothing is repeated from its own vectors, but not for ever.
constexpr int kMostFruitlessSearches = 3;

// Searches until nev pairs are locked, or it is clear that this way will not get them.
template <Scalar T, class Searcher>
Task<Search> gather_pairs(Problem<T> &problem, Goal goal, Searcher search) {
    Search result;
    for (int fruitless = 0; problem.found.count() < problem.settings.nev;) {
        goal.count = problem.settings.nev - problem.found.count();
        result = co_await search(goal);
        goal.strict |= problem.seeds > 0;
        problem.vouched &= problem.seeds == 0 && !result.strayed;
        fruitless = result.fruitful ? 0 : fruitless + 1;
        if (result.ending == Ending::kImpatient || fruitless == kMostFruitlessSearches) break;
        if (result.ending == Ending::kExhausted && !result.fruitful && problem.seeds == 0) {
            problem.found.obstacle = kNoMoreValues;
            break;
        }
    }
    co_return result;
}

// Searches from fresh random vectors until that finds nothing more wanted than the result.
template <Scalar T, class Searcher>
Task<> check_completeness(Problem<T> &problem, Searcher search) {
    Outcome &found = problem.found;
    Goal goal;
    goal.wanted = problem.settings.wanted;
    goal.check = true;
    problem.seeds = 0;
    if (problem.guards > 0) {  // the quick way, which can clear the result but cannot add to it
        goal.guards = std::exchange(problem.guards, 0);
        const Search result = co_await search(goal);
        if (result.ending == Ending::kCleared) co_return void(found.completeness = RITZ_CHECKED);
        goal.guards = 0;
    }
    for (int fruitless = 0; fruitless < kMostFruitlessSearches;) {
        const bool fresh = problem.seeds == 0;
        const Search result = co_await search(goal);
        const bool clear = result.ending == Ending::kCleared || result.ending == Ending::kExhausted;
        if (clear && fresh && found.count() >= problem.settings.nev) {
            found.completeness = RITZ_CHECKED;
            co_return;
        }
        if (clear) problem.seeds = 0;
        // A Hermitian Ritz value proves that an eigenvalue lies beyond it. Others prove nothing.
        const bool witness = problem.settings.hermitian && !result.estimates.empty();
        if (result.ending == Ending::kImpatient && !result.fruitful && !witness) co_return;
        if (problem.out_of_steps()) break;
        fruitless = result.fruitful ? 0 : fruitless + 1;
        goal.strict = fruitless > 0;
    }
    found.obstacle = "the check met a more wanted eigenvalue, which did not converge";
}

}  // namespace ritzpack
