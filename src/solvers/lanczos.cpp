// Block Lanczos with thick restarts and locking, which is the Krylov-Schur method for a Hermitian
// operator (Wu and Simon, SIMAX 22, 2000; Zhou and Saad, Numer. Algorithms 47, 2008).
// Memory: `basis` vectors, among which the result grows, and three blocks.
#include "solvers/lanczos.hpp"

#include "dense/tall.hpp"
#include "solvers/ritz_values.hpp"
#include "subspace/locking.hpp"
#include "subspace/orthonormalize.hpp"

namespace ritzpack {
namespace {

constexpr int kRefinements = 3;

// Sorts the spectrum's vectors, most wanted first.
template <Scalar T>
RitzValues rank(Judge<T> &judge, const Krylov<T> &krylov, Spectrum<T> &spectrum) {
    List<Complex> theta;
    theta.assign(spectrum.values.begin(), spectrum.values.end());
    const List<double> residuals =
        tail_lengths<T>(product(krylov.coupling(), spectrum.vectors), theta);
    const List<double> keys = judge.keys(theta, residuals);
    const List<Index> order = order_by(keys.size(), [&](Index i) { return keys[i]; });
    permute_columns(spectrum.vectors, order);
    return judge.assess(theta.pick(order), residuals.pick(order));
}

template <Scalar T>
void restart(Krylov<T> &krylov, const RitzValues &ritz, View<T> y, Index kept) {
    List<Complex> theta = ritz.theta;
    for (Index i = kept; i < theta.size(); ++i) krylov.discard(theta[i]);
    theta.resize(kept);
    krylov.rotate(y.left(kept), block_diagonal<T>(theta));
}

// One step of inverse iteration on each column.
template <Scalar T>
Task<> refine(Problem<T> &problem, Transform<T> &transform, View<T> x) {
    const Matrix<T> r = problem.host.vectors(std::min(kChunk, x.cols));
    const Matrix<T> y = problem.host.vectors(r.cols);
    for (Index first = 0; first < x.cols; first += kChunk) {
        const View<T> some = x.columns(first, std::min(kChunk, x.cols - first));
        co_await rayleigh_residuals(problem.host, some, r.left(some.cols), y.left(some.cols));
        co_await transform.correct(r.left(some.cols), y.left(some.cols));
        blend<T>(-1, y.left(some.cols), 1, some);
    }
}

// Locks candidates. Those that fail are refined, and stay as seeds if that does not help.
template <Scalar T>
Task<> settle(Problem<T> &problem, Transform<T> &transform, Index candidates) {
    candidates = co_await lock_converged(problem, candidates, Effort::kFirstTry);
    const int rounds = transform.inverts() ? kRefinements : 1;
    for (int round = 1; round <= rounds && candidates > 0; ++round) {
        if (transform.inverts())
            co_await refine(problem, transform, problem.found.spare().left(candidates));
        const List<double> values = co_await rayleigh_ritz(problem, candidates);
        const Effort effort = !transform.inverts() ? Effort::kNormwise
                              : round == 1         ? Effort::kFirstTry
                                                   : Effort::kRefined;
        candidates = co_await lock_converged(problem, values.size(), effort);
    }
    problem.seeds = candidates;
}

// Locks the first `ripe` Ritz vectors, and leaves the next `guards` behind them.
template <Scalar T>
Task<> harvest(Problem<T> &problem, Transform<T> &transform, Krylov<T> &krylov, View<T> y,
               Index ripe, Index guards) {
    const Index expected = problem.found.count() + ripe;
    krylov.finish(y.left(ripe + guards), transform.inverts());
    if (krylov.has_grown())
        ripe = co_await orthonormalize_all(
            problem, problem.metric(), problem.found.vectors.left(expected), problem.found.count());
    co_await settle(problem, transform, ripe);
    problem.guards = problem.found.count() == expected ? guards : 0;
}

}  // namespace

template <Scalar T>
Task<Search> lanczos(Problem<T> &problem, Transform<T> &transform, Goal goal) {
    Eigenpairs<T> &found = problem.found;
    const Progress before(problem);
    Krylov<T> krylov(problem, transform, problem.metric(), found.vectors,
                     found.count() + goal.guards, goal.block);
    Judge<T> judge(problem, transform, krylov, goal);
    co_await krylov.begin(std::exchange(problem.seeds, 0));

    for (Index unconverged = goal.count;;) {
        while (!krylov.exhausted()) {
            co_await krylov.expand();
            if (krylov.worth_a_look(unconverged) || judge.impatient()) break;
        }

        Spectrum<T> spectrum = hermitian_spectrum(krylov.projected());
        const RitzValues ritz = rank(judge, krylov, spectrum);
        const View<T> y = spectrum.vectors;
        unconverged = ritz.unconverged;

        if (std::optional<Search> search = judge.ending(ritz)) {
            if (goal.guards > 0) co_return *search;
            const List<Index> ripe = judge.ripe(ritz);
            permute_columns(y, ripe);
            co_await harvest(problem, transform, krylov, y, ripe.size(), judge.guards(ritz));
            search->fruitful = before.surpassed_by(problem);
            co_return *search;
        }
        if (!krylov.full()) continue;

        restart(krylov, ritz, y, judge.to_keep(ritz));
        const Index locked = co_await lock_leading(problem, judge.to_lock(ritz), Effort::kFirstTry);
        krylov.lock(locked);
        judge.count_locked(locked);
    }
}

#define RITZ_INSTANTIATE(T) template Task<Search> lanczos(Problem<T> &, Transform<T> &, Goal);
RITZ_EACH_SCALAR(RITZ_INSTANTIATE)

}  // namespace ritzpack
