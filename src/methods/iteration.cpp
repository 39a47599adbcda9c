#include "methods/iteration.hpp"

#include "basis/orthonormalize.hpp"
#include "vectors/kernels.hpp"

namespace ritzpack {
namespace {

constexpr double kDriftMargin = 10;  // a residual this near to the drift may be nothing else
constexpr Index kMostGuards = 8;     // left for the check; further Ritz vectors are too rough

}  // namespace

template <Scalar T>
Iteration<T>::Iteration(const Problem<T> &problem, Basis<T> &basis, Goal goal, Index capacity)
    : space(problem, basis, goal.wanted, capacity),
      problem_(problem),
      basis_(basis),
      goal_(std::move(goal)),
      before_(problem, basis),
      edge_(edge_of(problem, basis)) {}

template <Scalar T>
Index Iteration<T>::width() const {
    const Index wanted = std::min(goal_.block, goal_.count);
    const Index most = std::max<Index>(space.size() + space.room() - 2 * goal_.block, 1);
    return std::min(wanted + guard_vectors(goal_.block), most);
}

// A preconditioner smooths the random vectors, and takes them off penalty rows.
template <Scalar T>
Task<> Iteration<T>::begin(Index size) {
    Pencil<T> &pencil = problem_.pencil;
    co_await space.append(std::min(std::exchange(goal_.seeds, 0), space.room()));
    const Index count = std::clamp<Index>(size - space.size(), 0, space.room());
    const Vectors<T> random = space.workspace(count);
    pencil.randomize(random);
    if (pencil.host.offers(
            RITZ_PROJECT)) {  // the preconditioner may magnify what the projector hides
        co_await problem_.pencil.constrain(random, space.fresh(count));
        co_await pencil.apply_b(random, space.fresh(count));
        copy(space.fresh(count), random);
    }
    co_await pencil.precondition(random, space.fresh(count), List<double>());
    co_await expand(count);
    space.advance(size, {});
}

template <Scalar T>
Task<> Iteration<T>::expand(Index count) {
    const Index added = co_await space.append_roughly(count);
    if (added > 0) co_return;
    problem_.pencil.randomize(space.fresh(count));
    co_await space.append(count);
}

template <Scalar T>
bool Iteration<T>::inside(Index j) const {
    return problem_.settings.wanted.key(space.value(j)) < edge_.key - edge_.uncertainty;
}

template <Scalar T>
bool Iteration<T>::has_converged(Index j, double error) const {
    return error <= safety_ * problem_.resolution().tolerance(space.value(j));
}

template <Scalar T>
Task<Index> Iteration<T>::lock(Index count, Effort effort) {
    const Index locked =
        co_await lock_leading(problem_, basis_, count, effort, space.workspace(space.room()));
    space.shed(locked);
    measured_.shed(locked);
    goal_.count -= locked;
    if (locked > 0) stalls_.restart(true);
    if (locked > 0 && problem_.host.steps() == 0) basis_.selected = false;  // just a start vector
    co_return locked;
}

// The residual may be held up by drift, by a locked vector's error, or by rounding itself.
template <Scalar T>
Task<> Iteration<T>::break_stall() {
    co_await space.refresh();
    co_await lock(std::min<Index>(space.size(), 1),
                  stalls_.stalls() > 1 ? Effort::kNormwise : Effort::kFirstTry);
}

// Whether the work that is left, at the pace so far, exceeds the budget. A pair's share of the work
// is done as far as its residual has come down, in digits, from 1 to the tolerance.
template <Scalar T>
bool Iteration<T>::is_over_budget() const {
    const List<double> &norms = measured_.errors;
    constexpr Index kStepsToJudge = 12;  // the first ones only find the wanted end of the spectrum
    const auto spent = double(problem_.host.work(RITZ_PRECONDITION));
    if (goal_.budget == 0 || problem_.host.steps() < kStepsToJudge) return false;
    auto done = double(basis_.count());
    for (Index j = 0; j < std::min(norms.size(), goal_.count); ++j) {
        const double residual =
            norms[j] / std::max(std::abs(space.value(j)), std::abs(space.value(norms.size() - 1)));
        done += std::clamp(std::log(residual) / std::log(problem_.settings.tol), 0.0, 1.0);
    }
    return spent * (double(problem_.settings.nev) - done) > double(goal_.budget) * done;
}

// Ritz values come near their eigenvalues long before the residuals are small.
template <Scalar T>
bool Iteration<T>::has_settled() const {
    constexpr Index kSteps = 2;
    constexpr double kLittle = 0.1;
    return edges_.size() > kSteps &&
           edges_[edges_.size() - 1 - kSteps] - edges_.back() <= kLittle * std::abs(edges_.back());
}

template <Scalar T>
Search Iteration<T>::end(Ending ending) {
    // Factors take over, and such start vectors spare them the proof's factorisation.
    if (ending == Ending::kTooSlow && has_settled() && space.size() >= goal_.count) {
        basis_.start = problem_.pencil.vectors(goal_.count);
        copy(space.v().left(goal_.count), basis_.start);
    }
    Search search;
    search.ending = ending;
    search.productive = before_.is_made();
    if (ending == Ending::kTooSlow && space.outgrows_b())
        search.obstacle =
            R"(B has too few rows with mass for this method; use "lanczos" with factors, or a smaller "block")";
    if (wants_estimates(problem_, basis_)) {
        basis_.estimates = problem_.pencil.vectors(std::clamp<Index>(goal_.count, 0, space.size()));
        copy(space.v().left(basis_.estimates.cols), basis_.estimates);
    }
    if (ending == Ending::kReached && space.size() > 0 && needs_check(problem_, basis_)) {
        space.advance(kMostGuards, {});
        search.guards = space.size();
    }
    return search;
}

// Measures the residuals of the watched Ritz vectors, and locks the leading ones that have
// converged, until there is none. Returns how the search ends, if it does.
template <Scalar T>
Task<std::optional<Ending>> Iteration<T>::lock_converged() {
    const List<double> &norms = measured_.errors;
    for (bool measured = false;;) {
        if (goal_.count <= 0) co_return Ending::kReached;
        if (space.outgrows_b()) co_return Ending::kTooSlow;
        if (space.size() == 0) co_await begin(watched_);
        if (space.size() == 0) co_return Ending::kExhausted;
        const Index count = std::min(std::max<Index>(watched_, 1), space.size());
        if (!measured || norms.size() != count) co_await measured_.measure(problem_, space, count);

        Index converged = 0;
        const Index most = std::min(count, goal_.count + goal_.block - 1);
        while (converged < most && (converged < goal_.count || inside(converged)) &&
               has_converged(converged, norms[converged]))
            ++converged;
        const Index locked = co_await lock(converged, Effort::kFirstTry);
        was_refused_ = locked == 0 && converged > 0;
        if (locked == 0) co_return std::nullopt;

        measured = width() <= count - locked;  // the Ritz vectors that are left suffice
        if (measured)
            watched_ = count - locked;
        else
            space.advance(space.size(), {});
    }
}

// The updated A V misleads once the residuals come down to its rounding. Returns whether it was
// computed anew.
template <Scalar T>
Task<bool> Iteration<T>::refresh_if_drifted() {
    const bool at_drift = measured_.errors[0] < kDriftMargin * space.drift() &&
                          space.drift() > kDriftMargin * kEpsilon<T> * std::abs(space.value(0));
    if (!was_refused_ && !at_drift) co_return false;
    if (was_refused_) safety_ /= 2;
    co_await space.refresh();
    co_return true;
}

template <Scalar T>
void Iteration<T>::choose_active() {
    const List<double> &norms = measured_.errors;
    // Directions for the guards save steps, but cost more products than they save.
    const Index most = problem_.settings.has_cheap_products()
                           ? norms.size()
                           : std::clamp<Index>(goal_.count, 1, norms.size());
    active.clear();
    for (Index j = 0; j < most && active.size() < goal_.block; ++j)
        if (j == 0 || !has_converged(j, norms[j])) active.push_back(j);
}

template <Scalar T>
bool Iteration<T>::has_stalled() {
    const double error = measured_.errors[active[0]];
    // Inside the spectrum, a Ritz value with a large residual may be near to no eigenvalue.
    const double doubt = goal_.wanted.which == Which::kNear ? error : 0;
    stalls_.record(goal_.wanted.key(space.value(active[0])) + doubt, error);
    return stalls_.has_stalled_again();
}

template <Scalar T>
Task<> Iteration<T>::finish_step() {
    List<Complex> estimates;
    for (Index j = 0; j < measured_.errors.size(); ++j) estimates.push_back(space.value(j));
    publish_estimates(problem_, basis_, estimates, measured_.errors);
    if (goal_.budget > 0 && goal_.count <= estimates.size())
        edges_.push_back(space.value(goal_.count - 1));
    residuals = measured_.take(active);
    errors = measured_.errors.pick(active);
    values.clear();
    for (Index j : active) values.push_back(space.value(j));
    return problem_.host.finish_step();
}

template <Scalar T>
Task<std::optional<Search>> Iteration<T>::review(Index watched) {
    watched_ = watched;
    for (bool refreshed = false;;) {
        const std::optional<Ending> ending = co_await lock_converged();
        if (ending) co_return end(*ending);
        if (!refreshed) {
            refreshed = co_await refresh_if_drifted();
            if (refreshed) continue;
        }
        choose_active();
        if (problem_.out_of_steps() || stalls_.is_hopeless() || is_over_budget())
            co_return end(Ending::kTooSlow);
        if (!has_stalled()) break;
        co_await break_stall();
    }
    co_await finish_step();
    co_return std::nullopt;
}

template <Scalar T>
double Iteration<T>::beyond_the_end() const {
    double end = values[0] - side() * errors[0];
    for (const Pair &pair : basis_.pairs)
        end = side() * std::min(side() * end, side() * pair.value.real());
    constexpr double kMargin = 0.05;  // of the span of the values in hand
    return end - kMargin * (values.back() - end);
}

#define RITZ_INSTANTIATE(T) template class Iteration<T>;
RITZ_EACH_SCALAR(RITZ_INSTANTIATE)

}  // namespace ritzpack
