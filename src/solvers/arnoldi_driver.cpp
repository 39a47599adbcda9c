// The method "arnoldi": which transform to search with, and what to do when that is slow.
#include "solvers/cayley.hpp"
#include "solvers/methods.hpp"

namespace ritzpack {
namespace {

constexpr Index kScoutRestarts = 6;  // of products, before factorisations take over

// Searches with a growing basis. A restart loses little then, even where nothing dominates.
template <Scalar T>
Task<> persist(Searcher<T> &searcher, Transform<T> &transform) {
    constexpr Index kRestartsPerSize = 50;
    const Problem<T> &problem = searcher.problem;
    for (Index patience = kRestartsPerSize * searcher.cycle();;) {
        const Search result = co_await searcher.gather(
            transform, problem.settings.wanted, problem.settings.basis > 0 ? kEndless : patience);
        if (result.ending != Ending::kImpatient || problem.out_of_steps()) break;
        if (!searcher.enlarge()) patience = kEndless;
    }
    // A check is a search like the first, so it is given about as long.
    co_await searcher.check(transform,
                            3 * problem.host.steps() + kRestartsPerSize * searcher.cycle());
}

// Products come first, as they cost no factorisation. If they are slow, they have at least shown
// where the wanted end of the spectrum lies.
template <Scalar T>
Task<> from_the_outside(Searcher<T> &searcher) {
    Problem<T> &problem = searcher.problem;
    const Settings &settings = problem.settings;
    const Index patience = (kScoutRestarts + settings.nev / 4) * searcher.cycle();
    const Search result = co_await searcher.gather(searcher.regular, settings.wanted, patience);
    if (searcher.has_all()) {
        if (!searcher.needs_check()) co_return;
        co_await searcher.check(searcher.regular, patience);
        if (problem.found.completeness != RITZ_UNKNOWN) co_return;
        problem.found.obstacle.clear();
    }
    if (problem.out_of_steps()) co_return;

    const double side = settings.wanted.which == Which::kLeft ? 1 : -1;
    double end = 0;
    if (problem.found.count() > 0)
        end = problem.found.pairs[0].value.real() * (1 + 1e-3);
    else if (!result.estimates.empty() && std::abs(result.estimates[0].real()) > result.errors[0])
        end = result.estimates[0].real() - side * result.errors[0];
    problem.found.method = "cayley";
    problem.seeds = 0;
    co_await cayley(searcher, end);
}

template <Scalar T>
Task<> by_products(Searcher<T> &searcher) {
    const Settings &settings = searcher.problem.settings;
    if (searcher.can_shift() && !settings.wanted.is_round() && settings.method == "auto")
        co_return co_await from_the_outside(searcher);
    co_await persist(searcher, searcher.regular);
}

template <Scalar T>
Task<> by_shift_invert(Searcher<T> &searcher) {
    Problem<T> &problem = searcher.problem;
    const Wanted &wanted = problem.settings.wanted;
    // Seen from a shift beyond the spectrum, its outside is still the outside.
    const double beyond = 3 * problem.stiffness();
    const Complex shift =
        problem.settings.shift.value_or(wanted.which == Which::kOuter ? beyond : wanted.target);
    co_await searcher.inverse.factor_near(shift);
    if (wanted.is_round()) co_return co_await persist(searcher, searcher.inverse);

    problem.vouched = false;
    const Search result = co_await searcher.gather(
        searcher.inverse, Wanted{Which::kNear, shift, !kIsComplex<T>}, kEndless);
    co_await searcher.check_half_plane(result.others);
}

}  // namespace

template <Scalar T>
Task<> solve_by_arnoldi(Problem<T> &problem) {
    const Settings &settings = problem.settings;
    Searcher<T> searcher(problem);
    const bool solves = problem.can_invert();
    const bool near = settings.wanted.which == Which::kNear;
    const bool inverts = solves && (near || settings.shift || settings.transform == "shift-invert");
    // Asking whether B is regular would cost its factorisation. Shift-invert can do without.
    if (inverts && near) problem.host.withdraw(RITZ_SOLVE_B);
    const bool regular = co_await searcher.regular.is_possible();
    if (!regular && !solves)
        throw Failure(RITZ_BAD_PROBLEM, "B is singular, so arnoldi needs shift-invert; offer ",
                      "RITZ_FACTOR and RITZ_SOLVE");
    co_await searcher.begin();

    if (regular && !inverts) {
        co_await by_products(searcher);
    } else if (settings.method == "auto" && settings.transform == "auto" && searcher.can_shift() &&
               !settings.wanted.is_round()) {
        problem.found.method = "cayley";
        co_await cayley(searcher, settings.shift.value_or(0));
    } else {
        co_await by_shift_invert(searcher);
    }
}

#define RITZ_INSTANTIATE(T) template Task<> solve_by_arnoldi(Problem<T> &);
RITZ_EACH_SCALAR(RITZ_INSTANTIATE)

}  // namespace ritzpack
