// The methods that never factor: their sizes, and their check for missed eigenvalues.
#include "solvers/completeness.hpp"
#include "solvers/iteration.hpp"
#include "solvers/methods.hpp"

namespace ritzpack {
namespace {

constexpr Index kWidestBlock = 24;  // the dense work in a step grows with its square
constexpr Index kCheckBlock = 2;
constexpr Index kSurplus = 2;  // pairs beyond nev that stay locked, to show a cut cluster

Index block_size(const Settings &settings, bool davidson) {
    const Index block = settings.block > 0 ? settings.block
                        : davidson         ? 1
                                           : std::min(settings.nev, kWidestBlock);
    return settings.basis > 0
               ? std::clamp<Index>((settings.basis - settings.nev - kSurplus) / 4, 1, block)
               : block;
}

Index basis_size(const Settings &settings, bool davidson) {
    const Index block = block_size(settings, davidson);
    const Index j_max = std::max(2 * std::clamp<Index>(settings.nev, 8, kWidestBlock), 4 * block);
    const Index checking = kSurplus + 3 * kCheckBlock + guard_vectors(kCheckBlock);
    const Index usual =
        settings.nev + (davidson ? j_max : std::max(3 * block + guard_vectors(block), checking));
    return settings.basis > 0 && (davidson || settings.basis < usual) ? settings.basis : usual;
}

template <Scalar T>
Task<Search> search_once(Problem<T> &problem, Goal goal) {
    const Settings &settings = problem.settings;
    const std::string &method = problem.found.method;
    if (problem.found.count() > settings.nev) problem.found.sort(settings.wanted, settings.nev + 1);
    goal.block = goal.check && method != "jd" ? kCheckBlock : block_size(settings, method == "jd");
    goal.block = std::clamp<Index>(problem.found.spare().cols / 4, 1, goal.block);
    if (method == "brqmin") return brqmin(problem, goal);
    if (method == "gcg") return gcg(problem, goal);
    if (method == "jd") return jacobi_davidson(problem, goal);
    return lobpcg(problem, goal);
}

// These methods descend to one end of the spectrum, so the two ends are checked in turn.
template <Scalar T>
Task<Search> check_once(Problem<T> &problem, Goal goal) {
    if (goal.wanted.which != Which::kOuter) co_return co_await search_once(problem, goal);
    goal.wanted.which = Which::kLeft;
    const Search left = co_await search_once(problem, goal);
    if (left.ending != Ending::kCleared) co_return left;
    goal.wanted.which = Which::kRight;
    co_return co_await search_once(problem, goal);
}

}  // namespace

template <Scalar T>
Task<> solve_preconditioned(Problem<T> &problem) {
    const Settings &settings = problem.settings;
    co_await adopt_start(problem, basis_size(settings, problem.found.method == "jd"));
    problem.vouched &= settings.wanted.which != Which::kOuter;
    Goal goal;
    goal.wanted = settings.wanted;
    if (settings.method == "auto" && problem.can_invert()) goal.budget = settings.factor_cost;
    co_await gather_pairs(problem, goal,
                          [&](Goal next) { return search_once(problem, std::move(next)); });
    if (problem.found.count() < settings.nev && problem.found.obstacle.empty() &&
        !problem.out_of_steps() && problem.host.offers(RITZ_PRECONDITION))
        problem.found.obstacle =
            "the residuals stagnate; see that the preconditioner is positive definite, or raise "
            "\"tol\"";
    if (problem.found.count() < settings.nev || !problem.needs_check()) co_return;
    co_await check_completeness(problem,
                                [&](Goal next) { return check_once(problem, std::move(next)); });
    mark_cut_cluster(problem, false);
}

#define RITZ_INSTANTIATE(T) template Task<> solve_preconditioned(Problem<T> &);
RITZ_EACH_SCALAR(RITZ_INSTANTIATE)

}  // namespace ritzpack
