// Cayley transform Arnoldi: Lehoucq and Scott, RAL-TR-97-058, section 6. The numbers in the
// comments are the steps of its outline. For the rightmost values, left and right change places.
// Memory: as arnoldi.
#include "solvers/cayley.hpp"

#include "solvers/methods.hpp"
#include "transform/cayley.hpp"

namespace ritzpack {
namespace {

constexpr Index kStartSteps = 30;  // the paper's r, unless "basis" sets it
constexpr int kMostPoles = 12;
constexpr double kPoleSlack = 3;  // a pole within this factor of the best distance is left alone

struct Parameters {
    double line = 0;      // (pole + zero) / 2
    double distance = 0;  // of the pole from the line
    Index count = 0;      // of the estimates that are wanted, and so lie left of the line
};

// Step 9(a): the line passes through value s + 1. A value at distance d from the line's foot gets
// the largest |theta| from a pole at that distance, and the farthest one needs it most.
template <Scalar T>
Parameters choose(const Problem<T> &problem, const List<Complex> &estimates) {
    const Wanted &wanted = problem.settings.wanted;
    List<Complex> values;
    for (const Pair &pair : problem.found.pairs) values.push_back(pair.value);
    values.insert(values.end(), estimates.begin(), estimates.end());
    const List<Index> order =
        order_by(values.size(), [&](Index i) { return wanted.key(values[i]); });
    Index s = std::min(problem.settings.nev, order.size());
    if (s == 0) return {0, problem.scale(), 0};
    while (s < order.size() && values[order[s]] == std::conj(values[order[s - 1]])) ++s;

    Parameters best;
    best.line = values[order[std::min(s, order.size() - 1)]].real();
    best.distance = std::sqrt(kEpsilon<T>) * 100 * (std::abs(best.line) + problem.scale());
    for (Index i = 0; i < s; ++i) {
        if (order[i] < problem.found.count()) continue;
        const Complex offset = values[order[i]] - best.line;
        best.distance = std::max({best.distance, std::abs(offset), 1.5 * std::abs(offset.real())});
        ++best.count;
    }
    if (best.count == 0)  // the next value is looked at, in case it hides others
        best.distance = std::max({best.distance, std::abs(values[order[0]] - best.line) * 1.5,
                                  std::abs(values[order[std::min(s, order.size() - 1)]].imag())});
    return best;
}

// The real part of a rough estimate far up the line is too uncertain to call it unwanted. So the
// first pole stands back far enough to see those too.
double height_of_doubt(const List<Complex> &estimates, double line) {
    constexpr double kSteep = 4;
    double height = 0;
    for (Complex value : estimates)
        if (std::abs(value.imag()) > kSteep * std::abs(value.real() - line))
            height = std::max(height, std::abs(value.imag()));
    return height;
}

bool serves(const Parameters &present, const Parameters &best) {
    return std::abs(std::log(present.distance / best.distance)) <= std::log(kPoleSlack) &&
           std::abs(present.line - best.line) <= best.distance / kPoleSlack;
}

}  // namespace

template <Scalar T>
Task<> cayley(Searcher<T> &searcher, Complex shift) {
    Problem<T> &problem = searcher.problem;
    const Settings &settings = problem.settings;
    ShiftInvert<T> &inverse = searcher.inverse;
    const double side = settings.wanted.which == Which::kLeft ? 1 : -1;

    // 1-6: one Arnoldi reduction for shift-invert sketches the spectrum.
    co_await inverse.factor_near(kIsComplex<T> ? shift : shift.real());
    Goal start;
    start.wanted = {Which::kNear, shift, !kIsComplex<T>};
    start.sketch = true;
    start.count = searcher.cycle();
    start.patience = settings.basis > 0 ? settings.basis : kStartSteps + settings.nev;
    Search sketch;
    do {  // values on the shift hide the others, so they are locked first
        sketch = co_await searcher.search(inverse, start);
    } while (sketch.fruitful && sketch.ending != Ending::kImpatient && !searcher.has_all());
    List<Complex> estimates = sketch.others;

    Cayley<T> transform(problem, inverse);
    if (settings.transform == "modified-cayley") co_await transform.modify();
    Parameters present;
    for (int poles = 0; poles < kMostPoles + settings.nev && !problem.out_of_steps(); ++poles) {
        // Section 6.3: an estimate left of a converged value is a missed value, and is wanted next.
        const Parameters best = choose(problem, estimates);
        if (best.count == 0 && searcher.has_all() && poles > 0) break;
        if (poles == 0 || !serves(present, best)) {  // 9(a), 9(b)
            present = best;
            if (poles == 0)
                present.distance = std::max(best.distance, height_of_doubt(estimates, best.line));
            co_await inverse.factor_near(best.line - side * present.distance);
        }
        transform.place_zero(best.line);

        Goal goal;  // 9(c)-(f), 10, 11
        goal.wanted = settings.wanted;
        goal.band = Band{best.line, side, 0, Band::kRange * present.distance};
        goal.count = std::max({best.count, settings.nev - problem.found.count(), Index(1)});
        goal.patience = 6 * searcher.cycle();
        goal.outdated = [&](const List<Complex> &latest) {
            return 2 * poles < kMostPoles && !serves(present, choose(problem, latest));
        };
        const Search result = co_await searcher.search(transform, goal);
        estimates = result.others;
        if (result.ending == Ending::kExhausted && !result.fruitful) break;
        if (result.ending != Ending::kImpatient || result.fruitful || result.estimates.empty())
            continue;
        searcher.enlarge();
        if (!problem.host.offers(RITZ_COMPLEX_SHIFT) && !kIsComplex<T>) continue;
        const Search closer = co_await searcher.zoom(result.estimates[0], goal.count);
        if (closer.fruitful) estimates = closer.others;
        present.distance = 0;
    }
    co_await searcher.check_half_plane(std::move(estimates));
}

template <Scalar T>
Task<> solve_by_cayley(Problem<T> &problem) {
    Searcher<T> searcher(problem);
    co_await searcher.regular.is_possible();
    co_await searcher.begin();
    co_await cayley(searcher, problem.settings.shift.value_or(0));
}

#define RITZ_INSTANTIATE(T)                         \
    template Task<> cayley(Searcher<T> &, Complex); \
    template Task<> solve_by_cayley(Problem<T> &);
RITZ_EACH_SCALAR(RITZ_INSTANTIATE)

}  // namespace ritzpack
