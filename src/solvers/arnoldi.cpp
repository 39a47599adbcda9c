// Restarted block Arnoldi with locking. Exact shifts are applied as in the Krylov-Schur method
// (Stewart, SIMAX 23, 2001), and any others implicitly (Sorensen, SIMAX 13, 1992).
// Memory: `basis` vectors, twice the result, and three blocks.
#include "solvers/arnoldi.hpp"

#include "dense/tall.hpp"
#include "solvers/ritz_values.hpp"
#include "subspace/orthonormalize.hpp"

namespace ritzpack {
namespace {

constexpr int kRefinements = 3;

// Sorts the Schur form. A value has converged when its Schur vector and its eigenvector both have:
// the eigenvectors of a defective value agree long before their invariant subspace is found.
template <Scalar T>
RitzValues rank(Judge<T> &judge, const Krylov<T> &krylov, Schur<T> &schur) {
    reorder(schur, judge.keys(schur_values(schur.t), List<double>(schur.t.rows)));
    const List<Complex> theta = schur_values(schur.t);
    const Matrix<T> tails = product(krylov.coupling(), schur.u);
    List<double> residuals = tail_lengths<T>(product<T>(tails, schur_eigenvectors(schur.t)), theta);
    const List<double> others = tail_lengths<T>(tails, theta);
    for (Index i = 0; i < theta.size(); ++i) residuals[i] = std::max(residuals[i], others[i]);
    return judge.assess(theta, residuals);
}

template <Scalar T>
void restart_exactly(Krylov<T> &krylov, const RitzValues &ritz, const Schur<T> &schur, Index kept) {
    for (Index i = kept; i < ritz.size(); ++i) krylov.discard(ritz.theta[i]);
    krylov.rotate(schur.u.left(kept), schur.t.part(0, 0, kept, kept));
}

template <Scalar T>
Task<> restart_implicitly(Problem<T> &problem, Krylov<T> &krylov, const RitzValues &ritz,
                          Index kept) {
    List<Complex> shifts(std::max<Index>((ritz.size() - kept) / krylov.width(), 1));
    if (problem.settings.restart_shifts == "host")
        shifts = co_await problem.host.choose_shifts(ritz.theta, shifts.size());
    co_await krylov.filter(std::move(shifts));
}

// Locks candidates. Those that fail are refined, and stay as seeds if that does not help.
template <Scalar T>
Task<> settle(Problem<T> &problem, PartialSchur<T> &locked, Transform<T> &transform,
              Index candidates) {
    const Index nev = problem.settings.nev;
    const Index most = nev + (locked.basis.cols - nev) / 3;
    const int rounds = transform.inverts() ? kRefinements : 0;
    for (int round = 0; candidates > 0; ++round) {
        const Effort effort = rounds == 0 ? Effort::kNormwise
                              : round < 2 ? Effort::kFirstTry
                                          : Effort::kRefined;
        candidates = co_await locked.lock_converged(candidates, effort, most);
        if (round == rounds || candidates == 0) break;
        const Matrix<T> r = problem.host.vectors(candidates);
        const Matrix<T> corrections = problem.host.vectors(candidates);
        co_await locked.residuals(0, r);
        co_await transform.correct(r, corrections);
        blend<T>(-1, corrections, 1, locked.spare().left(candidates));
        candidates = co_await orthonormalize_all(
            problem, locked.metric, locked.basis.left(locked.size() + candidates), locked.size());
    }
    problem.seeds = candidates;
}

// Locks the ripe values' Schur vectors. The wanted ones that are not ripe seed the next search.
template <Scalar T>
Task<> harvest(Problem<T> &problem, PartialSchur<T> &locked, Transform<T> &transform,
               Krylov<T> &krylov, Schur<T> &schur, const List<Index> &ripe, Index unripe,
               Index guards) {
    List<double> keys(schur.t.rows, kInfinity);
    for (Index i : ripe) keys[i] = 0;
    reorder(schur, keys);
    const Matrix<T> seed = problem.host.vectors(unripe > 0);
    const Matrix<T> weights = problem.host.random_coefficients(unripe, seed.cols);
    combine<T>(locked.spare().left(krylov.active()),
               product<T>(schur.u.columns(ripe.size(), unripe), weights), seed);

    const Index expected = locked.size() + ripe.size();
    krylov.finish(schur.u.left(ripe.size() + guards), transform.inverts());
    co_await settle(problem, locked, transform, ripe.size());
    problem.guards = locked.size() == expected ? guards : 0;
    copy<T>(seed, locked.spare().columns(problem.seeds, seed.cols));
    problem.seeds += seed.cols;
}

}  // namespace

template <Scalar T>
Task<Search> arnoldi(Problem<T> &problem, PartialSchur<T> &locked, Transform<T> &transform,
                     Goal goal) {
    const bool exact = goal.check || problem.settings.restart_shifts == "exact";
    const Progress before(problem);
    Krylov<T> krylov(problem, transform, locked.metric, locked.basis, locked.size() + goal.guards,
                     goal.block);
    Judge<T> judge(problem, transform, krylov, goal);
    co_await krylov.begin(std::exchange(problem.seeds, 0));

    for (Index unconverged = goal.count, restarts = 0;;) {
        while (!krylov.exhausted()) {
            co_await krylov.expand();
            if (krylov.worth_a_look(unconverged) || judge.impatient()) break;
        }

        Schur<T> schur = schur_form(krylov.projected());
        const RitzValues ritz = rank(judge, krylov, schur);
        unconverged = ritz.unconverged;

        if (std::optional<Search> search = judge.ending(ritz)) {
            if (goal.guards > 0) co_return *search;
            const List<Index> ripe = judge.ripe(ritz);
            const Index unripe = std::min(search->estimates.size(), ritz.size() - ripe.size());
            co_await harvest(problem, locked, transform, krylov, schur, ripe, unripe,
                             judge.guards(ritz));
            search->fruitful = before.surpassed_by(problem);
            co_return *search;
        }
        if (!krylov.full()) continue;

        if (!exact) {
            co_await restart_implicitly(problem, krylov, ritz, judge.to_keep(ritz));
            continue;
        }
        restart_exactly(krylov, ritz, schur, judge.to_keep(ritz));
        const Index count = judge.to_lock(ritz);
        // Locking examines all that is locked, so it waits until the search is long and the gain
        // large.
        if (++restarts < 2 || 2 * count <= locked.size() || !co_await locked.lock_all(count))
            continue;
        krylov.lock(count);
        judge.count_locked(count);
    }
}

#define RITZ_INSTANTIATE(T) \
    template Task<Search> arnoldi(Problem<T> &, PartialSchur<T> &, Transform<T> &, Goal);
RITZ_EACH_SCALAR(RITZ_INSTANTIATE)

}  // namespace ritzpack
