// Spectrum slicing (Grimes, Lewis and Simon, SIMAX 15, 1994): every eigenvalue of an interval, or
// very many of the smallest, by block Lanczos at one shift after another. Each factorisation both
// serves a search and counts what the searches before it have left. A search is deflated against
// the nearer finished pairs, which keeps a cluster orthogonal whatever slices it falls into.
// Memory: about 3.5 `batch` vectors, beside the result.
#include "basis/delivery.hpp"
#include "drivers/end_counts.hpp"
#include "drivers/lanczos_searches.hpp"
#include "drivers/slice_plan.hpp"
#include "methods/lanczos.hpp"

namespace ritzpack {
namespace {

constexpr int kMostPlacements = 6;  // of one shift, before any that has values before it will do
constexpr int kMostFailures = 60;   // in a row; bisection reaches any cluster in fewer

// A shift finds about half a slice on each side. These are shares of a slice.
constexpr double kMostOnOneSide = 0.75;
constexpr double kLongestLastSlice = 1.25;  // one long slice costs less than two short ones
constexpr double kStillDeflated = 1.0 / 6;  // behind the frontier, where the next search reaches

// A shift is kept if the values before it are between these shares of what was aimed at, give or
// take one. Otherwise the search would lose more than a factorisation costs.
constexpr double kLeastFit = 1.0 / 3, kMostFit = 1.6;

// A given basis holds, per pair of a slice, this much more than usual: the spare blocks.
constexpr double kSparePerPair = 0.25;

// The sizes of a slice, and of the search for it.
class SliceSize {
public:
    SliceSize(const Settings &settings, Index order, Index total)
        : settings_(settings),
          order_(order),
          pairs_(std::min(settings.batch > 0 ? settings.batch : kUsualSlice, 2 * total + 2)) {
        if (settings.basis > 0)
            pairs_ = std::clamp<Index>(
                Index(double(settings.basis) / (kVectorsPerPair + kSparePerPair)), 2, pairs_);
    }

    Index pairs() const { return pairs_; }
    bool holds(Index count, double share) const { return double(count) <= share * double(pairs_); }

    // Of a slice, if this many remain and all slices are to be equal.
    double half(Index remaining) const {
        const double slices = double(remaining) / double(pairs_);
        return double(remaining) / std::ceil(slices > 1 ? slices + 1 - kLongestLastSlice : slices) /
               2;
    }

    Index block(Index count) const {
        Settings one_slice = settings_;
        one_slice.nev = std::min(count, pairs_);
        return krylov_block(one_slice, true);
    }

    Index basis(Index count) const {
        const Index found = std::min(count, Index(kLongestLastSlice * double(pairs_)));
        const Index usual =
            Index(kVectorsPerPair * double(found)) + kSpareBlocks * block(count) + kSpareVectors;
        return std::min(settings_.basis > 0 ? settings_.basis : usual,
                        order_ + 3 * block(count) + 6);
    }

private:
    // With these, most searches end without a restart.
    static constexpr double kVectorsPerPair = 2.25;
    static constexpr Index kSpareBlocks = 8, kSpareVectors = 24;

    const Settings &settings_;
    Index order_;
    Index pairs_;
};

template <Scalar T>
class Sweep {
public:
    Sweep(const Problem<T> &problem, Basis<T> &basis, SlicePlan &plan, EndCounts<T> &ends,
          Index total)
        : problem_(problem),
          settings_(problem.settings),
          basis_(basis),
          plan_(plan),
          counts_(plan.counts),
          ends_(ends),
          inverse_(ends.inverse),
          slice_(settings_, problem.pencil.order, total),
          total_(total),
          expected_(keeps_vectors(problem) ? total + slice_.pairs()
                                           : std::min(total, slice_.pairs())) {}

    Index vectors_needed() const {
        return std::min(expected_, total_) + (total_ > 0 ? slice_.basis(total_) : 0);
    }

