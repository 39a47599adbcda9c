// The methods "arnoldi" and "cayley": which transform to search with, and what to do when that is
// slow.
#include "certify/certifier.hpp"
#include "certify/covering.hpp"
#include "drivers/drivers.hpp"
#include "methods/cayley.hpp"

namespace ritzpack {
namespace {

constexpr Index kTrialRestarts = 6;     // of products, before factorisations take over
constexpr Index kRestartsPerSize = 50;  // before the basis is doubled
constexpr Index kStepsForAGlance = 30;  // they show the values that stand well apart
constexpr Index kCheckEffort = 3;  // times the steps so far: a check is a search like the first

template <Scalar T>
Task<Certificate> check(ArnoldiSearches<T> &searches, Transform<T> &transform, Index step_limit) {
    const Problem<T> &problem = searches.problem;
    Certifier<T> certifier(problem, searches.basis);
    const Index all = problem.pencil.order;
    if (searches.basis.count() == all || !needs_check(problem, searches.basis))
        co_return certifier.by_whole_spectrum(all, all);
    const SearchFunction search = [&](Goal goal) {
        goal.step_limit = step_limit;
        return searches.search(transform, goal);
    };
    co_return co_await certifier.after_search(searches.last(), transform, search);
}

template <Scalar T>
Task<Certificate> check_half_plane(ArnoldiSearches<T> &searches, List<Complex> others) {
    const Problem<T> &problem = searches.problem;
    if (!searches.has_all() || !needs_check(problem, searches.basis) || !problem.can_shift())
        co_return Certificate();
    Certifier<T> certifier(problem, searches.basis);
    if (problem.settings.wanted.is_imaginary()) co_return co_await certifier.by_covering(searches);
    co_return co_await certifier.by_bands(searches, std::move(others));
}

// Locks some values near this point, whatever they are, and checks the half-plane from there.
template <Scalar T>
Task<Certificate> from_any_values(ArnoldiSearches<T> &searches, Complex point) {
    co_await searches.move_to(point);
    searches.basis.selected = false;
    const Wanted nearest{Which::kNear, point, !kIsComplex<T>};
    const Search result = co_await searches.gather(searches.inverse, nearest, kEndless);
    if (!searches.has_all()) co_return Certificate(result.obstacle);
    co_return co_await check_half_plane(searches, result.others);
}

// Real poles clear a half-plane beside an upright line in a few steps, once the nearest values have
// shown at what distance to begin.
template <Scalar T>
Task<Certificate> in_region(ArnoldiSearches<T> &searches, Outcome &outcome) {
    constexpr Index kNearest = 5;
    const Problem<T> &problem = searches.problem;
    const Region &region = problem.settings.wanted.region;
    Certifier<T> certifier(problem, searches.basis);
    if (problem.settings.count_only) {
        const Certificate count = co_await certifier.by_winding(outcome.in_interval);
        if (count.claims()) co_return count;
    }
    if (region.radius < kInfinity || std::isfinite(region.y.low) || std::isfinite(region.y.high) ||
        std::isfinite(region.x.radius()))
        co_return co_await certifier.by_covering(searches);
    const double line = std::isfinite(region.x.low) ? region.x.low : region.x.high;
    co_await searches.move_to(line);
    Goal goal = goal_of({Which::kNear, line, !kIsComplex<T>}, kStepsForAGlance);
    goal.count = kNearest;
    goal.strict = true;
    const Search result = co_await searches.resume(searches.inverse, goal);
    co_return co_await certifier.by_bands(searches, result.others);
}

template <Scalar T>
Task<Certificate> by_cayley(ArnoldiSearches<T> &searches, Complex shift, Outcome &outcome) {
    outcome.method = Method::kCayley;
    const List<Complex> estimates = co_await cayley(searches, shift);
    co_return co_await check_half_plane(searches, estimates);
}

// Searches with a growing basis. A restart loses little then, even where nothing dominates.
template <Scalar T>
Task<Certificate> persist(ArnoldiSearches<T> &searches, Transform<T> &transform) {
    const Problem<T> &problem = searches.problem;
    for (Index step_limit = problem.settings.basis > 0 ? kEndless
                                                       : kRestartsPerSize * searches.cycle();
         ;) {
        const Search result =
            co_await searches.gather(transform, problem.settings.wanted, step_limit);
        if (result.ending != Ending::kTooSlow || problem.out_of_steps()) {
            if (!searches.has_all()) co_return Certificate(result.obstacle);
            break;
        }
        if (!searches.enlarge()) step_limit = kEndless;
    }
    // No claim can come of a whole check then. A few steps show which values are sound all the
    // same.
    if (transform.inverts() && searches.basis.selected && problem.settings.completeness &&
        searches.basis.is_beyond_precision(problem.settings, problem.resolution())) {
        Goal goal = goal_of(problem.settings.wanted, kStepsForAGlance);
        goal.check = goal.only_weighs = true;
        co_await searches.search(transform, goal);
        co_return Certificate();
    }
    co_return co_await check(
        searches, transform,
        kCheckEffort * problem.host.steps() + kRestartsPerSize * searches.cycle());
}

// Products come first, as they cost no factorisation. If they are slow, they have at least shown
// where the wanted end of the spectrum lies.
template <Scalar T>
Task<Certificate> from_the_outside(ArnoldiSearches<T> &searches, Outcome &outcome) {
    constexpr double kBeside = 1 + 1e-3;  // a locked value, but not on it
    const Problem<T> &problem = searches.problem;
    const Settings &settings = problem.settings;
    const Index step_limit = (kTrialRestarts + settings.nev / 4) * searches.cycle();
    const Search result = co_await searches.gather(searches.regular, settings.wanted, step_limit);
    if (searches.has_all()) {
        const Certificate certificate = co_await check(searches, searches.regular, step_limit);
        if (certificate.claims() || !needs_check(problem, searches.basis)) co_return certificate;
    }
    if (problem.out_of_steps()) co_return Certificate();

    searches.drop_seeds();
    if (settings.wanted.is_imaginary())
        co_return co_await from_any_values(searches,
                                           result.estimates.empty() ? 0 : result.estimates[0]);
    double end = 0;
    if (searches.basis.count() > 0)
        end = searches.basis.pairs[0].value.real() * kBeside;
    else if (!result.estimates.empty() && std::abs(result.estimates[0].real()) > result.errors[0])
        end = result.estimates[0].real() - settings.wanted.side() * result.errors[0];
    co_return co_await by_cayley(searches, end, outcome);
}

template <Scalar T>
Task<Certificate> by_shift_invert(ArnoldiSearches<T> &searches) {
    constexpr double kBeyond = 3;  // row sizes; seen from there, the outside is still the outside
    const Problem<T> &problem = searches.problem;
    const Wanted &wanted = problem.settings.wanted;
    const Complex shift = problem.settings.shift.value_or(
        wanted.which == Which::kOuter ? kBeyond * problem.pencil.stiffness() : wanted.target);
    if (!wanted.is_round()) co_return co_await from_any_values(searches, shift);
    co_await searches.move_to(shift);
    co_return co_await persist(searches, searches.inverse);
}

}  // namespace

template <Scalar T>
Task<Certificate> solve_by_arnoldi(const Problem<T> &problem, Basis<T> &basis, Outcome &outcome) {
    const Settings &settings = problem.settings;
    ArnoldiSearches<T> searches(problem, basis);
    const bool near = settings.wanted.is_local();
    const bool inside =
        settings.wanted.which == Which::kBottom && !kIsComplex<T> && can_cover(problem);
    const bool inverts =
        problem.can_invert() &&
        (near || inside || settings.shift || settings.transform == Transformation::kShiftInvert);
    // Asking whether B is regular would cost its factorisation. Shift-invert can do without.
    const bool is_far = settings.wanted.is_region() &&
                        settings.wanted.region.distance(0) >= problem.resolution().far_value();
    if (inverts && near && !is_far) problem.pencil.b_may_be_singular = true;
    // With products alone, B is solved with by iteration, which fails if it is singular.
    const bool iterates = !problem.can_invert() && !problem.host.offers(RITZ_SOLVE_B);
    if (iterates) problem.pencil.b_is_definite = true;
    const bool regular = co_await searches.regular.is_possible() || iterates;
    if (!regular && !problem.can_invert())
        throw Failure(
            RITZ_BAD_PROBLEM, name_of_b(settings),
            " is singular, so arnoldi needs shift-invert; offer RITZ_FACTOR and RITZ_SOLVE");
    co_await searches.begin();

    if (settings.wanted.is_region()) co_return co_await in_region(searches, outcome);

    const bool may_turn_to_cayley =
        settings.method == Method::kAuto && problem.can_shift() && settings.wanted.is_sideways();
    if (regular && !inverts) {
        if (may_turn_to_cayley || (settings.wanted.is_imaginary() && can_cover(problem)))
            co_return co_await from_the_outside(searches, outcome);
        co_return co_await persist(searches, searches.regular);
    }
    if (may_turn_to_cayley && settings.transform == Transformation::kAuto)
        co_return co_await by_cayley(searches, settings.shift.value_or(0), outcome);
    co_return co_await by_shift_invert(searches);
}

template <Scalar T>
Task<Certificate> solve_by_cayley(const Problem<T> &problem, Basis<T> &basis, Outcome &outcome) {
    ArnoldiSearches<T> searches(problem, basis);
    co_await searches.regular.is_possible();
    co_await searches.begin();
    co_return co_await by_cayley(searches, problem.settings.shift.value_or(0), outcome);
}

#define RITZ_INSTANTIATE(T)                                                                 \
    template Task<Certificate> solve_by_arnoldi(const Problem<T> &, Basis<T> &, Outcome &); \
    template Task<Certificate> solve_by_cayley(const Problem<T> &, Basis<T> &, Outcome &);
RITZ_EACH_SCALAR(RITZ_INSTANTIATE)

}  // namespace ritzpack
