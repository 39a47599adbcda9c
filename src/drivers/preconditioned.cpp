// The methods that never factor: searches until there are nev pairs, and the check.
#include "methods/preconditioned.hpp"
#include "certify/certifier.hpp"
#include "drivers/drivers.hpp"
#include "methods/gather.hpp"
#include "methods/iteration.hpp"

namespace ritzpack {
namespace {

// A block that holds all the start vectors does their Rayleigh-Ritz itself, and keeps A V. Testing
// each of them first pays only if they are a result of this very problem, as the first one shows.
template <Scalar T>
Task<Index> seed_block(const Problem<T> &problem, Basis<T> &basis, Index block) {
    const Index given = basis.start.cols;
    if (given > 0 && given <= std::min(block, basis.spare().cols / 4) + guard_vectors(block)) {
        const List<TestedPair> first =
            co_await verify<T>(problem, basis.start.left(1), Effort::kFirstTry);
        if (!first[0].converged) co_return basis.take_start();
    }
    co_return co_await adopt_start(problem, basis);
}

}  // namespace

template <Scalar T>
Task<Certificate> solve_preconditioned(const Problem<T> &problem, Basis<T> &basis,
                                       Outcome &outcome) {
    const Settings &settings = problem.settings;
    if (settings.interval) co_return co_await solve_low_interval(problem, basis, outcome);
    const Index block = preconditioned_block(settings, outcome.method, basis.start.cols);
    const SearchFunction search = [&](Goal goal) {
        goal.block = block;
        return search_preconditioned(problem, basis, outcome.method, std::move(goal));
    };

    basis.make_room(problem.pencil, preconditioned_basis_size(settings, outcome.method, block));
    Goal goal = goal_of(settings.wanted);
    goal.seeds = co_await seed_block(problem, basis, block);
    basis.selected &= settings.wanted.which != Which::kOuter;  // a search may keep to one end
    if (settings.method == Method::kAuto && problem.can_invert())
        goal.budget = settings.factor_cost;
    const Search last = co_await gather_pairs(problem, basis, goal, search);

    if (basis.count() < settings.nev) {
        const bool stagnant = *last.obstacle == 0 && !problem.out_of_steps() &&
                              problem.host.offers(RITZ_PRECONDITION);
        co_return Certificate(
            stagnant
                ? R"(the residuals stagnate; see that the preconditioner is positive definite, or raise "tol")"
                : last.obstacle);
    }
    if (!needs_check(problem, basis)) co_return Certificate();
    Certifier<T> certifier(problem, basis);
    const Certificate certificate =
        co_await certifier.by_curvature(search, last.guards + last.seeds);
    const bool undecided = !certificate.claims() && certificate.obstacle.empty();
    if (!undecided || settings.wanted.which != Which::kNear) co_return certificate;
    co_return co_await certifier.by_iterated_inverse();
}

#define RITZ_INSTANTIATE(T) \
    template Task<Certificate> solve_preconditioned(const Problem<T> &, Basis<T> &, Outcome &);
RITZ_EACH_SCALAR(RITZ_INSTANTIATE)

}  // namespace ritzpack
