#include "drivers/lanczos_searches.hpp"

#include "methods/gather.hpp"
#include "methods/lanczos.hpp"

namespace ritzpack {
namespace {

Index basis_size(const Settings &settings, Index order, bool solves) {
    constexpr Index kLeastSpare = 40;      // shorter cycles lose too much at each restart
    constexpr Index kSpareIfCostly = 200;  // restarts cost products
    constexpr Index kBlocksPerCycle = 8;
    const Index block = krylov_block(settings, solves);
    const Index spare = !solves && settings.costly_products ? kSpareIfCostly : kLeastSpare;
    const Index usual =
        std::max(settings.nev * 5 / 2 + kBlocksPerCycle * block, settings.nev + spare);
    return std::min(settings.basis > 0 ? settings.basis : usual, order + settings.nev + 3 * block);
}

}  // namespace

template <Scalar T>
Task<> LanczosSearches<T>::begin() {
    basis.make_room(
        problem.pencil,
        basis_size(problem.settings, problem.pencil.order, problem.can_invert()) - basis.count());
    last.seeds = co_await adopt_start(problem, basis);
}

// Unwanted pairs may take up a quarter of the room beyond nev. A search needs three blocks.
template <Scalar T>
Task<Search> LanczosSearches<T>::search(Transform<T> &transform, Goal goal) {
    const Settings &settings = problem.settings;
    const Index most = settings.nev + (basis.columns().cols - settings.nev) / 4;
    if (basis.count() > most && goal.guards == 0) {
        basis.sort(settings.wanted, most);
        goal.seeds = 0;
    }
    goal.block =
        goal.check ? 1
                   : std::min(krylov_block(settings, transform.inverts()), basis.spare().cols / 3);
    last = co_await lanczos(problem, basis, transform, goal);
    co_return last;
}

template <Scalar T>
Task<> LanczosSearches<T>::gather(SearchFunction function, Goal goal) {
    goal.seeds = last.seeds;
    last = co_await gather_pairs(problem, basis, goal, function);
}

template <Scalar T>
Task<Certificate> LanczosSearches<T>::check(SearchFunction function, ShiftInvert<T> *inverse) {
    if (!has_all()) co_return Certificate(last.obstacle);
    const Index all = problem.pencil.dimension();
    if (basis.count() == all || needs_no_check()) co_return certifier.by_whole_spectrum(all, all);
    co_return co_await certifier.by_search(std::move(function), last.guards, inverse);
}

template <Scalar T>
Task<Certificate> LanczosSearches<T>::finish_by_products() {
    const Goal goal = goal_of(problem.settings.wanted);
    co_await gather(with(regular), goal);
    co_return co_await check(with(regular));
}

#define RITZ_INSTANTIATE(T) template class LanczosSearches<T>;
RITZ_EACH_SCALAR(RITZ_INSTANTIATE)

}  // namespace ritzpack
