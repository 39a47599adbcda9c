// Lanczos with shift-invert: where the shifts go. One search and one inertia count usually do; the
// rest is for when they do not.
#include "drivers/lanczos_searches.hpp"
#include "drivers/proof_plan.hpp"
#include "transform/shift_invert.hpp"
#include "vectors/kernels.hpp"

namespace ritzpack {
namespace {

constexpr Index kBriefSteps = 20;     // of products, which place an end of the spectrum roughly
constexpr double kJustBeyond = 1e-3;  // of a value or its error: near, but not on it
constexpr double kClearOfZero = 100;  // times the shift that stands in for 0, if the value is 0

template <Scalar T>
class Shifts {
public:
    explicit Shifts(LanczosSearches<T> &searches)
        : searches_(searches),
          problem_(searches.problem),
          settings_(problem_.settings),
          basis_(searches.basis),
          inverse_(problem_),
          plan_(settings_, basis_.pairs, problem_.pencil.dimension(), problem_.resolution(),
                horizon()) {}

    Task<Certificate> run() {
        const Wanted &wanted = settings_.wanted;
        if (co_await gather_below_one_shift()) co_return co_await certify(inverse_);
        const bool among_wanted = co_await place_first_shift();
        if (wanted.is_one_sided() && !has_counts_) co_return Certificate();
        if (!among_wanted && is_free() && co_await searches_.regular.is_possible()) {
            if (co_await gather_by_products()) co_return co_await certify(searches_.regular);
            co_await shift_to_end();
            // One shift cannot serve both ends.
            if (!has_counts_ && wanted.which == Which::kOuter)
                co_return co_await searches_.finish_with(searches_.regular);
        } else if (!is_factored_) {
            co_await factor_near(origin());
            demand(has_counts_, "lanczos cannot tell where this end of the spectrum lies; ",
                   R"(report the inertia, offer RITZ_SOLVE_B, or set "shift" beyond it)");
        }

        // With counts, any values near the shift are a step forward. Without, only the wanted are.
        const bool nearest = has_counts_ && wanted.which != Which::kNear && !wanted.is_one_sided();
        basis_.selected &= among_wanted || !nearest;
        const Goal goal = goal_of(nearest ? Wanted{Which::kNear, inverse_.shift()} : wanted,
                                  has_counts_ ? step_limit(settings_.nev, true) : kEndless);
        co_await searches_.gather(search_, goal);
        // Round a target, bisection would have to work into the cluster from both sides.
        if (searches_.last.ending == Ending::kTooSlow && wanted.which == Which::kNear &&
            searches_.lengthen())
            co_await searches_.gather(search_, goal);
        if (has_counts_) co_await count_around(searches_.last);
        co_return co_await certify(inverse_);
    }

private:
    bool is_free() const { return !settings_.shift && problem_.host.offers(RITZ_FACTOR); }
    double origin() const { return settings_.buckling ? 0 : inverse_.origin(); }
    Index step_limit(Index pairs, bool solves) const {
        return steps_at_one_shift(pairs, krylov_block(settings_, solves));
    }

    // Only a definite B without a projector tells in advance where the counts end.
    double horizon() const {
        const bool open = settings_.buckling || problem_.host.offers(RITZ_PROJECT);
        return open ? problem_.resolution().far_value() : problem_.resolution().infinity();
    }

    void note(Report report) {
        is_factored_ = true;
        has_counts_ = report.negative >= 0;
        demand(has_counts_ || !settings_.proof, kProofNeedsInertia);
        if (has_counts_) plan_.record(inverse_.shift().real(), inverse_.count_below(report));
    }

    Task<Report> factor_near(Complex shift) {
        const Report report = co_await inverse_.factor_near(shift);
        note(report);
        co_return report;
    }

    Task<Search> search(Goal goal) {
        goal.is_counted = has_counts_;
        const Search result = co_await searches_.search(inverse_, goal);
        if (inverse_.too_close(basis_.pairs)) note(co_await inverse_.step_aside());
        co_return result;
    }

