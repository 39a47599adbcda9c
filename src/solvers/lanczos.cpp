// Block Lanczos with thick restarts and locking, which is the Krylov-Schur method for a Hermitian
// operator (Wu and Simon, SIMAX 22, 2000; Zhou and Saad, Numer. Algorithms 47, 2008).
// Memory: `basis` vectors, among which the result grows, and three blocks.
#include "solvers/lanczos.hpp"

#include "solvers/ritz_values.hpp"
#include "subspace/locking.hpp"

namespace ritzpack {
namespace {

constexpr int kRefinements = 3;

template <Scalar T>
void restart(Krylov<T> &krylov, const RitzValues &ritz, View<T> y, Index kept) {
    List<Complex> theta = ritz.theta;
    for (Index i = kept; i < theta.size(); ++i) krylov.discard(theta[i]);
    theta.resize(kept);
    krylov.rotate(y.left(kept), block_diagonal<T>(theta));
}

// Locks candidates. Those that fail are refined, and stay as seeds if that does not help.
template <Scalar T>
Task<> settle(Problem<T> &problem, Transform<T> &transform, Index candidates) {
    candidates = co_await lock_converged(problem, candidates, Effort::kFirstTry);
    const int rounds = transform.inverts() ? kRefinements : 0;
    for (int round = 0; round <= rounds && candidates > 0; ++round) {
        const List<double> values = co_await rayleigh_ritz(problem, candidates);
        const Effort effort = !transform.inverts() ? Effort::kNormwise
                              : round < 2          ? Effort::kFirstTry
                                                   : Effort::kRefined;
        candidates = co_await lock_converged(problem, values.size(), effort);
        for (Index first = 0; first < candidates && round < rounds; first += kChunk) {
            const View<T> x =
                problem.found.spare().columns(first, std::min(kChunk, candidates - first));
            const List<Verdict> verdicts = co_await verify(problem, x, Effort::kFirstTry);
            List<Complex> quotients;
            for (const Verdict &verdict : verdicts) quotients.push_back(verdict.pair.value);
            co_await transform.refine(x, std::move(quotients));
        }
    }
    problem.seeds = candidates;
}

// With shift-invert, one more application of OP comes free with the decomposition. It purifies the
// vectors, and makes their true residuals as small as their estimates.
template <Scalar T>
Task<> harvest(Problem<T> &problem, Transform<T> &transform, Krylov<T> &krylov, View<T> y) {
    if (transform.inverts())
        krylov.purify(y);
    else
        krylov.rotate(y, Matrix<T>(y.cols, y.cols));
    co_await settle(problem, transform, y.cols);
}

}  // namespace

template <Scalar T>
Task<Search> lanczos(Problem<T> &problem, Transform<T> &transform, Goal goal) {
    Eigenpairs<T> &found = problem.found;
    const Index before = found.count();
    Krylov<T> krylov(problem, transform, problem.metric(), found.vectors, before, goal.block);
    Judge<T> judge(problem, transform, krylov, goal);
    co_await krylov.begin(std::exchange(problem.seeds, 0));

    for (Index unconverged = goal.count;;) {
        while (!krylov.exhausted()) {
            co_await krylov.expand();
            if (krylov.worth_a_look(unconverged)) break;
        }

        const Spectrum<T> spectrum = hermitian_spectrum(krylov.projected());
        List<Complex> theta;
        theta.assign(spectrum.values.begin(), spectrum.values.end());
        const RitzValues ritz = judge.rank(theta, spectrum.vectors);
        const Matrix<T> y = pick_columns(spectrum.vectors, ritz.order);
        unconverged = ritz.unconverged;

        if (std::optional<Search> search = judge.ending(ritz)) {
            const List<Index> ripe = judge.ripe(ritz);
            const Matrix<T> best = pick_columns(y, ripe);
            co_await harvest(problem, transform, krylov, best);
            search->locked = found.count() - before;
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
