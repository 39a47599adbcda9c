// The method "wave": its time step, its end time, and searches until a check finds nothing more.
#include <numbers>

#include "solvers/methods.hpp"
#include "solvers/wave.hpp"
#include "subspace/delivery.hpp"
#include "subspace/locking.hpp"
#include "transform/density.hpp"

namespace ritzpack {
namespace {

using std::numbers::pi;

constexpr Index kSketchSteps = 40;
constexpr Index kFewestTimeSteps = 16;
constexpr Index kMostTimeSteps = 200'000;
constexpr Index kPlanningProbes = 4;
constexpr Index kCountingProbes = 32;  // a count of m then has an error of about sqrt(m) / 2
constexpr int kMostRetreats = 8;       // from an unstable time step
constexpr int kMostFruitless = 5;

// The range of the recurrence. Frequencies are the roots of the eigenvalues, so it starts at 0,
// unless the spectrum starts below that or far above.
Range range_of(const Sketch &sketch, bool from_zero) {
    Range range = sketch.bounds();
    if (sketch.values[0] > 0 && (from_zero || range.low < range.high / 10)) range.low = 0;
    return range;
}

// A longer filter takes in fewer unwanted neighbours, but each Krylov step costs more. The product
// is least, and flat, where about as many are undecided as this allows.
bool is_sharp_enough(const Moments &moments, double from, double to) {
    constexpr double kFree = 56;  // a Krylov space needs some dozens of vectors in any case
    const double undecided = moments.undecided(from, to);
    const double all = moments.count(from - moments.blur(), to + moments.blur()).number;
    return undecided <= 3 * (all - undecided) + kFree;
}

// A multiple value on an end stays undecided for ever. A null space below the interval must not.
Index longest_filter(double from, double to) {
    const double steps = std::max(64 * pi / (to - from), from > 0 ? 8 * pi / from : 0);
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
    for (int halving = 0; halving < 50; ++halving) {
        const Range trial = up_to(keys.centre());
        const bool few = moments.count(all.angle(trial.low), all.angle(trial.high)).number < number;
        (few ? keys.low : keys.high) = keys.centre();
    }
    return up_to(keys.high);
}

template <Scalar T>
class Driver {
public:
    explicit Driver(Problem<T> &problem)
        : problem_(problem), settings_(problem.settings), found_(problem.found), filter_(problem) {}

    Task<> run() {
        if (!co_await bound_spectrum()) co_return;
        for (int retreats = 0;; ++retreats) {
            try {
                if (settings_.count_only) co_return co_await count();
                co_return co_await solve();
            } catch (const Unstable &unstable) {
                retreat(unstable.value, retreats);
            }
        }
    }

private:
    double in_time_units(double time) const {
        return time * std::sqrt(problem_.host.units.of_values());
    }

    Failure too_long_a_step(double largest) const {
        const double limit = 2 / std::sqrt(largest - spectrum_.low);
        return Failure(
            RITZ_BAD_ARGUMENT, R"("time-step" is )", in_time_units(settings_.time_step),
            ", which is unstable: it must be below 2 / (the highest frequency), which is at most ",
            in_time_units(limit), "; or leave it at auto");
    }

    Task<bool> bound_spectrum() {
        const bool offered = problem_.host.offers(RITZ_APPLY_B | RITZ_SOLVE_B);
        if (offered && !co_await filter_.chebyshev().regular().is_possible())
            throw Failure(RITZ_BAD_PROBLEM, "B is singular, and method wave solves with it; offer ",
                          "RITZ_FACTOR and RITZ_SOLVE, and use lanczos");
        problem_.b_is_definite = true;
        const std::function enough = [](const Sketch &so_far) {
            return so_far.values.size() >= kSketchSteps;
        };
        const Sketch sketch = co_await filter_.chebyshev().sketch(enough);
        if (sketch.values.empty())
            throw Failure(RITZ_BAD_PROBLEM, "the constraints allow no vector");
        const bool timed = settings_.time_step > 0 || settings_.weight == "host";
        spectrum_ = range_of(sketch, timed);
        if (settings_.time_step == 0) co_return true;
        const double usual = spectrum_.radius();
        spectrum_.high = spectrum_.low + std::pow(2 / settings_.time_step, 2);
        if (spectrum_.high < sketch.values.back()) throw too_long_a_step(sketch.values.back());
        demand(kEpsilon<T> * spectrum_.radius() < 1e-3 * usual,
               R"("time-step" is so short that rounding hides the motion; leave it at auto)");
        co_return true;
    }