    // The Ritz values of start vectors bound the lowest values from above. If they are close, a
    // shift just beyond the last serves the search, and its count is the proof. Only a host
    // that counts is sure to factor there. Returns whether there was such a search.
    Task<bool> gather_below_one_shift() {
        constexpr double kShareOfSpacing = 0.3;
        constexpr double kSmooth = 0.05;  // of the scale; random vectors have about all of it
        const List<double> &bounds = searches_.start_values;
        const Index nev = settings_.nev;
        if (!is_free() || settings_.wanted.which != Which::kLeft || settings_.buckling ||
            !settings_.completeness || !settings_.reports_inertia || bounds.size() < nev ||
            basis_.count() + searches_.last.seeds < nev || searches_.has_all())
            co_return false;
        const double edge = bounds[nev - 1], size = std::max(std::abs(edge), std::abs(bounds[0]));
        if (size > kSmooth * problem_.pencil.scale() || size < -kClearOfZero * origin())
            co_return false;
        const double spacing = std::max(edge - bounds[0], kJustBeyond * size) / double(nev);
        const Report report = co_await factor_near(edge + kShareOfSpacing * spacing);
        const Index below = inverse_.count_below(report);
        if (!has_counts_ || below < nev || below > searches_.most_locked()) co_return false;
        Goal goal = goal_of(settings_.wanted, step_limit(below, true));
        goal.count = below - basis_.count();
        goal.seeds = searches_.last.seeds;
        const Search result = co_await search(goal);
        basis_.selected &= result.seeds == 0 && !result.strayed;
        co_return true;
    }

    // Returns whether it lies where the wanted values are. It waits if nothing tells where that is.
    Task<bool> place_first_shift() {
        const Wanted &wanted = settings_.wanted;
        const bool near = wanted.which == Which::kNear || wanted.is_one_sided();
        const bool lowest = wanted.which == Which::kLeft && !settings_.buckling;
        if (!near && !lowest && is_free()) co_return false;
        const Complex usual = is_free() && wanted.target == 0.0 ? origin() : wanted.target;
        const Report report = co_await factor_near(settings_.shift.value_or(usual));
        co_return near || (lowest && report.negative == 0);
    }

    // An end of the spectrum is first sought with products. Returns whether that was enough.
    Task<bool> gather_by_products() {
        const bool brief =
            settings_.transform == Transformation::kShiftInvert || (is_factored_ && !has_counts_);
        const Goal goal =
            goal_of(settings_.wanted, brief ? kBriefSteps : step_limit(settings_.nev, false));
        co_await searches_.gather(searches_.with(searches_.regular), goal);
        co_return searches_.last.estimates.empty() && searches_.has_all();
    }

    // If not, it has at least shown where the end lies.
    Task<> shift_to_end() {
        const Search &slow = searches_.last;
        const double end = slow.estimates.empty() ? 0 : slow.estimates[0].real();
        if (is_factored_ && !has_counts_ && basis_.count() == 0 && end > inverse_.shift().real())
            co_return;
        const Wanted &wanted = settings_.wanted;
        const double step = slow.errors.empty() ? 0 : slow.errors[0];
        co_await factor_near(wanted.key(end + step) < wanted.key(end - step) ? end + step
                                                                             : end - step);
    }

    // The estimates of a slow search tell the proof roughly where to look.
    Task<> count_around(const Search &slow) {
        if (slow.estimates.empty() || problem_.out_of_steps()) co_return;
        const double first = slow.estimates[0].real();
        const double toward = inverse_.shift().real() - first;
        co_await factor_near(first +
                             std::copysign(std::min(slow.errors[0], std::abs(toward) / 2), toward));
        co_await factor_near(slow.estimates.back().real() -
                             kJustBeyond * std::copysign(slow.errors.back(), toward));
    }

