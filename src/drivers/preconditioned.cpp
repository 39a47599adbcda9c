// The methods that never factor: searches until there are nev pairs, and the check.
#include "methods/preconditioned.hpp"
#include "certify/certifier.hpp"
#include "drivers/drivers.hpp"
#include "methods/gather.hpp"

namespace ritzpack {

template <Scalar T>
Task<Certificate> solve_preconditioned(const Problem<T> &problem, Basis<T> &basis,
                                       Outcome &outcome) {
    const Settings &settings = problem.settings;
    const SearchFunction search = [&](Goal goal) {
        return search_preconditioned(problem, basis, outcome.method, std::move(goal));
    };

    basis.make_room(problem.pencil, preconditioned_basis_size(settings, outcome.method));
    Goal goal = goal_of(settings.wanted);
    goal.seeds = co_await adopt_start(problem, basis);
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
