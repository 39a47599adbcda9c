// Block Lanczos with thick restarts and locking, which is the Krylov-Schur method for a Hermitian
// operator (Wu and Simon, SIMAX 22, 2000; Zhou and Saad, Numer. Algorithms 47, 2008).
// Memory: `basis` vectors, among which the result grows, and three blocks.
#include "methods/lanczos.hpp"

#include "basis/locking.hpp"
#include "basis/orthonormalize.hpp"
#include "methods/ritz_selection.hpp"
#include "vectors/kernels.hpp"

namespace ritzpack {
namespace {

// Sorts the spectrum's vectors, most wanted first.
template <Scalar T>
RitzValues rank(RitzSelection<T> &selection, const Krylov<T> &krylov, Spectrum<T> &spectrum) {
    List<Complex> theta;
    theta.assign(spectrum.values.begin(), spectrum.values.end());
    const List<double> residuals =
        tail_lengths<T>(product(krylov.coupling(), spectrum.vectors), theta);
    const List<double> keys = selection.keys(theta, residuals);
    const List<Index> order = order_by(keys.size(), [&](Index i) { return keys[i]; });
    permute_columns(spectrum.vectors, order);
    return selection.assess(theta.pick(order), residuals.pick(order));
}

// One step of inverse iteration on each column.
template <Scalar T>
Task<> refine(const Problem<T> &problem, Transform<T> &transform, Vectors<T> x) {
    const VectorArray<T> r = problem.pencil.vectors(std::min(kChunk, x.cols));
    const VectorArray<T> y = problem.pencil.vectors(r.cols);
    for (Index first = 0; first < x.cols; first += kChunk) {
        const Vectors<T> some = x.columns(first, std::min(kChunk, x.cols - first));
        co_await rayleigh_residuals(problem.pencil, some, r.left(some.cols), y.left(some.cols));
        co_await transform.correct(r.left(some.cols), y.left(some.cols));
        blend<T>(-1, y.left(some.cols), 1, some);
    }
}

// Locks candidates. Those that fail are refined. Returns how many still fail, which stay as seeds.
template <Scalar T>
Task<Index> lock_or_refine(const Problem<T> &problem, Basis<T> &basis, Transform<T> &transform,
                           Index candidates, Vectors<T> idle) {
    candidates = co_await lock_converged(problem, basis, candidates, Effort::kFirstTry, idle);
    const int rounds = transform.inverts() ? kRefinements : 1;
    for (int round = 1; round <= rounds && candidates > 0; ++round) {
        co_await transform.separate_twins(basis.spare().left(candidates));
        if (transform.inverts())
            co_await refine(problem, transform, basis.spare().left(candidates));
        const List<double> values = co_await rayleigh_ritz(problem, basis, candidates);
        const Effort effort = !transform.inverts() ? Effort::kNormwise
                              : round == 1         ? Effort::kFirstTry
                                                   : Effort::kRefined;
        candidates = co_await lock_converged(problem, basis, values.size(), effort);
    }
    co_return candidates;
}

// Locks the first Ritz vectors, whose values are `theta`, and leaves the search's guards behind
// them.
template <Scalar T>
Task<> extract(const Problem<T> &problem, Basis<T> &basis, Transform<T> &transform,
               Krylov<T> &krylov, View<T> y, List<Complex> theta, Search &search) {
    Index converged = theta.size();
    const Index expected = basis.count() + converged;
    const Relation<T> relation = krylov.relation(y.left(converged), block_diagonal<T>(theta));
    krylov.finish(y.left(converged + search.guards), transform.inverts() ? converged : 0);
    if (relation.t.cols > 0) {
        const List<TestedPair> tested =
            co_await verify_together<T>(problem, basis.spare().left(converged), theta,
                                        relation.next, relation.tails, converged);
        for (const TestedPair &one : tested) basis.pairs.push_back(one.pair);
        if (!tested.empty()) co_return;
    }
    if (krylov.has_grown())
        converged = co_await orthonormalize_all(problem, problem.metric(),
                                                basis.columns().left(expected), basis.count());
    search.seeds = co_await lock_or_refine(problem, basis, transform, converged,
                                           basis.columns().from(expected + search.guards));
    if (basis.count() != expected) search.forget_evidence();
}

}  // namespace

template <Scalar T>
Task<Search> lanczos(const Problem<T> &problem, Basis<T> &basis, Transform<T> &transform,
                     Goal goal) {
    const Progress before(problem, basis);
    Krylov<T> krylov(problem, basis, transform, problem.metric(), 0, goal.block);
    RitzSelection<T> selection(problem, basis, transform, krylov, goal);
    co_await krylov.begin(goal.seeds);

    for (Index unconverged = goal.count;;) {
        while (!krylov.exhausted()) {
            co_await krylov.expand_lazily();
            if (krylov.is_time_to_solve(unconverged, selection.wait()) || selection.is_too_slow())
                break;
        }

        Spectrum<T> spectrum = hermitian_spectrum(krylov.projected());
        const RitzValues ritz = rank(selection, krylov, spectrum);
        const View<T> y = spectrum.vectors;
        unconverged = ritz.unconverged;

        std::optional<Search> search = selection.ending(ritz);
        if (!search && !krylov.full()) continue;
        co_await krylov.catch_up();
        if (search) {
            const List<Index> converged = selection.lockable(ritz, search->ending);
            permute_columns(y, converged);
            if (wants_estimates(problem, basis))
                co_await krylov.copy_out(y.left(std::min(ritz.wanted, ritz.finite)),
                                         basis.estimates);
            co_await extract(problem, basis, transform, krylov, y, ritz.theta.pick(converged),
                             *search);
            search->productive = before.is_made();
            co_return *search;
        }

        restart_thickly(krylov, ritz.theta, y, selection.to_keep(ritz));
        // Vectors that have grown in B's null space are orthonormal only once they are purified.
        const Index ready = krylov.has_grown() ? 0 : selection.to_lock(ritz);
        const Vectors<T> idle = basis.spare().from(krylov.active() + krylov.width());
        const Index locked = co_await lock_leading(problem, basis, ready, Effort::kFirstTry, idle);
        krylov.lock(locked);
        selection.count_restart();
        selection.count_locked(locked);
    }
}

#define RITZ_INSTANTIATE(T) \
    template Task<Search> lanczos(const Problem<T> &, Basis<T> &, Transform<T> &, Goal);
RITZ_EACH_SCALAR(RITZ_INSTANTIATE)

}  // namespace ritzpack
