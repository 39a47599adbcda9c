#include "methods/gather.hpp"

namespace ritzpack {

template <Scalar T>
Task<Search> gather_pairs(const Problem<T> &problem, Basis<T> &basis, Goal goal,
                          SearchFunction search) {
    Search last;
    last.seeds = goal.seeds;
    for (int unproductive = 0; basis.count() < problem.settings.nev;) {
        goal.count = problem.settings.nev - basis.count();
        goal.seeds = last.seeds;
        last = co_await search(goal);
        goal.strict |= last.seeds > 0;
        basis.selected &= last.seeds == 0 && !last.strayed;
        unproductive = last.productive ? 0 : unproductive + 1;
        if (last.ending == Ending::kTooSlow || last.ending == Ending::kOutdated ||
            unproductive == kMostUnproductiveSearches)
            break;
        if (last.ending == Ending::kExhausted && !last.productive && last.seeds == 0) {
            last.obstacle = kNoMoreValues;
            break;
        }
    }
    co_return last;
}

#define RITZ_INSTANTIATE(T) \
    template Task<Search> gather_pairs(const Problem<T> &, Basis<T> &, Goal, SearchFunction);
RITZ_EACH_SCALAR(RITZ_INSTANTIATE)

}  // namespace ritzpack
