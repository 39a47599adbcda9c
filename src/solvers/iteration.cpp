#include "solvers/iteration.hpp"

#include "dense/tall.hpp"
#include "subspace/orthonormalize.hpp"

namespace ritzpack {
namespace {

// A check ends when its best vector's residual is this small beside its distance from the edge. A
// missed eigenvector has then at most this share in it, though every step has favoured that one.
constexpr double kClearance = 1e-3;

}  // namespace

template <Scalar T>
Iteration<T>::Iteration(Problem<T> &problem, Goal goal, Index capacity)
    : space(problem, goal.wanted, capacity),
      problem_(problem),
      goal_(std::move(goal)),
      before_(problem),
      edge_(edge_of(problem)) {}

template <Scalar T>
Index Iteration<T>::width() const {
    const Index wanted = goal_.check ? goal_.block : std::min(goal_.block, goal_.count);
    const Index most = std::max<Index>(space.size() + space.room() - 2 * goal_.block, 1);
    return std::min(wanted + guard_vectors(goal_.block), most);
}

// A preconditioner smooths the random vectors, and takes them off penalty rows.
template <Scalar T>
Task<> Iteration<T>::begin(Index size) {
    Host<T> &host = problem_.host;
    co_await space.append(std::min(std::exchange(problem_.seeds, 0), space.room()));
    const Index count = std::clamp<Index>(size - space.size(), 0, space.room());
    const View<T> random = space.workspace(count);
    host.randomize(random);
    host.amplify(random, host.offers(RITZ_PROJECT) ? 1 : -1);  // motions, or else forces
    if (host.offers(RITZ_PROJECT)) {  // the preconditioner may magnify what the projector hides
        co_await constrain(problem_, random, space.fresh(count));
        co_await host.apply_b(random, space.fresh(count));
        copy(space.fresh(count), random);
    }
    co_await host.precondition(random, space.fresh(count), List<double>());
    co_await expand(count);
    space.advance(size, {});
}

template <Scalar T>
Task<> Iteration<T>::expand(Index count) {
    const Index added = co_await space.append_roughly(count);
    if (added > 0) co_return;
    problem_.host.randomize_modes(space.fresh(count));
    co_await space.append(count);
}

template <Scalar T>
bool Iteration<T>::inside(Index j) const {
    return problem_.settings.wanted.key(space.value(j)) < edge_.key - edge_.blur;
}

template <Scalar T>
bool Iteration<T>::has_converged(Index j, double error) const {
    return error <= safety_ * (problem_.settings.tol * std::abs(space.value(j)) +
                               20 * kEpsilon<T> * problem_.scale());
}

template <Scalar T>
bool Iteration<T>::is_settled(Index j, double error) const {
    const double distance = problem_.settings.wanted.key(space.value(j)) - edge_.key;
    return goal_.check &&
           error <= kClearance / double(goal_.block == 1 ? 10 : 1) * std::abs(distance) &&
           !inside(j);
}

template <Scalar T>
Task<Index> Iteration<T>::lock(Index count, Effort effort) {
    const Index locked = co_await lock_leading(problem_, count, effort);
    space.shed(locked);
    measured_.shed(locked);
    goal_.count -= locked;
    if (locked > 0) headway_.restart(true);
    co_return locked;
}

// The residual may be held up by drift, by a locked vector's error, or by rounding itself.
template <Scalar T>
Task<> Iteration<T>::break_stall() {
    co_await space.refresh();
    co_await lock(std::min<Index>(space.size(), 1),
                  headway_.stalls() > 1 ? Effort::kNormwise : Effort::kFirstTry);
}

// Whether the work that is left, at the pace so far, exceeds the budget. A pair's share of the work
// is done as far as its residual has come down, in digits, from 1 to the tolerance.
template <Scalar T>
bool Iteration<T>::is_too_slow(const List<double> &norms) const {
    constexpr Index kStepsToJudge = 12;  // the first ones only find the wanted end of the spectrum
    const auto spent = double(problem_.host.work(RITZ_PRECONDITION));
    if (goal_.budget == 0 || goal_.check || problem_.host.steps() < kStepsToJudge) return false;
    auto done = double(problem_.found.count());
    for (Index j = 0; j < std::min(norms.size(), goal_.count); ++j) {
        const double residual =
            norms[j] / std::max(std::abs(space.value(j)), std::abs(space.value(norms.size() - 1)));
        done += std::clamp(std::log(residual) / std::log(problem_.settings.tol), 0.0, 1.0);
    }
    return spent * (double(problem_.settings.nev) - done) > double(goal_.budget) * done;
}

template <Scalar T>
Search Iteration<T>::end(Ending ending) {
    Search search;
    search.ending = ending;
    search.fruitful = before_.surpassed_by(problem_);
    if (ending == Ending::kImpatient && space.size() > 0 && inside(0))
        search.estimates.push_back(space.value(0));
    return search;
}

template <Scalar T>
Task<std::optional<Search>> Iteration<T>::review(Index watched) {
    // Inside the spectrum, the check must see past the nearest value on either side.
    const Index witnesses = goal_.wanted.which == Which::kNear ? 2 : 1;
    for (bool refreshed = false, current = false;;) {
        if (goal_.count <= 0) {
            const bool copy_only = goal_.check && !before_.surpassed_by(problem_);
            co_return end(copy_only ? Ending::kCleared : Ending::kReached);
        }
        if (space.outgrows_b()) {
            if (!goal_.check)
                problem_.found.obstacle =
                    R"(B has too few rows with mass for this method; use "lanczos" with factors, or a smaller "block")";
            co_return end(Ending::kImpatient);
        }
        if (space.size() == 0) co_await begin(watched);
        if (space.size() == 0) co_return end(Ending::kExhausted);
        const Index count = std::min(std::max(watched, goal_.check ? witnesses : 1), space.size());
        const List<double> &norms = measured_.errors;
        if (!std::exchange(current, false) || norms.size() != count)
            co_await measured_.measure(problem_, space, count);

        Index ripe = 0;
        while (ripe < count && (ripe < goal_.count || inside(ripe)) &&
               ripe < goal_.count + goal_.block - 1 && has_converged(ripe, norms[ripe]))
            ++ripe;
        const Index locked = co_await lock(ripe, Effort::kFirstTry);
        if (locked > 0) {
            current = width() <= count - locked;  // the Ritz vectors that are left suffice
            if (current)
                watched = count - locked;
            else
                space.advance(space.size(), {});
            continue;
        }
        if (!refreshed && (ripe > 0 || norms[0] < 10 * space.drift())) {
            refreshed = true;
            if (ripe > 0) safety_ /= 2;
            if (ripe > 0 || space.drift() > 10 * kEpsilon<T> * std::abs(space.value(0))) {
                co_await space.refresh();
                continue;
            }
        }

        active.clear();
        Index settled = 0;
        for (Index j = 0; j < count; ++j) {
            settled += settled == j && is_settled(j, norms[j]);
            const bool done = j > 0 ? has_converged(j, norms[j]) : false;
            if (j >= settled && !done && active.size() < goal_.block) active.push_back(j);
        }
        if (settled >= std::min(witnesses, count)) co_return end(Ending::kCleared);
        if (active.empty()) active.push_back(settled);
        if (problem_.out_of_steps() || headway_.is_hopeless() || is_too_slow(norms))
            co_return end(Ending::kImpatient);

        // Inside the spectrum, a Ritz value with a large residual may be near to no eigenvalue.
        const double doubt = goal_.wanted.which == Which::kNear ? norms[active[0]] : 0;
        headway_.record(goal_.wanted.key(space.value(active[0])) + doubt, norms[active[0]]);
        if (headway_.has_stalled_again()) {
            co_await break_stall();
            continue;
        }

        List<Complex> estimates;
        for (Index j = 0; j < count; ++j) estimates.push_back(space.value(j));
        publish_estimates(problem_, estimates, norms);
        residuals = measured_.take(active);
        errors = norms.pick(active);
        values.clear();
        for (Index j : active) values.push_back(space.value(j));
        co_await problem_.host.finish_step();
        co_return std::nullopt;
    }
}

template <Scalar T>
double Iteration<T>::beyond_the_end() const {
    double end = values[0] - side() * errors[0];
    for (const Pair &pair : problem_.found.pairs)
        end = side() * std::min(side() * end, side() * pair.value.real());
    constexpr double kMargin = 0.05;  // of the span of the values in hand
    return end - kMargin * (values.back() - end);
}

#define RITZ_INSTANTIATE(T) template class Iteration<T>;
RITZ_EACH_SCALAR(RITZ_INSTANTIATE)

}  // namespace ritzpack