    // The recurrence has met an eigenvalue beyond its range.
    void retreat(double value, int retreats) {
        if (retreats == kMostRetreats)
            throw Failure(RITZ_BAD_PROBLEM,
                          "the time steps of method wave grow however short they ",
                          "are; see that A is Hermitian, and that the solves with B are exact");
        if (value > spectrum_.high && settings_.time_step > 0) throw too_long_a_step(value);
        if (value > spectrum_.high)
            spectrum_.high = value + 0.05 * (value - spectrum_.low);
        else
            spectrum_.low -= 2 * (spectrum_.low - value);
        if (settings_.time_step > 0)
            spectrum_.high = spectrum_.low + std::pow(2 / settings_.time_step, 2);
        problem_.seeds = problem_.guards = 0;
    }

    Range interval() const {
        const Range ends = *settings_.interval;
        const auto margin = [&](double end) {
            return 2 * settings_.tol * std::abs(end) + 2 * found_.resolution;
        };
        return {std::isfinite(ends.low) ? ends.low - margin(ends.low) : ends.low,
                std::isfinite(ends.high) ? ends.high + margin(ends.high) : ends.high};
    }

    // The error adds, to that of the mean, a share of the values that the blur leaves undecided.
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
            found_.in_interval = {count.number, count.error + (last ? 3 : 1) * bias};
            if (last || bias <= std::max(count.error, 0.05)) co_return;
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
            const double blur = pi / double(steps);
            expected_ = Index(std::ceil(moments.count(from - blur, to + blur).number));
            if (settings_.interval) found_.in_interval = moments.count(from, to);
            if (settings_.interval && found_.count() == 0)
                co_await demand_memory(problem_, found_.in_interval, expected_ + basis_size());
            co_return co_await filter_.design(spectrum_, wanted, steps);
        }
    }

    Index block() const {
        const Index usual = settings_.block > 0 ? settings_.block : expected_ >= 100 ? 4 : 2;
        return settings_.basis > 0 ? std::clamp<Index>(settings_.basis / 6, 1, usual) : usual;
    }

    Index basis_size() const {
        const Index usual =
            settings_.subspace_iteration ? subspace_size() + 24 : 2 * expected_ + 16 * block() + 20;
        return std::min(settings_.basis > 0 ? settings_.basis - settings_.nev : usual,
                        problem_.host.order + 3 * block() + 6);
    }
    Index subspace_size() const { return expected_ * 3 / 2 + 8; }

    Index found_inside() const {
        return std::count_if(found_.pairs.begin(), found_.pairs.end(), [&](const Pair &pair) {
            return filter_.wanted().holds(pair.value.real());
        });
    }

    Task<> solve() {
        const auto nev = double(settings_.nev);
        for (double number = nev + 2 * std::sqrt(nev) + 2;; number *= 2) {
            co_await plan(number);
            if (!co_await search_range()) co_return;
            if (found_inside() >= settings_.nev || found_.count() == problem_.dimension()) break;
            if (number > 4 * double(problem_.host.order))
                co_return void(found_.obstacle = kNoMoreValues);
        }
        if (problem_.needs_check()) found_.completeness = RITZ_CHECKED;
        mark_cut_cluster(problem_, false);
    }

    Task<bool> search() {
        if (!settings_.subspace_iteration) return wave_krylov(problem_, filter_, block());
        const Index size =
            std::min({subspace_size(), basis_size(), problem_.dimension() - found_.count()});
        return wave_subspace(problem_, filter_, size);
    }

    // A search that adds nothing within the range has met too many values beside it, such as a null
    // space. A longer filter parts them from it.
    Task<bool> search_range() {
        for (int fruitless = 0; fruitless < kMostFruitless;) {
            found_.make_room(problem_.host, basis_size(), problem_.seeds, expected_);
            if (problem_.start.cols > 0) co_await adopt_start(problem_);
            found_.make_room(problem_.host, basis_size(), problem_.seeds, expected_);
            const Index before = found_inside();
            if (!co_await search()) break;
            if (!problem_.needs_check()) co_return true;
            if (found_.spare().cols < basis_size() / 2 + problem_.guards)
                found_.make_room(problem_.host, basis_size(), problem_.guards, expected_);
            if (co_await wave_check(problem_, filter_)) co_return true;
            fruitless = found_inside() > before ? 0 : fruitless + 1;
            if (fruitless >= 2 && settings_.end_time == 0)
                co_await filter_.design(spectrum_, filter_.wanted(), 2 * filter_.time_steps());
        }
        found_.obstacle = "the filter favours further values, which did not converge";
        if (settings_.end_time > 0) found_.obstacle += R"(; raise "end-time")";
        co_return false;
    }

    Problem<T> &problem_;
    const Settings &settings_;
    Eigenpairs<T> &found_;
    WaveFilter<T> filter_;
    Range spectrum_;
    Index expected_ = 0;  // eigenvalues that the filter favours
};

}  // namespace

template <Scalar T>
Task<> solve_by_wave(Problem<T> &problem) {
    Driver<T> driver(problem);
    co_await driver.run();
}

#define RITZ_INSTANTIATE(T) template Task<> solve_by_wave(Problem<T> &);
RITZ_EACH_SCALAR(RITZ_INSTANTIATE)

}  // namespace ritzpack
