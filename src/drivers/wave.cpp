// The method "wave": its time step, its end time, and searches until a check finds nothing more.
#include <numbers>

#include "basis/delivery.hpp"
#include "basis/locking.hpp"
#include "certify/certifier.hpp"
#include "drivers/drivers.hpp"
#include "methods/lanczos.hpp"
#include "methods/wave.hpp"
#include "transform/density.hpp"

namespace ritzpack {
namespace {

using std::numbers::pi;

constexpr Index kQuadratureSteps = 40;
constexpr Index kFewestTimeSteps = 16;
constexpr Index kMostTimeSteps = 200'000;
constexpr Index kPlanningProbes = 4;
constexpr Index kCountingProbes = 32;  // a count of m then has an error of about sqrt(m) / 2

constexpr Index kFreeVectors = 56;  // a Krylov space needs some dozens of vectors in any case
constexpr Index kMostPerPair = 4;
constexpr int kMostRetreats = 8;  // from an unstable time step
constexpr int kMostUnproductiveFilters = 5;

constexpr double kFarAboveZero = 10;  // a spectrum whose ends are within this ratio starts there
constexpr double kUndecidedPerDecided = 3;  // values under the flanks of a filter, and its top
constexpr double kFlanksPerInterval = 64;   // at most: a sharper filter separates nothing more
constexpr double kFlanksFromZero = 8;       // between a null space and the interval
constexpr int kHalvings = 50;               // of a range, which leave it at rounding
constexpr double kLeastMotion = 1e3;        // rounding errors that one time step must exceed
constexpr double kRetreat = 0.05;           // of the range, beyond a value that was met outside it
constexpr double kLeastCountError = 0.05;   // no count needs to be better
constexpr Index kManyForWideBlock = 100;    // values, from which dense work outweighs the steps

// The range of the recurrence. Frequencies are the roots of the eigenvalues, so it starts at 0,
// unless the spectrum starts below that or far above.
Range range_of(const Quadrature &quadrature, bool from_zero) {
    Range range = quadrature.bounds();
    if (quadrature.values[0] > 0 && (from_zero || range.low < range.high / kFarAboveZero))
        range.low = 0;
    return range;
}

// A longer filter takes in fewer unwanted neighbours, but each Krylov step costs more. The product
// is least, and flat, where about as many are undecided as this allows.
bool is_sharp_enough(const Moments &moments, double from, double to) {
    const double undecided = moments.undecided(from, to);
    const double all = moments.count(from - moments.smearing(), to + moments.smearing()).number;
    return undecided <= kUndecidedPerDecided * (all - undecided) + kFreeVectors;
}

// A multiple value on an end stays undecided for ever. A null space below the interval must not.
Index longest_filter(double from, double to) {
    const double steps =
        std::max(kFlanksPerInterval * pi / (to - from), from > 0 ? kFlanksFromZero * pi / from : 0);
    return Index(std::clamp<double>(steps, kFewestTimeSteps, kMostTimeSteps));
}

// Without an interval: the range of the most wanted values that holds about this many.
Range range_holding(const Moments &moments, const Wanted &wanted, double number) {
    const Range all = moments.range;
    const auto up_to = [&](double key) {
        const List<double> ends = wanted.boundary(key);
        if (wanted.which == Which::kLeft) return Range{-kInfinity, key};
        if (wanted.which == Which::kRight) return Range{-key, kInfinity};
        return ends.empty() ? Range{wanted.target.real(), wanted.target.real()}
                            : Range{ends[1], ends[0]};
    };
    Range keys{wanted.best_key(all.low, all.high),
               std::max(wanted.key(all.low), wanted.key(all.high))};
    for (int halving = 0; halving < kHalvings; ++halving) {
        const Range trial = up_to(keys.centre());
        const bool few = moments.count(all.angle(trial.low), all.angle(trial.high)).number < number;
        (few ? keys.low : keys.high) = keys.centre();
    }
    return up_to(keys.high);
}

template <Scalar T>
class Waves {
public:
    Waves(const Problem<T> &problem, Basis<T> &basis, Outcome &outcome)
        : problem_(problem),
          settings_(problem.settings),
          basis_(basis),
          outcome_(outcome),
          filter_(problem) {}

    Task<Certificate> run() {
        co_await bound_spectrum();
        for (int retreats = 0;; ++retreats) {
            try {
                if (!settings_.count_only) co_return co_await solve();
                co_await count();
                co_return Certificate();
            } catch (const Unstable &unstable) {
                retreat(unstable.value, retreats);
            }
        }
    }

private:
    double in_time_units(double time) const {
        return time * std::sqrt(problem_.pencil.units.of_values());
    }

    Failure too_long_a_step(double largest) const {
        const double limit = 2 / std::sqrt(largest - spectrum_.low);
        return Failure(
            RITZ_BAD_ARGUMENT, R"("time-step" is )", in_time_units(settings_.time_step),
            ", which is unstable: it must be below 2 / (the highest frequency), which is at most ",
            in_time_units(limit), "; or leave it at auto");
    }

