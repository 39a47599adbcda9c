// The check of a half-plane. One pole sees only the values at about its own distance, so the poles
// move out from the line, and each clears a band.
#include "certify/certifier.hpp"
#include "methods/arnoldi_searches.hpp"

namespace ritzpack {
namespace {

constexpr Index kRestartsPerBand = 6;  // a check that takes more needs a longer basis

// Few values lie beyond some times the size of the rows, if rows far above the usual size are left
// out. A pole sees much further there.
constexpr double kBeyondRows = 4;
constexpr double kStiffest = 1e4;
constexpr double kFarRange = 100;

// Its pole is about as far from the line as the values there are from each other.
template <Scalar T>
Band first_band(const ArnoldiSearches<T> &searches, const List<Complex> &others) {
    constexpr Index kNeighbours = 4;
    constexpr double kAside = 1.137;  // or the pole would lie on that neighbour
    const Edge edge = edge_of(searches.problem, searches.basis);
    const double side = searches.problem.settings.wanted.side();
    const double line = side * edge.inner();

    List<double> distances;
    for (Complex value : others) distances.push_back(std::abs(value - line));
    for (const Pair &pair : searches.basis.pairs) distances.push_back(std::abs(pair.value - line));
    std::sort(distances.begin(), distances.end());
    const double distance = distances[std::min(kNeighbours, distances.size() - 1)];
    return {
        line, side, 0,
        Band::kRange * std::max(kAside * distance, searches.problem.resolution().clearance(line))};
}

// No eigenvalue lies further out. For a regular B, k powers of B^-1 A multiply the share of an
// eigenvector in a random vector by |value|^k, and that share is seldom below kMissOdds.
template <Scalar T>
Task<double> bound_on_spectrum(ArnoldiSearches<T> &searches) {
    constexpr int kPowers = 12;  // the bound is then within a factor of about 4
    Pencil<T> &pencil = searches.problem.pencil;
    if (pencil.has_b() && !pencil.can_solve_b())
        co_return searches.problem.resolution().far_value();
    const VectorArray<T> x = pencil.vectors(1), y = pencil.vectors(1);
    pencil.randomize(x);
    double log_growth = -std::log(kMissOdds);
    for (int power = 0; power < kPowers; ++power) {
        co_await searches.regular.apply(x, {}, y);
        const List<double> length = co_await pencil.norms(y);
        if (length[0] == 0) co_return 0;
        log_growth += std::log(length[0]);
        blend<T>(1 / length[0], y, 0, x);
    }
    co_return std::exp(log_growth / kPowers);
}

template <Scalar T>
Task<Search> search_band(ArnoldiSearches<T> &searches, Band band) {
    co_await searches.inverse.factor_near(band.pole());
    Goal goal;
    goal.wanted = searches.problem.settings.wanted;
    goal.band = band;
    goal.check = true;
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
        goal.strict = true;
        if (!searches.enlarge() && !first) co_return result;
    }
}

}  // namespace

template <Scalar T>
Task<Certificate> Certifier<T>::by_bands(ArnoldiSearches<T> &searches, List<Complex> others) {
    const double radius = co_await bound_on_spectrum(searches);
    const double crowded =
        kBeyondRows * std::min(problem_.pencil.stiffness(), kStiffest * problem_.pencil.scale());
    const Index most_searches = 40 + 4 * problem_.settings.nev;  // each may displace one pair

    Band band = first_band(searches, others);
    for (Index done = 0; done < most_searches && searches.has_all(); ++done) {
        const Search result = co_await search_band(searches, band);
        const Band first = first_band(searches, result.others);
        const bool clear = result.ending == Ending::kCleared || result.ending == Ending::kExhausted;
        if (!clear && !result.productive) break;
        if ((result.has_refused && band.low > 0) ||
            (!clear && std::abs(first.line - band.line) > band.low / 2)) {
            band = first;  // the bands so far were cleared for another result
        } else if (clear) {
            if (band.high >= radius + std::abs(band.line)) co_return claim(RITZ_CHECKED);
            band.low = band.high;
            const double range = band.low > crowded ? kFarRange : Band::kRange;
            band.high = std::clamp(1.01 * (radius + std::abs(band.line)), 4 * band.low,
                                   range * range * band.low);
        }
        band.line = first.line;
    }
    co_return Certificate(basis_.selected ? ""
                                          : "the search of the half-plane could not be completed");
}

#define RITZ_INSTANTIATE(T) \
    template Task<Certificate> Certifier<T>::by_bands(ArnoldiSearches<T> &, List<Complex>);
RITZ_EACH_SCALAR(RITZ_INSTANTIATE)

}  // namespace ritzpack
