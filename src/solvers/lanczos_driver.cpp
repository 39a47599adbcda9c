// The method "lanczos": where to put the shifts, and how to know that nothing is missing. One
// search and one inertia count usually do; the rest is for when they do not.
#include "machine/failure.hpp"
#include "solvers/census.hpp"
#include "solvers/completeness.hpp"
#include "solvers/lanczos.hpp"
#include "solvers/methods.hpp"
#include "transform/polynomial.hpp"
#include "transform/shift_invert.hpp"

namespace ritzpack {
namespace {

template <Scalar T>
class Driver {
public:
    explicit Driver(Problem<T> &problem)
        : problem_(problem),
          settings_(problem.settings),
          found_(problem.found),
          regular_(problem),
          inverse_(problem),
          census_(settings_, settings_.buckling ? -problem.dimension() : 0, problem.dimension(),
                  problem.scale(), horizon(), kEpsilon<T>) {
        if (settings_.buckling) census_.record(0, 0);
    }

    Task<> run() {
        const bool solves = problem_.can_invert();
        co_await adopt_start(problem_, basis_size(solves));
        if (solves) co_return co_await run_with_solves();
        if (!co_await regular_.is_possible())
            throw Failure(RITZ_BAD_PROBLEM, "B is singular, so lanczos needs shift-invert; offer ",
                          "RITZ_FACTOR and RITZ_SOLVE");
        if (co_await run_with_filter()) co_return;
        co_await gather(regular_, settings_.wanted, kEndless);
        co_await check(regular_);
    }

private:
    // Only a definite B without a projector tells in advance where the counts end.
    double horizon() const {
        const bool open = settings_.buckling || problem_.host.offers(RITZ_PROJECT);
        return open ? problem_.far_value() : problem_.horizon();
    }

    Index basis_size(bool solves) const {
        const Index block = krylov_block(settings_, solves);
        const Index least =
            !solves && settings_.costly_products ? 200 : 40;  // restarts cost products
        const Index usual = std::max(settings_.nev * 5 / 2 + 8 * block, settings_.nev + least);
        return std::min(settings_.basis > 0 ? settings_.basis : usual,
                        problem_.host.order + settings_.nev + 3 * block);
    }

    // A search that takes longer than this is better served by another shift.
    Index patience(Index count, bool solves) const {
        return 40 + 8 * count / krylov_block(settings_, solves);
    }

    Task<Search> search(Transform<T> &transform, Goal goal) {
        const Index most = settings_.nev + (found_.vectors.cols - settings_.nev) / 4;
        if (found_.count() > most && goal.guards == 0) {
            found_.sort(settings_.wanted, most);
            problem_.seeds = 0;
        }
        const Index room = found_.spare().cols;
        goal.block =
            goal.check ? 1 : std::min(krylov_block(settings_, transform.inverts()), room / 3);
        Search result = co_await lanczos(problem_, transform, goal);
        if (transform.inverts() && inverse_.too_close()) note(co_await inverse_.step_aside());
        co_return result;
    }

    Task<Search> gather(Transform<T> &transform, Wanted wanted, Index steps) {
        Goal goal;
        goal.wanted = wanted;
        goal.patience = steps;
        return gather_pairs(problem_, goal,
                            [this, &transform](Goal next) { return search(transform, next); });
    }

    // Returns false if a filter is of no use, or has proved so.
    Task<bool> run_with_filter() {
        const bool asked = settings_.transform == "auto" && !settings_.costly_products;
        if (!asked || settings_.wanted.which == Which::kNear || settings_.buckling) co_return false;
        Polynomial<T> filter(problem_);
        for (co_await filter.plan(); filter.damping.is_useful();) {
            const Damping tried = filter.damping;
            const Damping better = co_await gather_filtered(filter);
            // Among the damped values the filter has no order, so those may be any.
            found_.sort(settings_.wanted, found_.count());
            const auto damped = [&](const Pair &pair) { return !tried.spares(pair.value); };
            if (std::erase_if(found_.pairs, damped) > 0) problem_.seeds = problem_.guards = 0;
            if (found_.count() >= settings_.nev) co_await check(filter);
            if (found_.count() >= settings_.nev || problem_.out_of_steps()) co_return true;
            filter.damping = better.degree() > tried.degree() ? better : tried.milder();
        }
        co_return false;
    }

