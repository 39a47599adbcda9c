// The method "lanczos": in slices, with shift-invert, with a polynomial filter, or plainly.
#include "methods/lanczos.hpp"
#include "drivers/lanczos_searches.hpp"
#include "transform/polynomial.hpp"
#include "transform/shift_invert.hpp"

namespace ritzpack {
namespace {

// Ends early, if the Ritz values show a much better filter, or too few that this one spares.
// Returns the best filter that they have shown.
template <Scalar T>
Task<Damping> gather_filtered(LanczosSearches<T> &searches, Polynomial<T> &filter) {
    constexpr int kRestartsToShow = 4;  // until then, Ritz values may lie anywhere
    const Settings &settings = searches.problem.settings;
    Damping better = filter.damping;
    int restarts = 0;
    Goal goal = goal_of(settings.wanted);
    goal.outdated = [&](const List<Complex> &values) {
        const Index needed =
            std::clamp<Index>(settings.nev - searches.basis.count(), 1, values.size());
        better = filter.damping.sharper(values, needed);
        return better.degree() > filter.damping.degree() ||
               (++restarts >= kRestartsToShow && !filter.damping.spares(values[needed - 1]));
    };
    const SearchFunction once = [&](Goal next) -> Task<Search> {
        Search result = co_await searches.search(filter, next);
        if (result.ending == Ending::kOutdated) result.ending = Ending::kTooSlow;
        co_return result;
    };
    co_await searches.gather(once, goal);
    co_return better;
}

// Among the damped values the filter has no order, so those that were locked may be any.
template <Scalar T>
void drop_damped(LanczosSearches<T> &searches, const Damping &damping) {
    Basis<T> &basis = searches.basis;
    basis.sort(searches.problem.settings.wanted, basis.count());
    const auto damped = [&](const Pair &pair) { return !damping.spares(pair.value); };
    if (std::erase_if(basis.pairs, damped) > 0) searches.last = Search();
}

template <Scalar T>
Task<Certificate> lanczos_by_products(LanczosSearches<T> &searches) {
    const Problem<T> &problem = searches.problem;
    const Settings &settings = problem.settings;
    if (!co_await searches.regular.is_possible())
        throw Failure(RITZ_BAD_PROBLEM, "B is singular, so lanczos needs shift-invert; offer ",
                      "RITZ_FACTOR and RITZ_SOLVE");

    Polynomial<T> filter(problem);
    if (settings.transform == Transformation::kAuto && !settings.costly_products &&
        settings.wanted.which != Which::kNear && !settings.buckling)
        co_await filter.plan();
    while (filter.damping.is_useful()) {
        const Damping better = co_await gather_filtered(searches, filter);
        drop_damped(searches, filter.damping);
        if (searches.has_all() || problem.out_of_steps())
            co_return co_await searches.check(searches.with(filter));
        filter.damping =
            better.degree() > filter.damping.degree() ? better : filter.damping.milder();
    }
    co_return co_await searches.finish_by_products();
}

// An interval, for a host without inertia: one shift in the middle, and searches until a check
// finds no more.
template <Scalar T>
Task<Certificate> lanczos_around_centre(const Problem<T> &asked, Basis<T> &basis) {
    constexpr Index kSpare = 100, kFirstBlock = 4;  // nothing tells how many values there are
    Settings settings = asked.settings;
    const Range ends = settings.interval.value_or(Range());
    demand(!settings.count_only && std::isfinite(ends.radius()),
           settings.count_only ? "a count" : "an infinite end",
           " needs the inertia; call ritz_report_inertia, or use method wave");
    settings.wanted = {Which::kNear, settings.shift.value_or(ends.centre()).real()};
    const Problem<T> problem(asked.pencil, settings);
    ShiftInvert<T> inverse(problem);
    co_await inverse.factor_near(settings.wanted.target);

    const auto make_room = [&](Index seeds) {
        const Index usual = settings.basis > 0 ? settings.basis : kSpare + basis.count();
        basis.make_room(problem.pencil, std::min(usual, problem.pencil.order + 4 * kChunk), seeds);
    };
    make_room(0);
    co_await adopt_start(problem, basis);
    Index block = settings.block > 0 ? settings.block : kFirstBlock;
    const SearchFunction search = [&](Goal goal) -> Task<Search> {
        make_room(goal.seeds);
        goal.block = std::min(std::exchange(block, 1), basis.spare().cols / 3);
        const Search result = co_await lanczos(problem, basis, inverse, goal);
        if (inverse.too_close(basis.pairs)) co_await inverse.step_aside();
        co_return result;
    };
    Certifier<T> certifier(problem, basis);
    Certificate certificate = co_await certifier.by_search(search);
    if (!certificate.claims() && certificate.obstacle.empty())
        certificate.obstacle = "the check could not tell whether the interval holds more";
    co_return certificate;
}

bool suits_slices(const Settings &settings) {
    const bool many =
        settings.batch > 0 || (settings.nev >= 2 * kUsualSlice && settings.basis == 0);
    const bool lowest =
        settings.wanted.which == Which::kLeft && !settings.buckling && !settings.shift;
    return settings.interval || (many && lowest);
}

}  // namespace

template <Scalar T>
Task<Certificate> solve_by_lanczos(const Problem<T> &problem, Basis<T> &basis, Outcome &outcome) {
    if (problem.can_shift() && suits_slices(problem.settings)) {
        const std::optional<Certificate> certificate =
            co_await lanczos_in_slices(problem, basis, outcome);
        if (certificate) co_return *certificate;
        demand(!problem.settings.proof || !problem.settings.interval, kProofNeedsInertia);
    }
    if (problem.settings.interval) co_return co_await lanczos_around_centre(problem, basis);

    LanczosSearches<T> searches(problem, basis);
    co_await searches.begin();
    if (problem.can_invert()) co_return co_await lanczos_with_solves(searches);
    co_return co_await lanczos_by_products(searches);
}

#define RITZ_INSTANTIATE(T) \
    template Task<Certificate> solve_by_lanczos(const Problem<T> &, Basis<T> &, Outcome &);
RITZ_EACH_SCALAR(RITZ_INSTANTIATE)

}  // namespace ritzpack
