// The choice of method, and the course of a solve around it.
#include "dense/lapack.hpp"
#include "solvers/methods.hpp"
#include "solvers/needs.hpp"
#include "subspace/delivery.hpp"
#include "subspace/orthonormalize.hpp"
#include "subspace/sketch.hpp"

namespace ritzpack {
namespace {

constexpr Index kLargestDense = 300;  // LAPACK takes milliseconds up to here

struct Choice {
    std::string method;
    std::string reason;
};

// With multigrid, lobpcg takes about this many for each pair and for its check.
Index preconditioned_vectors(const Settings &settings) {
    constexpr double kForEachDigit = 3.5;
    constexpr Index kForTheCheck = 80;
    return Index(kForEachDigit * -std::log10(settings.tol) * double(settings.nev)) + kForTheCheck;
}

Choice with_factors(const Case &given) {
    const Settings &settings = given.settings;
    if (settings.interval) return {"lanczos", "factors can count an interval, and slice it"};
    const bool open = settings.transform == "auto" && !settings.shift && settings.batch == 0;
    if (!open || settings.buckling || settings.factor_cost == 0 || !given.offers(RITZ_PRECONDITION))
        return {"lanczos", "the problem is Hermitian, and factors are on offer"};
    const Index expected = preconditioned_vectors(settings);
    const bool cheaper = expected < settings.factor_cost;
    return {cheaper ? "lobpcg" : "lanczos",
            sentence("lobpcg should take about ", expected, " preconditioned vectors, and factors ",
                     "would cost as much as ", settings.factor_cost)};
}

Choice without_factors(const Case &given) {
    const Which which = given.settings.wanted.which;
    if (given.settings.interval)
        return {"wave", "an interval is wanted, and no factors are on offer"};
    // A preconditioner stands for the inverse of A, which helps at the low end and inside.
    const bool helped =
        given.offers(RITZ_PRECONDITION) && (which == Which::kLeft || which == Which::kNear);
    if (!helped && (!given.offers(RITZ_APPLY_B) || given.offers(RITZ_SOLVE_B)))
        return {"lanczos", "neither factors nor a preconditioner for these values are on offer"};
    return {which == Which::kNear ? "jd" : "lobpcg",
            helped ? "a preconditioner is on offer, and no factors" : "there is no solve with B"};
}

Choice choose(const Case &given, Index order) {
    const Settings &settings = given.settings;
    constexpr const char *kOwnOption = "an option of this method was set";
    if (settings.method != "auto") return {settings.method, ""};
    if (given.asks_for_cayley()) return {"cayley", kOwnOption};
    if (given.asks_for_wave()) return {"wave", kOwnOption};
    if (settings.decoupling != "a" || (settings.batch > 0 && !given.can_invert))
        return {"pase", kOwnOption};
    if (settings.restart_shifts != "exact") return {"arnoldi", kOwnOption};
    const bool unasked = settings.transform == "auto" && settings.basis == 0 && settings.batch == 0;
    if (unasked && order <= kLargestDense) return {"dense", "the problem is small"};
    if (unasked && 4 * settings.nev >= order)
        return {"dense", "a quarter of the spectrum is wanted"};
    if (!settings.hermitian) return {"arnoldi", "the problem is not Hermitian"};
    if (given.can_invert) return with_factors(given);
    if (settings.buckling || settings.transform == "shift-invert")
        return {"lanczos", "the options call for shift-invert"};
    return without_factors(given);
}

// After a trial of the preconditioner that fell short, what has converged starts the next search.
template <Scalar T>
Task<> fall_back_on_factors(Problem<T> &problem) {
    Eigenpairs<T> &found = problem.found;
    const bool complete = found.completeness != RITZ_UNKNOWN || !problem.needs_check();
    if ((found.count() >= problem.settings.nev && complete) || problem.out_of_steps()) co_return;
    found.reason += sentence("; but lobpcg converged too slowly, and was given up after ",
                             problem.host.work(RITZ_PRECONDITION));
    found.method = "lanczos";
    found.obstacle.clear();
    problem.start = std::exchange(found.vectors, Matrix<T>());
    problem.start.cols = found.count();
    found.pairs.clear();
    problem.seeds = problem.guards = 0;
    co_await run_method(problem);
}

// Seen from far enough, all values are equally near, and any would pass for the nearest.
template <Scalar T>
void demand_target_in_sight(Problem<T> &problem) {
    const Wanted &wanted = problem.settings.wanted;
    double size = problem.stiffness();
    for (const Pair &pair : problem.found.pairs) size = std::max(size, std::abs(pair.value));
    if (wanted.which != Which::kNear || problem.settings.interval ||
        std::sqrt(kEpsilon<double>) * std::abs(wanted.target) <= size)
        return;
    problem.found.completeness = RITZ_UNKNOWN;
    throw Failure(RITZ_BAD_ARGUMENT, R"("target" lies so far from the eigenvalues that rounding )",
                  R"(hides which are nearest; for an end of the spectrum, set "which")");
}

}  // namespace

template <Scalar T>
Task<> run_method(Problem<T> &problem) {
    const std::string &method = problem.found.method;
    if (method == "dense")
        return problem.settings.hermitian ? solve_dense_hermitian(problem)
                                          : solve_dense_general(problem);
    if (method == "arnoldi") return solve_by_arnoldi(problem);
    if (method == "cayley") return solve_by_cayley(problem);
    if (method == "pase") return solve_by_pase(problem);
    if (method == "wave") return solve_by_wave(problem);
    return method == "lanczos" ? solve_by_lanczos(problem) : solve_preconditioned(problem);
}

template <Scalar T>
Task<> solve(Problem<T> &problem) {
    Settings &settings = problem.settings;
    Outcome &found = problem.found;
    // A preconditioner that is offered in place of factors stands for the inverse of A.
    if (settings.factor_cost > 0 && settings.wanted.which != Which::kLeft)
        problem.host.withdraw(RITZ_PRECONDITION);
    const Case given{settings, problem.host.offers(), problem.is_constrained(),
                     problem.can_invert()};
    check_offers(given);
    co_await count_rows(problem);
    const Choice choice = choose(given, problem.host.order);
    const std::string &method = choice.method;
    found.method = method;
    found.reason = choice.reason;
    check_method(given, method);
    if (method == "dense") lapack::demand_order(problem.host.order);
    if (method == "arnoldi" || method == "cayley")  // they take any problem as a general one
        settings.hermitian = settings.buckling = false;

    co_await survey(problem);
    if (problem.metric() == Metric::kB && !problem.b_is_regular())
        co_await demand_semidefinite_b(problem);
    co_await prepare_constraints(problem);
    co_await run_method(problem);
    if (settings.method == "auto" && method == "lobpcg" && given.can_invert)
        co_await fall_back_on_factors(problem);
    demand_target_in_sight(problem);

    if (!problem.vouched && found.completeness == RITZ_UNKNOWN && found.count() >= settings.nev &&
        found.obstacle.empty())
        found.obstacle =
            "they are eigenpairs, but could not be shown to be the wanted ones; offer "
            "RITZ_FACTOR, or choose a shift among the wanted values";
    if (settings.form == "both") co_await find_left_vectors(problem);
    if (settings.hermitian) co_await deliver_all(problem);
}

#define RITZ_INSTANTIATE(T)                   \
    template Task<> run_method(Problem<T> &); \
    template Task<> solve(Problem<T> &);
RITZ_EACH_SCALAR(RITZ_INSTANTIATE)

}  // namespace ritzpack
