#include "drivers/lanczos_searches.hpp"

#include "methods/gather.hpp"
#include "methods/lanczos.hpp"

namespace ritzpack {
namespace {

Index basis_size(const Settings &settings, Index order, bool solves, bool has_b) {
    constexpr Index kLeastSpare = 40;
    const Index block = krylov_block(settings, solves);
    // A step and a test need vectors beside the basis, and a filter or B needs more.
    const Index beside = settings.has_cheap_products() || has_b ? 6 : 4;
    const Index usual = settings.is_short_of_memory() && block == 1
                            ? kFewVectors - beside
                            : usual_basis(settings, order, solves, kLeastSpare);
    return std::min(settings.basis > 0 ? settings.basis : usual, order + settings.nev + 3 * block);
}

}  // namespace

template <Scalar T>
Task<> LanczosSearches<T>::begin() {
    basis.make_room(problem.pencil, basis_size(problem.settings, problem.pencil.order,
                                               problem.can_invert(), problem.pencil.has_b()) -
                                        basis.count());
    std::optional<Index> seeds = co_await adopt_rough_start(problem, basis);
    const List<Complex> known = basis.values();
    if (!seeds) seeds = co_await adopt_start(problem, basis, &start_values);
    for (const Complex value : known) start_values.push_back(value.real());
    std::ranges::sort(start_values);
    last.seeds = *seeds;
}

template <Scalar T>
bool LanczosSearches<T>::lengthen() {
    const Index full = usual_basis(problem.settings, 0, true, 0);
    if (problem.settings.basis > 0 || problem.out_of_steps() ||
        usual_basis(problem.settings, problem.pencil.order, true, 0) == full)
        return false;
    basis.make_room(problem.pencil, full - basis.count(), last.seeds);
    last.forget_evidence();
    return true;
}

// A search needs three blocks.
template <Scalar T>
Task<Search> LanczosSearches<T>::search(Transform<T> &transform, Goal goal) {
    const Settings &settings = problem.settings;
    if (basis.count() > most_locked()) {
        basis.sort(settings.wanted, most_locked());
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
Task<Certificate> LanczosSearches<T>::check(Transform<T> &transform, SearchFunction function,
                                            ShiftInvert<T> *inverse) {
    if (!has_all()) co_return Certificate(last.obstacle);
    const Index all = problem.pencil.dimension();
    if (basis.count() == all || needs_no_check()) co_return certifier.by_whole_spectrum(all, all);
    co_return co_await certifier.after_search(last, transform, std::move(function), inverse);
}

template <Scalar T>
Task<Certificate> LanczosSearches<T>::finish_with(Transform<T> &transform) {
    const Goal goal = goal_of(problem.settings.wanted);
    co_await gather(with(transform), goal);
    co_return co_await check(transform);
}

#define RITZ_INSTANTIATE(T) template class LanczosSearches<T>;
RITZ_EACH_SCALAR(RITZ_INSTANTIATE)

}  // namespace ritzpack