    Task<> bound_spectrum() {
        const bool offered = problem_.host.offers(RITZ_APPLY_B | RITZ_SOLVE_B);
        if (offered && !co_await filter_.chebyshev().regular().is_possible())
            throw Failure(RITZ_BAD_PROBLEM, "B is singular, and method wave solves with it; offer ",
                          "RITZ_FACTOR and RITZ_SOLVE, and use lanczos");
        problem_.pencil.b_is_definite = true;
        const std::function enough = [](const Quadrature &so_far) {
            return so_far.values.size() >= kQuadratureSteps;
        };
        const Quadrature quadrature = co_await filter_.chebyshev().quadrature(enough);
        if (quadrature.values.empty())
            throw Failure(RITZ_BAD_PROBLEM, "the constraints allow no vector");
        const bool timed =
            settings_.time_step > 0 || settings_.weight == Weight::kHost || settings_.as_published;
        spectrum_ = range_of(quadrature, timed);
        if (settings_.time_step == 0) co_return;
        const double usual = spectrum_.radius();
        spectrum_.high = spectrum_.low + std::pow(2 / settings_.time_step, 2);
        if (spectrum_.high < quadrature.values.back())
            throw too_long_a_step(quadrature.values.back());
        demand(kLeastMotion * kEpsilon<T> * spectrum_.radius() < usual,
               R"("time-step" is so short that rounding hides the motion; leave it at auto)");
    }

    // The recurrence has met an eigenvalue beyond its range.
    void retreat(double value, int retreats) {
        if (retreats == kMostRetreats)
            throw Failure(RITZ_BAD_PROBLEM,
                          "the time steps of method wave grow however short they ",
                          "are; see that A is Hermitian, and that the solves with B are exact");
        if (value > spectrum_.high && settings_.time_step > 0) throw too_long_a_step(value);
        if (value > spectrum_.high)
            spectrum_.high = value + kRetreat * (value - spectrum_.low);
        else
            spectrum_.low -= 2 * (spectrum_.low - value);
        if (settings_.time_step > 0)
            spectrum_.high = spectrum_.low + std::pow(2 / settings_.time_step, 2);
    }

    Range interval() const {
        const Range ends = *settings_.interval;
        const auto margin = [&](double end) { return 2 * problem_.resolution().tolerance(end); };
        return {std::isfinite(ends.low) ? ends.low - margin(ends.low) : ends.low,
                std::isfinite(ends.high) ? ends.high + margin(ends.high) : ends.high};
    }

    // The error adds, to that of the mean, a share of the values that the smearing leaves
    // undecided.
    Task<> count() {
        const double from = spectrum_.angle(interval().low);
        const double to = spectrum_.angle(interval().high);
        Density<T> density(problem_, spectrum_, kCountingProbes);
        for (Index degree = 4 * kFewestTimeSteps;; degree += degree / 2) {
            co_await density.refine(degree);
            const Count count = density.moments().count(from, to);
            const double bias = density.moments().undecided(from, to) / 4;
            // An even spectrum needs a degree that grows with the root of the count.
            const double longest =
                double(longest_filter(from, to)) * (1 + std::sqrt(count.number) / 10);
            const bool last = double(degree) >= longest;
            outcome_.in_interval = {count.number, count.error + (last ? 3 : 1) * bias};
            if (last || bias <= std::max(count.error, kLeastCountError)) co_return;
            co_await problem_.host.finish_step();
        }
    }

    Task<> plan(double number) {
        Density<T> density(problem_, spectrum_, kPlanningProbes);
        const Moments &moments = density.moments();
        const double tau = std::sqrt(2 / spectrum_.radius());
        const auto given =
            Index(std::clamp<double>(std::ceil(settings_.end_time / tau), 2, 50 * kMostTimeSteps));
        for (Index steps = kFewestTimeSteps;; steps += steps / 5) {
            co_await density.refine(steps);
            const Range wanted =
                settings_.interval ? interval() : range_holding(moments, settings_.wanted, number);
            const double from = spectrum_.angle(wanted.low);
            const double to = spectrum_.angle(wanted.high);
            const bool timed = settings_.end_time > 0;
            const bool sharp =
                is_sharp_enough(moments, from, to) || steps >= longest_filter(from, to);
            if (!sharp && !(timed && steps >= given)) continue;
            if (timed) steps = given;
            const double smearing = pi / double(steps);
            expected_ = Index(std::ceil(moments.count(from - smearing, to + smearing).number));
            // More than a sharp filter takes in are copies of one value, and are not all wanted.
            is_crowded_ =
                !settings_.interval && expected_ > kMostPerPair * (settings_.nev + kFreeVectors);
            if (is_crowded_) expected_ = 2 * settings_.nev;
            if (settings_.interval) outcome_.in_interval = moments.count(from, to);
            if (settings_.interval && basis_.count() == 0)
                co_await demand_memory(problem_, outcome_.in_interval, expected_ + basis_size());
            co_return co_await design(wanted, steps);
        }
    }

