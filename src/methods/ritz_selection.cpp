#include "methods/ritz_selection.hpp"

#include <numbers>

#include "methods/guards.hpp"

namespace ritzpack {
namespace {

// An estimate is of the residual in another norm than the true one, so it must do a little better.
constexpr double kEstimateSafety = 0.2;
// For A itself the norm is the same. What is left covers the errors that later pairs inherit.
constexpr double kPlainSafety = 0.7;
constexpr double kSafetyAfterFailure = 1e-3;
constexpr int kProbesOnCurve = 64;
constexpr double kWrongSide = 1e300;  // beyond all other keys

// Of the steps so far. A residual may fall suddenly, and then half of this is wasted.
constexpr double kLongestWait = 0.1, kWaitIfCostly = 0.03;

// Of the rounding error of the projected matrix, eps times the largest theta:
constexpr double kNoise = 100;        // a theta below this many is the image of an infinite value
constexpr double kNil = 10;           // a residual below this many cannot be told from zero
constexpr double kShareOfTol = 0.01;  // it may take this much of a value's tolerance
constexpr double kLeastRange = 100;   // of thetas in one search, or each would need its own shift

}  // namespace

template <Scalar T>
RitzSelection<T>::RitzSelection(const Problem<T> &problem, const Basis<T> &basis,
                                const Transform<T> &transform, const Krylov<T> &krylov, Goal goal)
    : problem_(problem),
      basis_(basis),
      transform_(transform),
      krylov_(krylov),
      goal_(std::move(goal)),
      edge_(goal_.edge.value_or(edge_of(problem, basis))),
      first_step_(problem.host.steps()),
      safety_(goal_.strict              ? kSafetyAfterFailure
              : krylov.gives_relation() ? kPlainSafety
                                        : kEstimateSafety),
      begins_afresh_(basis.count() == 0 && goal_.seeds == 0 && krylov.keeps_evidence()),
      pace_(problem.settings.products == Products::kCostly ? kWaitIfCostly : kLongestWait) {}

template <Scalar T>
double RitzSelection<T>::key(Complex theta, double residual) const {
    const Complex value = transform_.value(theta);
    if (!problem_.is_genuine(value)) return kInfinity;
    if (const std::optional<Band> &band = goal_.band) {  // by the distance from its image
        if (!band->reaches(value)) return kInfinity;
        if (!band->holds(value)) return std::abs(theta - transform_.image(band->onto(value)));
        return -std::abs(theta - transform_.image({band->line, value.imag()}));
    }
    // Inside the spectrum a Ritz value can be anywhere. |(OP - target) y| cannot.
    const bool interior = goal_.wanted.which == Which::kNear && !transform_.brings_out_target();
    const double level = keys_of_twins(transform_, goal_.wanted, value).low;
    // Within a region the values nearest to the pole converge first. Those on the wrong side of a
    // target come last, though they are finite.
    if (goal_.wanted.is_region() && level < problem_.resolution().fringe(value) &&
        (level < 0 || problem_.settings.wanted.is_region()))
        return -std::abs(theta);
    if (level == kInfinity) return kWrongSide * (1 + std::atan(std::abs(theta)));
    return interior && !goal_.check ? std::hypot(level, residual) : level;
}

template <Scalar T>
List<double> RitzSelection<T>::keys(const List<Complex> &theta,
                                    const List<double> &residuals) const {
    double largest = 0;
    for (Complex one : theta) largest = std::max(largest, std::abs(one));
    const double noise = transform_.inverts() ? kNoise * kEpsilon<T> * largest : -1;
    List<double> result;
    for (Index i = 0; i < theta.size(); ++i) {
        const bool second = !kIsComplex<T> && theta[i].imag() < 0;
        const bool is_rounding = std::abs(theta[i] - transform_.image_of_infinity()) <= noise;
        result.push_back(second        ? result.back()
                         : is_rounding ? kInfinity
                                       : key(theta[i], residuals[i]));
    }
    return result;
}

template <Scalar T>
RitzValues RitzSelection<T>::assess(const List<Complex> &theta, const List<double> &residuals) {
    RitzValues ritz;
    ritz.theta = theta;
    ritz.residuals = residuals;
    for (Complex one : theta) ritz.largest = std::max(ritz.largest, std::abs(one));
    const List<double> levels = keys(theta, residuals);
    const double bar = goal_.band ? 0 : edge_.inner();
    for (Index i = 0; i < ritz.size(); ++i) {
        ritz.values.push_back(transform_.value(theta[i]));
        if (ritz.finite == i && levels[i] < kInfinity) ++ritz.finite;
        if ((goal_.check || goal_.wanted.is_region()) && levels[i] < bar) ritz.inside = i + 1;
        // A zero value need not be told from its copies more finely than one rounding of the
        // pencil.
        const double error =
            problem_.resolution().to_reach(ritz.values[i]) + kEpsilon<T> * problem_.pencil.scale();
        const double allowed = safety_ * error / transform_.spread(theta[i]);
        ritz.allowances.push_back(
            std::max(levels[i] < kInfinity ? allowed : 0, kEpsilon<T> * ritz.largest));
    }
    choose_wanted(ritz);

    double shortfall = 0;
    for (Index i = 0; i < ritz.wanted; ++i)
        if (!ritz.converged(i))
            shortfall = std::max(shortfall, std::log(residuals[i] / ritz.allowances[i]));
    if (goal_.check && ritz.inside == 0) {
        ritz.lacking = lacking_evidence(ritz, edge_.inner());
        if (krylov_.keeps_evidence()) shortfall = ritz.lacking;
    } else if (ritz.unconverged == 0 && checks_itself(ritz)) {
        const Resolution resolution = problem_.resolution();
        const double level =
            goal_.wanted.key(ritz.values[0]) - resolution.tolerance(ritz.values[0]);
        // A residual below the rounding is no evidence.
        const double lost = std::log(std::max(kEpsilon<T> * ritz.largest / residuals[0], 1.0));
        shortfall = ritz.lacking = lacking_evidence(ritz, level) + lost;
        if (lost > 0 && ritz.lacking > 0) begins_afresh_ = false;
    }
    pace_.record(steps(), shortfall);

    List<Complex> values;
    List<double> errors;
    for (Index i = 0; i < std::min(ritz.wanted, ritz.finite); ++i) {
        values.push_back(ritz.values[i]);
        errors.push_back(error(ritz, i));
    }
    publish_estimates(problem_, basis_, values, errors);
    return ritz;
}

// Near the image of infinity, a small error in theta can put the value anywhere.
template <Scalar T>
List<Complex> RitzSelection<T>::credible(const RitzValues &ritz, const List<Index> &except) const {
    List<Complex> values;
    for (Index i = 0; i < ritz.finite; ++i) {
        const double margin =
            std::abs(ritz.theta[i] - transform_.image(problem_.resolution().far_value()));
        // The imaginary part of a complex estimate is of use even while its real part is unsure.
        const double slack = ritz.values[i].imag() != 0 ? 2 : 1;
        if (ritz.residuals[i] < slack * margin &&
            !std::binary_search(except.begin(), except.end(), i))
            values.push_back(ritz.values[i]);
    }
    return values;
}

// One value from a random start needs no second search: the polynomial of this one can rule out any
// value before it. That takes some five digits more than the tolerance, if rounding leaves them.
// A second search would show a cut cluster too, so cheap products are spent on that.
template <Scalar T>
bool RitzSelection<T>::checks_itself(const RitzValues &ritz) const {
    const Settings &settings = problem_.settings;
    if (!begins_afresh_ || settings.nev != 1 || !settings.completeness || goal_.check ||
        settings.has_cheap_products() || transform_.inverts() || ritz.finite == 0 ||
        settings.restart_shifts != RestartShifts::kExact || settings.noise > 0)
        return false;
    return kEpsilon<T> * ritz.largest * transform_.stretch(ritz.theta[0]) <
           kMissOdds * problem_.resolution().tolerance(ritz.values[0]);
}

// How many Ritz values it takes to reach the last one that the deficit lacks. Copies beyond the
// width of the block never appear, so the count also ends at the first value beyond its range.
template <Scalar T>
Index RitzSelection<T>::count_to_fill(const RitzValues &ritz, const Deficit &deficit) const {
    const double reach =
        std::max(goal_.wanted.key(deficit.range.low), goal_.wanted.key(deficit.range.high));
    Index count = 0;
    for (Index inside = 0; inside < deficit.missing; ++count) {
        if (count == ritz.finite) return count + deficit.missing - inside;
        if (goal_.wanted.key(ritz.values[count]) > reach) return count + 1;
        inside += deficit.range.holds(ritz.values[count].real());
    }
    return count;
}

// Further copies of the last value are wanted too: they spare the proof a factorisation.
template <Scalar T>
void RitzSelection<T>::choose_wanted(RitzValues &ritz) const {
    const Index room = krylov_.most_kept() + 2 * krylov_.width();
    const Index most = std::max<Index>(room - std::max(2 * krylov_.width() + 2, room / 4), 1);
    const Index asked = goal_.check                ? std::max<Index>(ritz.inside, 1)
                        : goal_.deficit            ? count_to_fill(ritz, *goal_.deficit)
                        : goal_.wanted.is_region() ? std::clamp<Index>(ritz.inside, 1, goal_.count)
                                                   : goal_.count;
    Index wanted = std::min({asked, most, ritz.size()});
    const Index limit = std::min({wanted + krylov_.width() - 1, most, ritz.finite});
    while (wanted > 0 && wanted < limit &&
           std::abs(ritz.values[wanted] - ritz.values[wanted - 1]) <=
               problem_.resolution().clearance(ritz.values[wanted]))
        ++wanted;
    ritz.wanted = with_conjugate<T>(ritz, wanted);
    ritz.unconverged = std::max<Index>(std::min(asked, most) - ritz.wanted, 0);
    for (Index i = 0; i < ritz.wanted; ++i) ritz.unconverged += !ritz.converged(i);
}

// The projected matrix is rounded relative to the largest theta, which blurs far smaller ones.
template <Scalar T>
bool RitzSelection<T>::resolved(const RitzValues &ritz, Index i) const {
    const double range = std::max(kLeastRange, kShareOfTol * problem_.settings.tol / kEpsilon<T>);
    return !transform_.inverts() ||
           range * std::abs(ritz.theta[i] - transform_.image_of_infinity()) >= ritz.largest;
}

// If so, the large ones are locked, and a new search finds the others at their own scale.
template <Scalar T>
bool RitzSelection<T>::is_swamped(const RitzValues &ritz) const {
    Index large = 0;
    bool blurred = false;
    for (Index i = 0; i < ritz.size(); ++i) {
        if (resolved(ritz, i) && !ritz.converged(i)) return false;
        large += resolved(ritz, i);
        blurred |= i < ritz.wanted && !resolved(ritz, i);
    }
    return blurred && (ritz.size() >= large + 2 * krylov_.width() || krylov_.full());
}

// Points on the boundary of the region where a value would be missing. 1 / p is largest there.
template <Scalar T>
List<Complex> RitzSelection<T>::boundary_points(const RitzValues &ritz, double level) const {
    const Wanted &wanted = goal_.wanted;
    if (problem_.settings.hermitian) return real_boundary(transform_, wanted, level);
    List<Complex> points;
    // The polynomial is least near its roots, so the points nearest to those are probed as well.
    if (goal_.band) points = goal_.band->boundary();
    for (Index i = 0; i < ritz.finite; ++i)
        points.push_back(goal_.band ? goal_.band->onto(ritz.values[i])
                                    : wanted.onto(level, ritz.values[i]));
    const Complex centre = wanted.which == Which::kNear ? wanted.target : 0;
    for (int k = 0; k < kProbesOnCurve && wanted.is_round(); ++k)
        points.push_back(wanted.onto(
            level,
            centre + std::polar(std::abs(level), 2 * std::numbers::pi * k / kProbesOnCurve)));
    for (int k = 0; k < kProbesOnCurve && wanted.is_region() && !goal_.band; ++k)
        points.push_back(wanted.region.boundary(double(k) / kProbesOnCurve));
    if (wanted.is_round() ? wanted.boundary(level).empty() : !wanted.below(level).has_area())
        points.clear();
    return points;
}

// Purifying the start vector magnifies an unlocked value beside the shift. The values at the
// boundary may then be lost in its rounding, and the check could not see them.
template <Scalar T>
bool RitzSelection<T>::is_drowned(const RitzValues &ritz) const {
    // A start that has vanished shows nothing, unless no finite value can be left.
    const Pencil<T> &pencil = problem_.pencil;
    const bool some_left = goal_.guards > 0 || (pencil.b_is_regular() && !pencil.is_constrained() &&
                                                basis_.count() < pencil.order);
    if (goal_.check && ritz.size() == 0 && some_left) return true;
    if (!goal_.check || ritz.inside > 0 || !transform_.inverts() || goal_.band) return false;
    const List<Complex> points = boundary_points(ritz, edge_.inner());
    const double least = std::pow(kEpsilon<T>, 0.25) / kLeastRange * ritz.largest;
    return std::any_of(points.begin(), points.end(),
                       [&](Complex point) { return std::abs(transform_.image(point)) < least; });
}

template <Scalar T>
double RitzSelection<T>::lacking_evidence(const RitzValues &ritz, double level) const {
    double most = -kInfinity;
    for (Complex point : boundary_points(ritz, level)) {
        const double lacking = krylov_.lacking_evidence(transform_.image(point), ritz.theta);
        most = std::isnan(lacking) ? kInfinity : std::max(most, lacking);
    }
    return most;
}

template <Scalar T>
std::optional<Ending> RitzSelection<T>::reason_to_end(const RitzValues &ritz) const {
    if (is_swamped(ritz) && ritz.finite > 0) return Ending::kReached;
    if (is_drowned(ritz)) return Ending::kTooSlow;
    if (goal_.check && ritz.lacking <= 0) return Ending::kCleared;
    if (krylov_.exhausted())
        return ritz.finite < goal_.count ? Ending::kExhausted : Ending::kReached;
    if (ritz.finite == 0 && !goal_.band && !goal_.wanted.is_region()) return Ending::kExhausted;
    if (std::min(ritz.inside, ritz.unconverged) >= goal_.crowd) return Ending::kOutdated;
    const bool goes_on = ritz.lacking > 0 && checks_itself(ritz) && !is_too_slow();
    // A start that one value dominates has converged at once, but has shown nothing more wanted.
    const bool has_looked = ritz.size() >= ritz.wanted + 2 || krylov_.full();
    if (ritz.unconverged == 0 && ritz.finite > 0 && has_looked && !goes_on) {
        // A check with guards cannot lock a copy of the last value, so it leaves that to a full
        // one.
        const bool copy = goal_.guards > 0 && goal_.wanted.key(ritz.values[0]) <= edge_.outer();
        if (!goal_.check || ritz.inside > 0 || copy || !krylov_.keeps_evidence())
            return Ending::kReached;
    }
    if (is_too_slow() || (goal_.exploratory && krylov_.full())) return Ending::kTooSlow;
    if (steps() >= goal_.patience && ritz.unconverged == ritz.wanted && basis_.count() == 0)
        return Ending::kTooSlow;
    if (goal_.outdated && krylov_.full() && goal_.outdated(credible(ritz, {})))
        return Ending::kOutdated;
    return {};
}

template <Scalar T>
std::optional<Search> RitzSelection<T>::ending(const RitzValues &ritz) const {
    const std::optional<Ending> reason = reason_to_end(ritz);
    if (!reason) return {};
    Search search;
    search.ending = *reason;
    for (Index i = 0; i < std::min(goal_.check ? ritz.inside : ritz.wanted, ritz.finite); ++i) {
        if (ritz.converged(i)) continue;
        search.estimates.push_back(ritz.values[i]);
        search.errors.push_back(error(ritz, i));
    }
    if (ritz.inside > 0) search.suspect = ritz.values[0];
    search.meets_copy = goal_.check && problem_.settings.hermitian && ritz.finite > 0 &&
                        goal_.wanted.key(ritz.values[0]) <= edge_.outer() &&
                        error(ritz, 0) <= problem_.resolution().clearance(ritz.values[0]);
    const List<Index> leaving = lockable(ritz, *reason);
    search.strayed = !leaving.empty() && leaving.back() >= ritz.wanted;
    search.others = credible(ritz, leaving);
    if (goal_.exploratory) search.estimates.clear();
    search.rules_out_others = !goal_.check && ritz.lacking <= 0;
    if (leaves_guards(ritz) && !search.rules_out_others)
        choose_guards(problem_, basis_, transform_, ritz, krylov_.most_kept() + 2 * krylov_.width(),
                      search);
    return search;
}

template <Scalar T>
List<Index> RitzSelection<T>::lockable(const RitzValues &ritz, Ending ending) const {
    const bool only_large = is_swamped(ritz);
    if (goal_.exploratory && problem_.settings.as_published && !only_large) return {};
    List<Index> chosen;
    for (Index i = 0; i < ritz.finite; ++i)
        if (ritz.converged(i) && (only_large ? resolved(ritz, i) : i < ritz.wanted))
            chosen.push_back(i);
    // A cleared check has nothing to add but copies of the last value, which show a cut cluster.
    if (ending == Ending::kCleared && !problem_.settings.hermitian)
        std::erase_if(chosen, [&](Index i) {
            return keys_of_twins(transform_, goal_.wanted, ritz.values[i]).low > edge_.outer();
        });
    if (!goal_.exploratory || only_large || chosen.size() <= problem_.settings.nev) return chosen;
    // An exploratory search locks only those that may be in the result, and leaves the room to
    // later searches.
    const auto level = [&](Index i) { return problem_.settings.wanted.key(ritz.values[i]); };
    const Index last = order_by(
        chosen.size(), [&](Index k) { return level(chosen[k]); })[problem_.settings.nev - 1];
    const double bar = level(chosen[last]);
    std::erase_if(chosen, [&](Index i) { return level(i) > bar; });
    return chosen;
}

template <Scalar T>
bool RitzSelection<T>::leaves_guards(const RitzValues &ritz) const {
    const Wanted &wanted = problem_.settings.wanted;
    if (goal_.wanted.is_region() || wanted.is_region() || wanted.is_one_sided()) return false;
    return !goal_.check && !goal_.band && !goal_.deficit && !goal_.is_counted &&
           ritz.unconverged == 0 && ritz.finite > ritz.wanted && !is_swamped(ritz) &&
           needs_check(problem_, basis_);
}

// Restarts that keep the same number discard nearly the same Ritz values each time, and so damp the
// same points again and again. A share that varies spreads them, much as the last step's direction
// does in GD+k, and leaves the Krylov decomposition whole. It makes more restarts, though.
template <Scalar T>
Index RitzSelection<T>::to_keep(const RitzValues &ritz) const {
    constexpr double kLeastShare = 0.35, kMostShare = 0.8;
    const double turn = std::fmod(0.5 + restarts_ * std::numbers::phi, 1.0);
    const double share = problem_.settings.has_cheap_products()
                             ? kKeptShare
                             : kLeastShare + turn * (kMostShare - kLeastShare);
    const auto extra = static_cast<Index>(share * double(ritz.size() - ritz.wanted));
    const Index kept = with_conjugate<T>(ritz, std::min(ritz.wanted + extra, krylov_.most_kept()));
    return kept > krylov_.most_kept() ? kept - 2 : kept;
}

// Locking neglects a residual, which then limits all later pairs. So it must be negligible for the
// most demanding of them; and with shift-invert it must be nil, as the vector stays unpurified.
template <Scalar T>
Index RitzSelection<T>::to_lock(const RitzValues &ritz) const {
    // Each pair that is locked on the way costs products of its own, so only a long search does it.
    const Index steps_per_pair = problem_.settings.hermitian ? 8 : 30;
    const bool is_dear = krylov_.gives_relation() && !problem_.settings.has_cheap_products();
    // A general pair also takes two further vectors, while the basis is at its longest.
    const bool is_bulky = !problem_.settings.hermitian && transform_.inverts() && goal_.block > 2;
    const bool early = steps() < (is_dear ? steps_per_pair : Index(is_bulky)) * goal_.count;
    if (goal_.check || goal_.deficit || goal_.wanted.is_region() || early) return 0;
    double negligible = kNil * kEpsilon<T> * ritz.largest;
    if (!transform_.inverts())
        negligible = std::max(
            negligible,
            *std::min_element(ritz.allowances.begin(), ritz.allowances.begin() + ritz.wanted) / 4);
    const Index most = std::min({goal_.count - 1, ritz.finite, to_keep(ritz)});
    Index count = 0;
    while (count < most && ritz.residuals[count] <= negligible) ++count;
    return count - (with_conjugate<T>(ritz, count) - count);
}

#define RITZ_INSTANTIATE(T) template class RitzSelection<T>;
RITZ_EACH_SCALAR(RITZ_INSTANTIATE)

}  // namespace ritzpack