    Task<Certificate> run() {
        basis_.make_room(problem_.pencil, slice_.basis(total_), 0, expected_);
        has_failed_ = co_await adopt_start(problem_, basis_) > 0;
        bool usable = ends_.is_at_bottom();  // the factors in hand have not been searched in vain
        for (int failures = 0, placements = 0; failures < kMostFailures;) {
            basis_.sort(Wanted(), basis_.count());
            if (!co_await mend_counts()) break;
            if (!counts_.has(end()) && pairs() >= settings_.nev) {
                co_await ends_.close_behind(
                    basis_.pairs[basis_.count() - 1 - (pairs() - settings_.nev)]);
                usable = true;
            }
            if (counts_.frontier() == end()) co_return co_await conclude();
            co_await deliver_far_pairs();
            if (problem_.out_of_steps()) break;

            const std::optional<Deficit> deficit =
                usable ? deficit_at_shift(placements) : std::nullopt;
            if (deficit) {
                usable = co_await search(*deficit);
                failures = usable ? 0 : failures + 1;
                placements = 0;
            } else {
                co_await move_shift(failures > 0, placements++);
                failures += placements > kMostPlacements;
                usable = true;
            }
        }
        basis_.drop_first(strays());
        co_await deliver(problem_, basis_, basis_.count());
        co_return Certificate(kMissingValues);
    }

private:
    double shift() const { return inverse_.shift().real(); }
    double end() const { return ends_.upper(); }
    Index strays() const { return counts_.locked_below(counts_.first()); }  // finished, or unwanted
    Index pairs() const { return basis_.aside.size() + basis_.count() - strays(); }
    Index remaining() const {
        return counts_.has(end()) ? counts_.missing(end()) : settings_.nev - pairs();
    }

    // Counts that a locked value makes doubtful are dropped, or at an end taken again.
    Task<bool> mend_counts() {
        for (; counts_.can_count(); counts_.widen_margin()) {
            while (const std::optional<double> point = counts_.doubtful(counts_.margin)) {
                const bool lower = *point == counts_.first();
                if (lower && !basis_.aside.empty()) co_return false;
                counts_.forget(*point);
                if (lower || *point == end())
                    co_await ends_.count_further_out(*point, lower ? -1 : 1);
            }
            if (!counts_.has_surplus()) co_return true;
        }
        co_return false;
    }

    // What a search with the factors in hand should find, unless another shift would serve better.
    std::optional<Deficit> deficit_at_shift(int placements) const {
        if (!counts_.has(shift()) || shift() < counts_.frontier()) return {};
        const Range rest{counts_.frontier(), end()};
        if (shift() == counts_.first()) {  // it sees to one side only, and only from the bottom
            if (!ends_.is_at_bottom() || pairs() > 0) return {};
            return Deficit{
                rest, slice_.holds(remaining(), kMostOnOneSide) ? remaining() : slice_.pairs() / 2};
        }

        const Index missing = counts_.missing(shift());
        const bool choosy = placements < kMostPlacements;
        const bool is_last = counts_.has(end()) && slice_.holds(remaining(), kLongestLastSlice) &&
                             !plan_.is_wide(rest);
        if (is_last &&
            (!choosy || slice_.holds(std::max(missing, remaining() - missing), kMostOnOneSide)))
            return Deficit{rest, remaining()};

        const double aim = std::floor(slice_.half(remaining()));
        const bool fits =
            kLeastFit * aim <= double(missing) && double(missing) <= kMostFit * aim + 1;
        if (missing == 0 || (choosy && !fits && searched_ != shift() && !is_fetching())) return {};
        return Deficit{{rest.low, shift()}, missing};
    }

    // A few values were passed over, and no later shift would be nearer to them.
    bool is_fetching() const {
        const double passed = plan_.first_gap().range.high;
        return passed < shift() && passed <= searched_ && slice_.holds(counts_.missing(shift()), 1);
    }

    // After a failure the shift goes to the first values that are missing: where the search saw
    // them, or else to the middle of their gap.
    Task<> move_shift(bool failed, int placements) {
        if (ends_.has_reached_limit()) co_return co_await ends_.count_limit();
        const Deficit gap = plan_.first_gap();
        const bool retries = failed && placements == 0;
        double point = plan_.place(slice_.half(remaining()), end(), placements);
        if (retries && gap.missing > 0)
            point = gap.range.holds(seen_) && !counts_.has(seen_) ? seen_ : plan_.split(gap.range);
        note(co_await inverse_.factor_near(point));
        if (retries) searched_ = shift();
    }

    void note(Report report) {
        if (counts_.first() < shift() && shift() < end())
            counts_.record(shift(), inverse_.count_below(report));
    }