    // Ends early, if the Ritz values show a much better filter, or too few that this one spares.
    Task<Damping> gather_filtered(Polynomial<T> &filter) {
        constexpr int kRestartsToShow = 4;
        Damping better = filter.damping;
        int restarts = 0;
        Goal goal;
        goal.wanted = settings_.wanted;
        goal.outdated = [&](const List<Complex> &values) {
            const Index needed =
                std::clamp<Index>(settings_.nev - found_.count(), 1, values.size());
            better = filter.damping.sharper(values, needed);
            return better.degree() > filter.damping.degree() ||
                   (++restarts >= kRestartsToShow && !filter.damping.spares(values[needed - 1]));
        };
        const auto once = [&](Goal next) -> Task<Search> {
            Search result = co_await search(filter, next);
            if (result.ending == Ending::kOutdated) result.ending = Ending::kImpatient;
            co_return result;
        };
        co_await gather_pairs(problem_, goal, once);
        co_return better;
    }

    // For buckling, the inertia counts the eigenvalues between the shift and 0.
    void note(Report report) {
        counts_ = report.negative >= 0;
        const double shift = inverse_.shift().real();
        const bool downward = settings_.buckling && shift < 0;
        if (counts_) census_.record(shift, downward ? -report.negative : report.negative);
    }

    Task<> run_with_solves() {
        const Wanted &wanted = settings_.wanted;
        const bool free_shift = !settings_.shift && problem_.host.offers(RITZ_FACTOR);
        const double origin = settings_.buckling ? 0 : inverse_.origin();
        const bool left = wanted.which == Which::kLeft && !settings_.buckling;
        bool beside = wanted.which == Which::kNear;  // the shift is where the wanted values are
        bool factored = beside || left || !free_shift;
        if (factored) {
            const double target = beside && wanted.target != 0.0 ? wanted.target.real() : origin;
            const Complex shift = settings_.shift.value_or(free_shift ? target : wanted.target);
            const Report report = co_await inverse_.factor_near(shift);
            note(report);
            beside |= left && report.negative == 0;
        }
        if (!beside && free_shift && co_await regular_.is_possible()) {
            if (co_await scout(factored)) co_return;
        } else if (!factored) {
            note(co_await inverse_.factor_near(origin));
            if (!counts_)
                throw Failure(
                    RITZ_BAD_ARGUMENT, "lanczos cannot tell where this end of the spectrum lies; ",
                    R"(report the inertia, offer RITZ_SOLVE_B, or set "shift" beyond it)");
        }

        // With counts, any values near the shift are a step forward. Without, only the wanted are.
        const bool nearest = counts_ && wanted.which != Which::kNear;
        problem_.vouched &= beside || !nearest;
        const Search result =
            co_await gather(inverse_, nearest ? Wanted{Which::kNear, inverse_.shift()} : wanted,
                            counts_ ? patience(settings_.nev, true) : kEndless);
        if (counts_) co_await bracket(result);
        if (!counts_ || !co_await prove()) co_await check(inverse_);
    }

    // An end of the spectrum is first sought with products. If that is slow, it has at least shown
    // where the end lies, and the shift goes there. Returns whether the solve is over.
    Task<bool> scout(bool factored) {
        const bool brief = settings_.transform == "shift-invert" || (factored && !counts_);
        const Search result = co_await gather(regular_, settings_.wanted,
                                              brief ? 20 : patience(settings_.nev, false));
        if (result.estimates.empty() && found_.count() >= settings_.nev) {
            if (!co_await prove()) co_await check(regular_);
            co_return true;
        }
        const double end = result.estimates.empty() ? 0 : result.estimates[0].real();
        if (factored && !counts_ && found_.count() == 0 && end > inverse_.shift().real())
            co_return false;
        const Wanted &wanted = settings_.wanted;
        const double step = result.errors.empty() ? 0 : result.errors[0];
        note(co_await inverse_.factor_near(
            wanted.key(end + step) < wanted.key(end - step) ? end + step : end - step));
        if (counts_ || wanted.which != Which::kOuter) co_return false;
        co_await gather(regular_, wanted, kEndless);  // one shift cannot serve both ends
        co_await check(regular_);
        co_return true;
    }

    // The estimates of a slow search tell the census roughly where to look.
    Task<> bracket(const Search &slow) {
        if (slow.estimates.empty() || problem_.out_of_steps()) co_return;
        const double first = slow.estimates[0].real();
        const double toward = inverse_.shift().real() - first;
        const double points[] = {
            first + std::copysign(std::min(slow.errors[0], std::abs(toward) / 2), toward),
            slow.estimates.back().real() - 1e-3 * std::copysign(slow.errors.back(), toward)};
        for (double point : points) note(co_await inverse_.factor_near(point));
    }

    bool needs_no_check() const {
        return !problem_.needs_check() && found_.count() >= settings_.nev;
    }

