// Spectrum slicing (Grimes, Lewis and Simon, SIMAX 15, 1994): every eigenvalue of an interval, or
// very many of the smallest, by block Lanczos at one shift after another. Each factorisation both
// serves a search and counts what the searches before it have left. A search is deflated against
// the nearer finished pairs, which keeps a cluster orthogonal whatever slices it falls into.
// Memory: about 3.5 `batch` vectors, beside the result.
#include "solvers/completeness.hpp"
#include "solvers/lanczos.hpp"
#include "solvers/methods.hpp"
#include "solvers/tally.hpp"
#include "subspace/delivery.hpp"
#include "transform/shift_invert.hpp"

namespace ritzpack {
namespace {

constexpr int kMostPlacements = 6;  // of one shift, before any that has values before it will do
constexpr int kMostFailures = 60;   // in a row; bisection reaches any cluster in fewer

template <Scalar T>
class Slicer {
public:
    explicit Slicer(Problem<T> &problem)
        : problem_(problem),
          settings_(problem.settings),
          found_(problem.found),
          inverse_(problem),
          tally_(found_, problem.scale(), kEpsilon<T>),
          slice_(settings_.batch > 0 ? settings_.batch : kUsualSlice) {}

    // False if the host reports no inertia.
    Task<bool> run() {
        if (!co_await count_ends()) co_return false;
        if (settings_.count_only) co_return true;
        const Index total = settings_.interval ? tally_.total() : settings_.nev;
        expected_ = keeps_vectors(problem_) ? total + slice_ : std::min(total, slice_);
        slice_ = std::min(slice_, 2 * total + 2);
        if (settings_.basis > 0) slice_ = std::clamp<Index>(settings_.basis * 2 / 5, 2, slice_);
        if (settings_.interval)
            co_await demand_memory(
                problem_, found_.in_interval,
                std::min(expected_, total) + (total > 0 ? basis_size(total) : 0));
        found_.make_room(problem_.host, basis_size(total), 0, expected_);
        co_await adopt_start(problem_);
        co_await sweep();
        co_return true;
    }

private:
    // Beyond this there is no finite eigenvalue.
    double limit() const {
        const bool regular = problem_.b_is_regular() && !settings_.buckling;
        return problem_.far_value() / (regular ? kEpsilon<T> : 1);
    }

    // For buckling, the inertia counts the eigenvalues between the shift and 0.
    Index counted(Report report) const {
        return settings_.buckling && shift() < 0 ? -report.negative : report.negative;
    }
    double shift() const { return inverse_.shift().real(); }

    // Counts a little outside an end, so that a value on it is inside whatever the rounding.
    Task<bool> count_outside(double end, double side) {
        constexpr int kTries = 8;
        end = std::clamp(end, -limit(), limit());
        const double relative = settings_.count_only ? std::pow(kEpsilon<T>, 0.7)
                                                     : std::cbrt(kEpsilon<T>) + 2 * settings_.tol;
        double margin = reach_ * (relative * std::abs(end) + found_.resolution);
        for (int tries = 0; tries < kTries; ++tries, margin *= 20) {
            const Report report = co_await inverse_.factor(end + side * margin);
            if (report.singular && std::abs(end) == limit()) end /= 100, margin = 0;
            if (report.singular) continue;
            if (report.negative >= 0) tally_.record(shift(), counted(report));
            at_bottom_ = report.negative == 0 && !settings_.buckling;
            co_return report.negative >= 0;
        }
        throw singular_pencil();
    }

    Task<bool> count_ends() { return settings_.interval ? count_interval() : find_lowest(); }

    Task<bool> count_interval() {
        const Range ends = *settings_.interval;
        if (!co_await count_outside(ends.high, 1)) co_return false;
        end_ = shift();
        if (!at_bottom_ && ends.low < inverse_.origin() && ends.high > 0 && !settings_.buckling)
            co_await count_outside(inverse_.origin(), -1);
        if (!at_bottom_) co_await count_outside(ends.low, -1);
        found_.in_interval = {double(tally_.total()), 0};
        if (settings_.count_only) found_.completeness = RITZ_PROVED;
        co_return true;
    }

    Task<bool> find_lowest() {
        end_ = limit();
        if (!co_await count_outside(inverse_.origin(), -1)) co_return false;
        for (double step = problem_.scale() / 16; !at_bottom_; step *= 8) {
            if (step > limit()) co_return false;
            co_await count_outside(-step, -1);
        }
        co_return true;
    }

    Index block(Index count) const {
        Settings one_slice = settings_;
        one_slice.nev = std::min(count, slice_);
        return krylov_block(one_slice, true);
    }
    Index basis_size(Index count) const {
        const Index usual = std::min(count, slice_ * 5 / 4) * 9 / 4 + 8 * block(count) + 24;
        return std::min(settings_.basis > 0 ? settings_.basis : usual,
                        problem_.host.order + 3 * block(count) + 6);
    }

