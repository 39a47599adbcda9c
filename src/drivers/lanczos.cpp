// The method "lanczos": in slices, with shift-invert, or by products.
#include "methods/lanczos.hpp"
#include "drivers/lanczos_searches.hpp"
#include "transform/shift_invert.hpp"

namespace ritzpack {
namespace {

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

// A step, with its orthogonalisation and its share of the check, costs about this many products.
constexpr Index kProductsPerStep = 3;

// Factors that are dear are not made for an end of the spectrum, even for a proof, until products
// have had as long as they would take.
template <Scalar T>
bool may_spare_factors(const Problem<T> &problem) {
    const Settings &settings = problem.settings;
    const bool unasked = settings.method == Method::kAuto && !settings.proof && !settings.shift &&
                         settings.transform == Transformation::kAuto;
    const Index usual_steps = steps_at_one_shift(settings.nev, 1);
    return unasked && problem.can_shift() && !settings.buckling &&
           settings.wanted.which != Which::kNear && !settings.wanted.is_one_sided() &&
           !problem.host.offers(RITZ_PRECONDITION) &&
           settings.factor_cost >= kProductsPerStep * usual_steps;
}

bool suits_slices(const Settings &settings) {
    const bool many =
        settings.batch > 0 || (settings.nev >= 2 * kUsualSlice && settings.basis == 0);
    const bool lowest =
        settings.wanted.which == Which::kLeft && !settings.buckling && !settings.shift;
    return settings.interval || (many && lowest && !settings.is_part);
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
    if (may_spare_factors(problem) && co_await searches.regular.is_possible()) {
        const Goal goal =
            goal_of(problem.settings.wanted, problem.settings.factor_cost / kProductsPerStep);
        co_await searches.gather(searches.with(searches.regular), goal);
        if (searches.has_all() && searches.last.estimates.empty()) {
            outcome.reason += "; but products took less work than the factors would";
            co_return co_await searches.check(searches.regular);
        }
    }
    if (problem.can_invert()) co_return co_await lanczos_with_solves(searches);
    co_return co_await lanczos_by_products(searches, outcome);
}

#define RITZ_INSTANTIATE(T) \
    template Task<Certificate> solve_by_lanczos(const Problem<T> &, Basis<T> &, Outcome &);
RITZ_EACH_SCALAR(RITZ_INSTANTIATE)

}  // namespace ritzpack