    // Counts, and fetches what the counts miss. Returns false if they cannot settle the matter.
    Task<bool> prove() {
        if (needs_no_check()) co_return true;
        for (;;) {
            census_.ignore_below(problem_.noise_below);
            const Edge edge = edge_of(problem_);
            const Move move = census_.next_move(found_.pairs, edge);
            if (move.kind == Move::kGiveUp) co_return false;
            if (move.kind == Move::kProved) {
                mark_cut_cluster(problem_, census_.cuts_cluster(found_.pairs, edge));
                found_.completeness = RITZ_PROVED;
                found_.obstacle = found_.count() < settings_.nev ? kNoMoreValues : "";
                co_return true;
            }
            if (problem_.out_of_steps() && (move.kind == Move::kSearch || edge.key == kInfinity)) {
                found_.obstacle = "the inertia shows that wanted eigenvalues are missing";
                co_return true;
            }
            const Report report = co_await inverse_.factor(move.shift);
            if (report.singular) {
                census_.record_singular(move);
                continue;
            }
            note(report);
            if (!counts_) co_return false;
            if (move.kind == Move::kSearch) co_await fetch(move);
        }
    }

    Task<> fetch(Move move) {
        const auto in_gap = [&] {
            return std::count_if(found_.pairs.begin(), found_.pairs.end(), [&](const Pair &pair) {
                return move.low <= pair.value.real() && pair.value.real() < move.high;
            });
        };
        const Index before = in_gap();
        Goal goal;
        goal.wanted = {Which::kNear, move.shift};
        goal.count = std::min(move.missing, settings_.nev);
        goal.patience = patience(goal.count, true);
        problem_.seeds = 0;
        co_await search(inverse_, goal);
        census_.record_search(in_gap() > before);
    }

    // Shift-invert sees clearly only a region that lies round its shift.
    bool is_surrounded() const {
        const Wanted &wanted = settings_.wanted;
        const Edge edge = edge_of(problem_);
        return wanted.which != Which::kOuter &&
               wanted.key(inverse_.shift()) <= edge.key + edge.blur;
    }

    Task<> check(Transform<T> &transform) {
        if (found_.count() == problem_.dimension()) found_.completeness = RITZ_PROVED;
        if (found_.count() < settings_.nev || found_.completeness == RITZ_PROVED ||
            needs_no_check())
            co_return;
        // Counts leave the shift anywhere.
        if (transform.inverts() && problem_.host.offers(RITZ_FACTOR) &&
            (counts_ || !is_surrounded())) {
            problem_.guards = 0;
            found_.sort(settings_.wanted, found_.count());
            const double step = settings_.wanted.which == Which::kRight ? -1 : 1;
            const double best = (settings_.wanted.which == Which::kNear ? settings_.wanted.target
                                                                        : found_.pairs[0].value)
                                    .real();
            co_await inverse_.factor_near(best +
                                          step * (100 * inverse_.origin() - 1e-3 * std::abs(best)));
        }
        const Progress before(problem_);
        co_await check_completeness(problem_, [&](Goal goal) { return search(transform, goal); });
        mark_cut_cluster(problem_, false);
        if (!transform.inverts() || settings_.wanted.which == Which::kNear || is_surrounded())
            co_return;
        // What the check has fetched may have moved the edge past the shift.
        const bool again = found_.completeness == RITZ_CHECKED && before.surpassed_by(problem_) &&
                           problem_.host.offers(RITZ_FACTOR);
        found_.completeness = RITZ_UNKNOWN;
        if (again) co_await check(transform);
    }

    Problem<T> &problem_;
    const Settings &settings_;
    Eigenpairs<T> &found_;
    Regular<T> regular_;
    ShiftInvert<T> inverse_;
    Census census_;
    bool counts_ = false;  // the host reports inertia
};

}  // namespace

template <Scalar T>
Task<> solve_by_lanczos(Problem<T> &problem) {
    const Settings &settings = problem.settings;
    const bool many =
        settings.batch > 0 || (settings.nev >= 2 * kUsualSlice && settings.basis == 0);
    const bool lowest =
        settings.wanted.which == Which::kLeft && !settings.buckling && !settings.shift;
    if (settings.interval || (many && lowest && problem.can_invert()))
        if (co_await solve_in_slices(problem)) co_return;
    Driver<T> driver(problem);
    co_await driver.run();
}

#define RITZ_INSTANTIATE(T) template Task<> solve_by_lanczos(Problem<T> &);
RITZ_EACH_SCALAR(RITZ_INSTANTIATE)

}  // namespace ritzpack