    Task<> sweep() {
        bool usable = at_bottom_;  // the factors in hand have not been searched in vain
        for (int failures = 0, placements = 0; failures < kMostFailures;) {
            found_.sort(Wanted(), found_.count());
            if (!co_await mend_counts()) break;
            if (!tally_.has(end_) && pairs() >= settings_.nev) {
                co_await close_behind_nev();
                usable = true;
            }
            if (tally_.frontier() == end_) co_return co_await conclude();
            co_await finish_far_pairs();
            if (problem_.out_of_steps()) break;

            const std::optional<Quota> quota = usable ? quota_at_shift(placements) : std::nullopt;
            if (quota) {
                usable = co_await search(*quota);
                failures = usable ? 0 : failures + 1;
                placements = 0;
            } else {
                co_await move_shift(failures > 0, placements++);
                failures += placements > kMostPlacements;
                usable = true;
            }
        }
        found_.obstacle = "the inertia shows that wanted eigenvalues are missing";
        found_.drop_first(tally_.locked_below(tally_.first()));
        co_await deliver(problem_, found_.count());
    }

    Index pairs() const {
        return found_.aside.size() + found_.count() - tally_.locked_below(tally_.first());
    }

    // How many values the search for the rest of this slice and the next ones has to find
    Index remaining() const {
        return tally_.has(end_) ? tally_.missing(end_) : settings_.nev - pairs();
    }

    // A search finds about as many values behind its shift as before it. Slices are made equal.
    double half_slice() const {
        const auto rest = double(remaining());
        return rest / std::ceil(rest / double(slice_) - 0.25 * (rest > double(slice_))) / 2;
    }

    // Counts that a locked value makes doubtful are dropped, or at an end taken again.
    Task<bool> mend_counts() {
        for (;;) {
            const std::optional<double> point = tally_.doubtful();
            if (!point && !tally_.has_surplus()) co_return true;
            if (!point && tally_.doubt_more()) continue;
            const bool low = point == tally_.first();
            if (!point || (low && !found_.aside.empty())) co_return false;
            tally_.forget(*point);
            if (!low && *point != end_) continue;
            reach_ *= 4;
            co_await count_outside(*point, low ? -1 : 1);
            if (!low) end_ = shift();
        }
    }

    Task<> close_behind_nev() {
        const Pair last = found_.pairs[found_.count() - 1 - (pairs() - settings_.nev)];
        if (tally_.frontier() > last.value.real()) {
            end_ = tally_.frontier();
        } else {
            co_await count_outside(last.value.real() + 2 * last.error, 1);
            end_ = shift();
        }
        tally_.forget_beyond(end_);
    }

    // What a search with the factors in hand should find, unless another shift would serve better.
    std::optional<Quota> quota_at_shift(int placements) const {
        if (!tally_.has(shift()) || shift() < tally_.frontier()) return {};
        const Range rest{tally_.frontier(), end_};
        const auto ahead = Index(half_slice());
        if (shift() == tally_.first())
            return at_bottom_ && pairs() == 0
                       ? std::optional(
                             Quota{rest, 4 * remaining() <= 3 * slice_ ? remaining() : slice_ / 2})
                       : std::nullopt;
        const Index missing = tally_.missing(shift());
        const bool patient = placements < kMostPlacements;
        if (tally_.has(end_) && 4 * remaining() <= 5 * slice_ && !tally_.is_wide(rest)) {
            const Index lopsided = std::max(missing, remaining() - missing);
            if (4 * lopsided <= 3 * slice_ || !patient) return Quota{rest, remaining()};
        }
        const bool fitting = 3 * missing >= ahead && 5 * missing <= 8 * ahead + 5;
        if (missing == 0 || (patient && !fitting && searched_ != shift() && !is_mending()))
            return {};
        return Quota{{rest.low, shift()}, missing};
    }

    // A few values were passed over, and no later shift would be nearer to them.
    bool is_mending() const {
        const Quota gap = tally_.first_gap();
        return gap.range.high < shift() && gap.range.high <= searched_ &&
               tally_.missing(shift()) <= slice_;
    }

    // After a failure the shift goes to the first values that are missing: where the search saw
    // them, or else to the middle of their gap.
    Task<> move_shift(bool failed, int placements) {
        const Quota gap = tally_.first_gap();
        double point = tally_.place(half_slice(), end_, placements);
        if (failed && placements == 0 && gap.missing > 0)
            point = gap.range.holds(seen_) && !tally_.has(seen_) ? seen_ : tally_.split(gap.range);
        if (!tally_.has(end_) && tally_.last() > end_ / 100) {
            co_await count_outside(end_, 1);
            end_ = shift();
            co_return;
        }
        note(co_await inverse_.factor_near(point));
        if (failed && placements == 0) searched_ = shift();
    }

    void note(Report report) {
        if (tally_.first() < shift() && shift() < end_) tally_.record(shift(), counted(report));
    }

