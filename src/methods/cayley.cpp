// Cayley transform Arnoldi: Lehoucq and Scott, RAL-TR-97-058, section 6. The numbers in the
// comments are the steps of its outline. For the rightmost values, left and right change places.
// Memory: as arnoldi.
#include "methods/cayley.hpp"

#include "transform/cayley.hpp"

namespace ritzpack {
namespace {

constexpr Index kStartSteps = 30;   // the paper's r, unless "basis" sets it
constexpr int kMostPoles = 12;      // beside one for each pair; the paper needs 2 or 3
constexpr double kPoleSlack = 3;    // a pole within this factor of the best distance is left alone
constexpr double kSamePole = 1.01;  // the paper leaves only an unchanged one alone
constexpr Index kGrowth = 5;        // of r in section 6.3, as in the paper's tables
constexpr double kStandBack = 1.5;  // keeps a pole off the real values that it is to find
constexpr double kSteep = 4;        // a rough estimate above this slope has no sure real part
constexpr Index kRestartsPerPole = 6;  // a search that takes more needs another pole

struct Parameters {
    double line = 0;      // (pole + zero) / 2
    double distance = 0;  // of the pole from the line
    Index count = 0;      // of the estimates that are wanted, and so lie left of the line

    bool serve_as(const Parameters &best, const Settings &settings) const {
        const double slack = settings.as_published ? kSamePole : kPoleSlack;
        const double reach = settings.as_published ? kSamePole - 1 : 1 / kPoleSlack;
        return std::abs(std::log(distance / best.distance)) <= std::log(slack) &&
               std::abs(line - best.line) <= reach * best.distance;
    }
};

// Step 9(a): the line passes through value s + 1. A value at distance d from the line's foot gets
// the largest |theta| from a pole at that distance, and the farthest one needs it most.
template <Scalar T>
Parameters choose(const ArnoldiSearches<T> &searches, const List<Complex> &estimates) {
    const Problem<T> &problem = searches.problem;
    List<Complex> values = searches.basis.values();
    values.insert(values.end(), estimates.begin(), estimates.end());
    const List<Index> order =
        order_by(values.size(), [&](Index i) { return problem.settings.wanted.key(values[i]); });

    Index s = std::min(problem.settings.nev, order.size());
    if (s == 0) return {0, problem.pencil.scale(), 0};
    while (s < order.size() && values[order[s]] == std::conj(values[order[s - 1]])) ++s;
    const Complex next = values[order[std::min(s, order.size() - 1)]];

    Parameters best{next.real(), searches.problem.resolution().clearance(next.real())};
    for (Index i = 0; i < s; ++i) {
        if (order[i] < searches.basis.count()) continue;
        const Complex offset = values[order[i]] - best.line;
        best.distance =
            std::max({best.distance, std::abs(offset), kStandBack * std::abs(offset.real())});
        ++best.count;
    }
    if (best.count == 0)  // the next value is looked at, in case it hides others
        best.distance =
            std::max({best.distance, kStandBack * std::abs(values[order[0]] - best.line),
                      std::abs(next.imag())});
    return best;
}

// The real part of a rough estimate far up the line is too uncertain to call it unwanted. So the
// first pole stands back far enough to see those too.
double height_of_unsure(const List<Complex> &estimates, double line) {
    double height = 0;
    for (Complex value : estimates)
        if (std::abs(value.imag()) > kSteep * std::abs(value.real() - line))
            height = std::max(height, std::abs(value.imag()));
    return height;
}

// Steps 1 to 6: one Arnoldi reduction for shift-invert gives estimates. Values on the shift hide
// the others, so it is repeated when it has locked some.
template <Scalar T>
Task<List<Complex>> explore(ArnoldiSearches<T> &searches, Complex shift) {
    const Settings &settings = searches.problem.settings;
    co_await searches.move_to(kIsComplex<T> ? shift : shift.real());
    Goal goal;
    goal.wanted = {Which::kNear, shift, !kIsComplex<T>};
    goal.exploratory = true;
    goal.count = searches.cycle();
    goal.step_limit = settings.basis > 0 ? settings.basis : kStartSteps + settings.nev;
    for (;;) {
        const Search search = co_await searches.resume(searches.inverse, goal);
        if (!search.productive || search.ending == Ending::kTooSlow || searches.has_all())
            co_return search.others;
    }
}

// Steps 9(c) to 11 for one pole. The first half of the poles are given up at a restart that shows
// a much better one; the others must last, so that the iteration ends.
template <Scalar T>
Goal goal_for(const ArnoldiSearches<T> &searches, const Parameters &best, const Parameters &present,
              int poles) {
    const Settings &settings = searches.problem.settings;
    Goal goal;
    goal.wanted = settings.wanted;
    goal.band = Band{best.line, settings.wanted.side(), 0, Band::kRange * present.distance};
    goal.count = std::max({best.count, settings.nev - searches.basis.count(), Index(1)});
    goal.step_limit = kRestartsPerPole * searches.cycle();
    if (2 * poles < kMostPoles)
        goal.outdated = [&searches, present](const List<Complex> &latest) {
            return !present.serve_as(choose(searches, latest), searches.problem.settings);
        };
    return goal;
}

// A search that got nowhere gets a longer basis, and a shift at its best estimate if the host can
// factor there. Returns whether the factors have changed.
template <Scalar T>
Task<bool> recover(ArnoldiSearches<T> &searches, const Search &search, Index count,
                   List<Complex> &estimates) {
    if (search.ending != Ending::kTooSlow || search.productive || search.estimates.empty())
        co_return false;
    searches.enlarge();
    const Problem<T> &problem = searches.problem;
    if (problem.settings.as_published) co_return false;
    if (!kIsComplex<T> && !problem.host.offers(RITZ_COMPLEX_SHIFT)) co_return false;
    const Search closer = co_await searches.zoom(search.estimates[0], count);
    if (closer.productive) estimates = closer.others;
    co_return true;
}

}  // namespace

template <Scalar T>
Task<List<Complex>> cayley(ArnoldiSearches<T> &searches, Complex shift) {
    const Problem<T> &problem = searches.problem;
    List<Complex> estimates = co_await explore(searches, shift);
    Cayley<T> transform(problem, searches.inverse);
    if (problem.settings.transform == Transformation::kModifiedCayley) co_await transform.modify();

    const bool as_published = problem.settings.as_published;
    Parameters present;
    for (int poles = 0; poles < kMostPoles + problem.settings.nev && !problem.out_of_steps();
         ++poles) {
        // Section 6.3: an estimate left of a converged value is a missed value, and is wanted next.
        const Parameters best = choose(searches, estimates);
        if (best.count == 0 && searches.has_all() && poles > 0) break;
        if (as_published && searches.has_all() && poles > 0) searches.lengthen(kGrowth);
        if (!present.serve_as(best, problem.settings)) {  // 9(a) and (b)
            present = best;
            if (poles == 0)
                present.distance = std::max(best.distance, height_of_unsure(estimates, best.line));
            co_await searches.inverse.factor_near(best.line - problem.settings.wanted.side() *
                                                                  present.distance);
        }
        transform.place_zero(best.line);

        const Goal goal = goal_for(searches, best, present, poles);
        const Search search = co_await searches.resume(transform, goal);
        estimates = search.others;
        if (search.ending == Ending::kExhausted && !search.productive) break;
        if (co_await recover(searches, search, goal.count, estimates)) present = Parameters();
    }
    co_return estimates;
}

#define RITZ_INSTANTIATE(T) template Task<List<Complex>> cayley(ArnoldiSearches<T> &, Complex);
RITZ_EACH_SCALAR(RITZ_INSTANTIATE)

}  // namespace ritzpack
