// The check of a half-plane. One pole sees only the values at about its own distance, so the poles
// move out from the line, and each clears a band. A band along which values crowd is covered with
// cells instead.
#include "certify/certifier.hpp"
#include "certify/covering.hpp"

namespace ritzpack {
namespace {

constexpr Index kRestartsPerBand = 6;  // a check that takes more needs a longer basis

constexpr double kFarRange = 100;  // of a pole beyond the usual values, which sees much further

// Its pole is about as far from the line as the values there are from each other.
template <Scalar T>
Band first_band(const ArnoldiSearches<T> &searches, const List<Complex> &others) {
    constexpr Index kNeighbours = 4;
    constexpr double kAside = 1.137;  // or the pole would lie on that neighbour
    const Region half =
        searches.problem.settings.wanted.below(edge_of(searches.problem, searches.basis).inner());
    const double side = half.x.low == -kInfinity ? 1 : -1;
    double line = side > 0 ? half.x.high : half.x.low;
    if (searches.problem.settings.wanted.is_region())
        line += side * searches.problem.resolution().fringe(line);

    List<double> distances;
    for (Complex value : others) distances.push_back(std::abs(value - line));
    for (const Pair &pair : searches.basis.pairs) distances.push_back(std::abs(pair.value - line));
    std::sort(distances.begin(), distances.end());
    const double distance = distances.empty()
                                ? searches.problem.pencil.scale()
                                : distances[std::min(kNeighbours, distances.size() - 1)];
    return {
        line, side, 0,
        Band::kRange * std::max(kAside * distance, searches.problem.resolution().clearance(line))};
}

// Cells can take over from a band that fails, so it is then tried only once. The Cayley method
// keeps to its own real poles.
template <Scalar T>
bool may_cover(const Problem<T> &problem) {
    return can_cover(problem) && problem.settings.method != Method::kCayley &&
           !problem.settings.asks_for_cayley();
}

template <Scalar T>
Task<Search> search_band(ArnoldiSearches<T> &searches, Band band) {
    co_await searches.inverse.factor_near(band.pole());
    Goal goal;
    goal.wanted = searches.problem.settings.wanted;
    goal.band = band;
    goal.check = true;
    goal.strict = goal.wanted.is_region();
    bool has_refused = false;
    const auto noted = [&](Search result) {
        result.has_refused = has_refused = has_refused || result.has_refused;
        return result;
    };
    for (bool first = true;; first = false) {
        goal.step_limit = kRestartsPerBand * searches.cycle();
        Search result = noted(co_await searches.search(searches.inverse, goal));
        if (result.ending == Ending::kCleared || result.productive ||
            searches.problem.out_of_steps())
            co_return result;
        if (result.suspect) {
            const Search closer = noted(co_await searches.zoom(*result.suspect, 2));
            if (closer.productive) co_return closer;
            co_await searches.inverse.factor_near(band.pole());
        }
        searches.drop_seeds();
        if (may_cover(searches.problem) && result.ending == Ending::kTooSlow) co_return result;
        goal.strict = true;
        if (!searches.enlarge() && !first) co_return result;
    }
}

}  // namespace

template <Scalar T>
Task<Certificate> Certifier<T>::by_bands(ArnoldiSearches<T> &searches, List<Complex> others) {
    Covering<T> covering(searches);
    const double radius = co_await covering.bound_on_spectrum();
    const double crowded = usual_bound(problem_.pencil);
    // Each search may displace one pair, or add one to a region.
    const auto most_searches = [&] {
        return 40 + 4 * (problem_.settings.nev > 0 ? problem_.settings.nev : basis_.count());
    };

    Band band = first_band(searches, others);
    for (Index done = 0; done < most_searches() && searches.has_all(); ++done) {
        const Search result = co_await search_band(searches, band);
        bool clear = result.ending == Ending::kCleared || result.ending == Ending::kExhausted;
        const bool is_crowded = result.ending == Ending::kTooSlow && may_cover(problem_) &&
                                problem_.settings.wanted.is_region();
        if (!clear && (!result.productive || is_crowded)) {
            if (!may_cover(problem_) || problem_.out_of_steps()) break;
            clear = co_await covering.clear(band.box(), band.inner_disc());
            if (!clear) break;
        }
        const Band first = first_band(searches, result.others);
        if ((result.has_refused && band.low > 0) ||
            (!clear && std::abs(first.line - band.line) > band.low / 2)) {
            band = first;  // the bands so far were cleared for another result
            covering.forget();
        } else if (clear) {
            if (!covering.is_intact()) break;
            covering.note_cleared(band.box());
            if (band.high >= radius + std::abs(band.line)) co_return claim(RITZ_CHECKED);
            band.low = band.high;
            const double range = band.low > crowded ? kFarRange : Band::kRange;
            band.high = std::clamp(1.01 * (radius + std::abs(band.line)), 4 * band.low,
                                   range * range * band.low);
        }
        band.line = first.line;
    }
    co_return Certificate(basis_.selected && problem_.settings.nev > 0
                              ? ""
                              : "the search of the half-plane could not be completed");
}

#define RITZ_INSTANTIATE(T) \
    template Task<Certificate> Certifier<T>::by_bands(ArnoldiSearches<T> &, List<Complex>);
RITZ_EACH_SCALAR(RITZ_INSTANTIATE)

}  // namespace ritzpack