    // Whether it locked any of the quota.
    Task<bool> search(Quota quota) {
        const auto within = [&] {
            return tally_.locked_below(quota.range.high) - tally_.locked_below(quota.range.low);
        };
        const Index before = within();
        const Index count = quota.range.high == shift() ? 2 * quota.missing : quota.missing;
        Goal goal;
        goal.wanted = {Which::kNear, shift()};
        goal.quota = quota;
        goal.count = std::min(count, slice_);
        goal.block = block(std::max<Index>(count, 4));
        goal.patience = 40 + 8 * goal.count / goal.block;
        goal.strict = std::exchange(problem_.seeds, 0) > 0;
        found_.make_room(problem_.host, basis_size(std::max<Index>(count, 4)), 0, expected_);
        goal.block = std::min(goal.block, found_.spare().cols / 3);
        const Search result = co_await lanczos(problem_, inverse_, goal);
        seen_ = kNaN;
        for (Index i = result.estimates.size() / 2; i >= 0 && !result.estimates.empty(); --i)
            if (std::isnan(seen_) && quota.range.holds(result.estimates[i].real()))
                seen_ = result.estimates[i].real();
        const bool fruitful = within() > before;
        if (inverse_.too_close()) note(co_await inverse_.step_aside());
        searched_ = shift();
        co_return result.ending != Ending::kImpatient &&fruitful;
    }

    Task<> finish_far_pairs() {
        const Index count = tally_.finishable(std::max<Index>(slice_ / 6, 1), settings_.tol);
        if (count == 0) co_return;
        const Index strays = tally_.locked_below(tally_.first());
        tally_.finish(count);
        found_.drop_first(strays);
        co_await deliver(problem_, count - strays);
    }

    Task<> conclude() {
        found_.drop_first(tally_.locked_below(tally_.first()));
        found_.pairs.resize(tally_.locked_below(end_));
        const Index wanted = settings_.nev - found_.aside.size();
        if (settings_.nev > 0 && wanted > found_.count()) found_.obstacle = kNoMoreValues;
        if (settings_.nev > 0) mark_cut_cluster(problem_, false);
        found_.completeness = RITZ_PROVED;
        co_await deliver(problem_, found_.count());
    }

    Problem<T> &problem_;
    const Settings &settings_;
    Eigenpairs<T> &found_;
    ShiftInvert<T> inverse_;
    Tally tally_;
    Index slice_;
    Index expected_ = 0;            // of pairs in memory at once
    double end_ = 0;                // of the sweep; it has no count until nev pairs are locked
    double reach_ = 1;              // times the usual margin outside an end
    bool at_bottom_ = false;        // no eigenvalue lies below the last count at an end
    double searched_ = -kInfinity;  // the last shift that was meant for a search
    double seen_ = kNaN;            // a value that the last search estimated, and left
};

// A host without inertia has one shift in the middle, and searches until a check finds no more.
template <Scalar T>
Task<> gather_around_centre(Problem<T> &problem) {
    Settings &settings = problem.settings;
    const Range ends = *settings.interval;
    demand(!settings.count_only && std::isfinite(ends.radius()),
           settings.count_only ? "a count" : "an infinite end",
           " needs the inertia; call ritz_report_inertia, or use method wave");
    ShiftInvert<T> inverse(problem);
    settings.wanted = {Which::kNear, settings.shift.value_or(ends.centre()).real()};
    co_await inverse.factor_near(settings.wanted.target);
    const auto make_room = [&] {
        const Index usual = settings.basis > 0 ? settings.basis : 100 + problem.found.count();
        problem.found.make_room(problem.host, std::min(usual, problem.host.order + 30),
                                problem.seeds, 0);
    };
    make_room();
    co_await adopt_start(problem);
    bool fruitful = true;
    const auto search = [&](Goal goal) -> Task<Search> {
        make_room();
        if (fruitful)
            goal.block = std::min<Index>(settings.block > 0 ? settings.block : 4,
                                         problem.found.spare().cols / 3);
        const Search result = co_await lanczos(problem, inverse, goal);
        if (inverse.too_close()) co_await inverse.step_aside();
        fruitful = false;
        co_return result;
    };
    co_await check_completeness(problem, search);
    if (problem.found.completeness == RITZ_UNKNOWN && problem.found.obstacle.empty())
        problem.found.obstacle = "the check could not tell whether the interval holds more";
}

}  // namespace

template <Scalar T>
Task<bool> solve_in_slices(Problem<T> &problem) {
    if (problem.host.offers(RITZ_FACTOR)) {
        Slicer<T> slicer(problem);
        if (co_await slicer.run()) co_return true;
    }
    if (problem.settings.interval) co_await gather_around_centre(problem);
    co_return problem.settings.interval.has_value();
}

#define RITZ_INSTANTIATE(T) template Task<bool> solve_in_slices(Problem<T> &);
RITZ_EACH_SCALAR(RITZ_INSTANTIATE)

}  // namespace ritzpack