    // Returns whether it locked any of the deficit, in good time.
    Task<bool> search(Deficit deficit) {
        constexpr Index kFewestToSize = 4;  // a lone missing value may have copies
        const Index before = count_within(basis_.pairs, deficit.range);
        const Index count = deficit.range.high == shift() ? 2 * deficit.missing : deficit.missing;
        const Index block = slice_.block(std::max(count, kFewestToSize));
        basis_.make_room(problem_.pencil, slice_.basis(std::max(count, kFewestToSize)), 0,
                         expected_);

        Goal goal = goal_of({Which::kNear, shift()});
        goal.deficit = deficit;
        goal.count = std::min(count, slice_.pairs());
        goal.block = std::min(block, basis_.spare().cols / 3);
        goal.step_limit = steps_at_one_shift(goal.count, block);
        goal.strict = has_failed_;
        const Search result = co_await lanczos(problem_, basis_, inverse_, goal);

        has_failed_ = result.seeds > 0;
        seen_ = middle_estimate(result.estimates, deficit.range);
        if (inverse_.too_close(basis_.pairs)) note(co_await inverse_.step_aside());
        searched_ = shift();
        co_return result.ending !=
            Ending::kTooSlow &&count_within(basis_.pairs, deficit.range) > before;
    }

    static double middle_estimate(const List<Complex> &estimates, Range range) {
        for (Index i = estimates.size() / 2; i >= 0 && !estimates.empty(); --i)
            if (range.holds(estimates[i].real())) return estimates[i].real();
        return kNaN;
    }

    Task<> deliver_far_pairs() {
        const Index spared = std::max<Index>(Index(kStillDeflated * double(slice_.pairs())), 1);
        const Index count = plan_.finishable(spared, settings_.tol), below = strays();
        if (count == 0) co_return;
        plan_.finish(count);
        basis_.drop_first(below);
        co_await deliver(problem_, basis_, count - below, 0, counts_.first());
    }

    Task<Certificate> conclude() {
        basis_.drop_first(strays());
        basis_.pairs.resize(counts_.locked_below(end()));
        const Certificate proof = Certifier<T>(problem_, basis_).by_sweep(counts_, end());
        const double reach = settings_.interval ? settings_.interval->high : end();
        co_await deliver(problem_, basis_, basis_.count(), 0, proof.claims() ? reach : kNaN);
        co_return proof;
    }

    const Problem<T> &problem_;
    const Settings &settings_;
    Basis<T> &basis_;
    SlicePlan &plan_;
    InertiaCounts &counts_;
    EndCounts<T> &ends_;
    ShiftInvert<T> &inverse_;
    const SliceSize slice_;
    const Index total_;
    const Index expected_;          // of pairs in memory at once
    bool has_failed_ = false;       // candidates of the last search failed their true residuals
    double searched_ = -kInfinity;  // the last shift that was meant for a search
    double seen_ = kNaN;            // a value that the last search estimated, and left
};

}  // namespace

template <Scalar T>
Task<std::optional<Certificate>> lanczos_in_slices(const Problem<T> &problem, Basis<T> &basis,
                                                   Outcome &outcome) {
    const Settings &settings = problem.settings;
    SlicePlan plan(basis.pairs, problem.resolution());
    EndCounts<T> ends(problem, plan.counts);
    if (!co_await ends.count()) co_return std::nullopt;

    const InertiaCounts &counts = plan.counts;
    const Index total =
        settings.interval ? counts.at(counts.last()) - counts.at(counts.first()) : settings.nev;
    if (settings.interval) outcome.in_interval = {double(total), 0};
    if (settings.count_only) co_return Certifier<T>(problem, basis).by_sweep(counts, ends.upper());

    Sweep<T> sweep(problem, basis, plan, ends, total);
    if (settings.interval)
        co_await demand_memory(problem, outcome.in_interval, sweep.vectors_needed());
    co_return co_await sweep.run();
}

// NOLINTBEGIN(bugprone-macro-parentheses): the argument is a type
#define RITZ_INSTANTIATE(T)                                                                     \
    template Task<std::optional<Certificate>> lanczos_in_slices(const Problem<T> &, Basis<T> &, \
                                                                Outcome &);
// NOLINTEND(bugprone-macro-parentheses)
RITZ_EACH_SCALAR(RITZ_INSTANTIATE)

}  // namespace ritzpack