    Task<Certificate> certify(Transform<T> &transform) {
        if (has_counts_ || !transform.inverts()) {
            if (searches_.needs_no_check()) co_return Certificate();
            const Certificate proof = co_await prove();
            if (proof.claims() || !proof.obstacle.empty() || settings_.wanted.is_one_sided())
                co_return proof;
        }
        if (transform.inverts()) co_return co_await check_by_solves();
        co_return co_await searches_.check(transform);
    }

    // Counts, and fetches what the counts miss, for as long as they can settle the matter.
    Task<Certificate> prove() {
        for (;;) {
            plan_.ignore_below(problem_.pencil.noise_below);
            const Edge edge = edge_of(problem_, basis_);
            const Move move = plan_.next_move(edge);
            if (move.kind == Move::kGiveUp) co_return Certificate();
            if (move.kind == Move::kFinish)
                co_return searches_.certifier.by_inertia(plan_.counts());
            if (problem_.out_of_steps() && (move.kind == Move::kSearch || edge.key == kInfinity))
                co_return Certificate(kMissingValues);

            // The host's factorisation needs workspace, and the Krylov basis is no longer in use.
            if (has_counts_) searches_.last.forget_evidence();  // which only a check would need
            const Index used = searches_.last.seeds + searches_.last.guards;
            if (used < basis_.spare().cols) give_back(basis_.spare().from(used));
            const Report report = co_await inverse_.factor(move.shift);
            if (report.singular) {
                plan_.record_singular(move);
                continue;
            }
            note(report);
            if (!has_counts_) co_return Certificate();
            if (move.kind == Move::kSearch) co_await fetch(move);
        }
    }

    Task<> fetch(Move move) {
        const Index before = count_within(basis_.pairs, move.gap.range);
        const Index count = std::min(move.gap.missing, settings_.nev);
        Goal goal = goal_of({Which::kNear, move.shift}, step_limit(count, true));
        goal.count = count;
        co_await search(goal);
        plan_.record_search(count_within(basis_.pairs, move.gap.range) > before);
    }

    // Counts leave the shift anywhere, and the check needs it among the wanted values.
    Task<> shift_among_wanted() {
        const Wanted &wanted = settings_.wanted;
        searches_.last.forget_evidence();
        basis_.sort(wanted, basis_.count());
        const double best =
            (wanted.which == Which::kNear ? wanted.target : basis_.pairs[0].value).real();
        const double side = wanted.which == Which::kRight ? -1 : 1;
        co_await inverse_.factor_near(
            best + side * (kClearOfZero * inverse_.origin() - kJustBeyond * std::abs(best)));
    }

    // What the check fetches may move the edge past the shift, and then it is repeated.
    Task<Certificate> check_by_solves() {
        for (bool has_moved = has_counts_;; has_moved = true) {
            const bool can_move = problem_.host.offers(RITZ_FACTOR) && searches_.has_all() &&
                                  !searches_.needs_no_check();
            if (can_move && (has_moved || !searches_.certifier.surrounds(inverse_.shift())))
                co_await shift_among_wanted();
            const Progress before(problem_, basis_);
            const Certificate check = co_await searches_.check(inverse_, search_, &inverse_);
            if (check.claims() || check.finding != Finding::kNothing || !can_move ||
                !before.is_made())
                co_return check;
        }
    }

    LanczosSearches<T> &searches_;
    const Problem<T> &problem_;
    const Settings &settings_;
    Basis<T> &basis_;
    ShiftInvert<T> inverse_;
    const SearchFunction search_ = [this](Goal goal) { return search(std::move(goal)); };
    ProofPlan plan_;
    bool is_factored_ = false;
    bool has_counts_ = false;  // the host reports inertia
};

}  // namespace

template <Scalar T>
Task<Certificate> lanczos_with_solves(LanczosSearches<T> &searches) {
    Shifts<T> shifts(searches);
    co_return co_await shifts.run();
}

#define RITZ_INSTANTIATE(T) template Task<Certificate> lanczos_with_solves(LanczosSearches<T> &);
RITZ_EACH_SCALAR(RITZ_INSTANTIATE)

}  // namespace ritzpack
