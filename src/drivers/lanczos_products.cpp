// Lanczos without solves: plainly, with a polynomial filter for an end of the spectrum, or folded
// for its inside. The plain way takes the fewest products, so it comes first unless those are
// cheap.
#include "drivers/lanczos_searches.hpp"
#include "transform/folded.hpp"
#include "transform/polynomial_filter.hpp"

namespace ritzpack {
namespace {

// Ends early, if the Ritz values show a much better filter, or too few that this one spares.
// Returns the best filter that they have shown.
template <Scalar T>
Task<Damping> gather_filtered(LanczosSearches<T> &searches, PolynomialFilter<T> &filter) {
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
    co_await searches.gather(searches.with(filter), goal);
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
Task<Certificate> with_filter(LanczosSearches<T> &searches) {
    PolynomialFilter<T> filter(searches.problem);
    co_await filter.plan();
    while (filter.damping.is_useful()) {
        const Damping better = co_await gather_filtered(searches, filter);
        drop_damped(searches, filter.damping);
        if (searches.has_all() || searches.problem.out_of_steps())
            co_return co_await searches.check(filter);
        filter.damping =
            better.degree() > filter.damping.degree() ? better : filter.damping.milder();
    }
    co_return co_await searches.finish_with(searches.regular);
}

// A filter takes about twice the products of a search that never restarts, and that would end
// within as many steps as there are unknowns. So the filter takes over only from a search that has
// lost more than this to its restarts, or that would run out of steps.
template <Scalar T>
Task<Certificate> at_an_end(LanczosSearches<T> &searches) {
    constexpr Index kStepsPerUnknown = 3, kMostSteps = 50'000;
    const Settings &settings = searches.problem.settings;
    if (settings.has_cheap_products()) co_return co_await with_filter(searches);
    Goal goal = goal_of(settings.wanted);
    if (settings.products == Products::kAuto && settings.product_cost == 0)
        goal.patience = std::min(kStepsPerUnknown * searches.problem.pencil.order, kMostSteps);
    co_await searches.gather(searches.with(searches.regular), goal);
    if (searches.last.ending == Ending::kTooSlow && !searches.problem.out_of_steps())
        co_return co_await with_filter(searches);
    co_return co_await searches.check(searches.regular);
}

// How far the target lies from the nearer end, as a share of the spectrum's width. It is 0 unless a
// restart would discard Ritz values on both sides of it, and so lose what the others need.
double depth_inside(const List<Complex> &values, double target) {
    Range discarded{kInfinity, -kInfinity};
    for (Index i = values.size() / 2; i < values.size(); ++i)
        discarded = {std::min(discarded.low, values[i].real()),
                     std::max(discarded.high, values[i].real())};
    if (!(discarded.low < target && target < discarded.high)) return 0;
    return std::min(target - discarded.low, discarded.high - target) /
           (discarded.high - discarded.low);
}

template <Scalar T>
Task<Certificate> near_a_target(LanczosSearches<T> &searches, Outcome &outcome) {
    // Folding takes the root of 1 / depth times the degree that the best polynomial needs, and wave
    // about three times.
    constexpr double kLeastDepth = 0.05;
    constexpr Index kCyclesToExhaust = 4;  // a space that small is soon spanned, even with restarts
    const Problem<T> &problem = searches.problem;
    const Settings &settings = problem.settings;
    const bool may_turn = settings.method == Method::kAuto && settings.basis == 0;

    double depth = 0;
    Goal goal = goal_of(settings.wanted);
    if (problem.pencil.dimension() > kCyclesToExhaust * searches.basis.columns().cols)
        goal.outdated = [&](const List<Complex> &values) {
            depth = depth_inside(values, settings.wanted.target.real());
            return depth >= kLeastDepth || (may_turn && depth > 0);
        };
    co_await searches.gather(searches.with(searches.regular), goal);
    if (searches.last.ending != Ending::kOutdated)
        co_return co_await searches.check(searches.regular);

    if (depth >= kLeastDepth && !(may_turn && settings.has_cheap_products())) {
        Folded<T> folded(problem);
        const Certificate certificate = co_await searches.finish_with(folded);
        if (searches.has_all() || !may_turn || problem.out_of_steps()) co_return certificate;
    }
    outcome.method = Method::kWave;
    outcome.reason += "; but the values lie inside the spectrum";
    searches.basis.selected = searches.basis.count() == 0;
    co_return co_await solve_by_wave(problem, searches.basis, outcome);
}

}  // namespace

template <Scalar T>
Task<Certificate> lanczos_by_products(LanczosSearches<T> &searches, Outcome &outcome) {
    const Settings &settings = searches.problem.settings;
    if (!co_await searches.regular.is_possible())
        throw Failure(RITZ_BAD_PROBLEM, "B is singular, so lanczos needs shift-invert; offer ",
                      "RITZ_FACTOR and RITZ_SOLVE");
    if (settings.transform != Transformation::kAuto || settings.buckling)
        co_return co_await searches.finish_with(searches.regular);
    if (settings.wanted.which == Which::kNear) co_return co_await near_a_target(searches, outcome);
    co_return co_await at_an_end(searches);
}

#define RITZ_INSTANTIATE(T) \
    template Task<Certificate> lanczos_by_products(LanczosSearches<T> &, Outcome &);
RITZ_EACH_SCALAR(RITZ_INSTANTIATE)

}  // namespace ritzpack