    Task<> design(Range wanted, Index steps) {
        co_await filter_.design(spectrum_, wanted, steps);
        outcome_.filter = filter_.in_host_units();
    }

    Index block() const {
        const Index usual = settings_.block > 0              ? settings_.block
                            : expected_ >= kManyForWideBlock ? 4
                                                             : 2;
        return settings_.basis > 0 ? std::clamp<Index>(settings_.basis / 6, 1, usual) : usual;
    }

    Index basis_size() const {
        const Index usual =
            settings_.subspace_iteration ? subspace_size() + 24 : 2 * expected_ + 16 * block() + 20;
        return std::min(settings_.basis > 0 ? settings_.basis - settings_.nev : usual,
                        problem_.pencil.order + 3 * block() + 6);
    }
    Index subspace_size() const { return expected_ * 3 / 2 + 8; }

    Index found_inside() const { return count_within(basis_.pairs, filter_.wanted()); }

    // Without an interval, the range widens until it holds nev values. The first aims two standard
    // deviations of the count above that.
    Task<Certificate> solve() {
        const auto nev = double(settings_.nev);
        for (double number = nev + 2 * std::sqrt(nev) + 2;; number *= 2) {
            co_await plan(number);
            const Certificate certificate = co_await search_range();
            if (certificate.claims() || !certificate.obstacle.empty() ||
                found_inside() >= settings_.nev || basis_.count() == problem_.pencil.dimension())
                co_return certificate;
            if (number > 4 * double(problem_.pencil.order)) co_return Certificate(kNoMoreValues);
        }
    }

    Task<Search> search(Index seeds) {
        Goal goal;
        goal.seeds = seeds;
        goal.block = block();
        if (!settings_.subspace_iteration) return wave_krylov(problem_, basis_, filter_, goal);
        goal.block =
            std::min({subspace_size(), basis_size(), problem_.pencil.dimension() - basis_.count()});
        return wave_subspace(problem_, basis_, filter_, goal);
    }

    void make_room(Index kept) { basis_.make_room(problem_.pencil, basis_size(), kept, expected_); }

    // A filter cannot tell the copies of the last wanted value from a value just before them, and
    // they may
    // be too many to find. The plain Lanczos check can.
    Task<Certificate> check_up_to_edge(Certifier<T> &certifier) {
        const SearchFunction search = [&](Goal goal) {
            make_room(goal.seeds);
            return lanczos(problem_, basis_, filter_.chebyshev().regular(), goal);
        };
        co_return co_await certifier.by_search(search);
    }

    // A search that adds nothing within the range has met too many values beside it, such as a null
    // space. A longer filter parts them from it.
    Task<Certificate> search_range() {
        Certifier<T> certifier(problem_, basis_);
        make_room(0);
        Index seeds = 0;
        if (basis_.start.cols > 0) seeds = co_await adopt_start(problem_, basis_);
        for (int unproductive = 0; unproductive < kMostUnproductiveFilters;) {
            make_room(seeds);
            const Index before = found_inside();
            const Search result = co_await search(seeds);
            if (result.ending == Ending::kTooSlow) break;
            if (!needs_check(problem_, basis_)) co_return Certificate();

            if (is_crowded_ && basis_.count() >= settings_.nev)
                co_return co_await check_up_to_edge(certifier);
            if (basis_.spare().cols < basis_size() / 2 + result.guards) make_room(result.guards);
            const Certificate check = co_await certifier.by_filter(filter_, result.guards);
            if (check.finding == Finding::kNothing) co_return check;
            seeds = check.finding == Finding::kMissedValue;
            unproductive = found_inside() > before ? 0 : unproductive + 1;
            if (unproductive >= 2 && settings_.end_time == 0)
                co_await design(filter_.wanted(), 2 * filter_.time_steps());
        }
        co_return Certificate(sentence("the filter favours further values, which did not converge",
                                       settings_.end_time > 0 ? R"(; raise "end-time")" : ""));
    }

    const Problem<T> &problem_;
    const Settings &settings_;
    Basis<T> &basis_;
    Outcome &outcome_;
    WaveFilter<T> filter_;
    Range spectrum_;
    bool is_crowded_ = false;
    Index expected_ = 0;  // eigenvalues that the filter favours
};

}  // namespace

template <Scalar T>
Task<Certificate> solve_by_wave(const Problem<T> &problem, Basis<T> &basis, Outcome &outcome) {
    Waves<T> waves(problem, basis, outcome);
    co_return co_await waves.run();
}

#define RITZ_INSTANTIATE(T) \
    template Task<Certificate> solve_by_wave(const Problem<T> &, Basis<T> &, Outcome &);
RITZ_EACH_SCALAR(RITZ_INSTANTIATE)

}  // namespace ritzpack
