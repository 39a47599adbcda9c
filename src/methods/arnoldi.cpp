// Restarted block Arnoldi with locking. Exact shifts are applied as in the Krylov-Schur method
// (Stewart, SIMAX 23, 2001), and any others implicitly (Sorensen, SIMAX 13, 1992).
// Memory: `basis` vectors, twice the result, and three blocks. On a companion pencil this is TOAR,
// whose basis vectors have the length of the polynomial's.
#include "methods/arnoldi.hpp"

#include "basis/coupling.hpp"
#include "basis/orthonormalize.hpp"
#include "methods/ritz_selection.hpp"
#include "vectors/kernels.hpp"

namespace ritzpack {
namespace {

// Sorts the Schur form. A value has converged when its Schur vector and its eigenvector both have:
// the eigenvectors of a defective value agree long before their invariant subspace is found.
template <Scalar T>
RitzValues rank(RitzSelection<T> &selection, const Krylov<T> &krylov, Schur<T> &schur) {
    reorder_where_possible(schur,
                           selection.keys(schur_values(schur.t), List<double>(schur.t.rows)));
    const List<Complex> theta = schur_values(schur.t);
    const Matrix<T> tails = product(krylov.coupling(), schur.u);
    List<double> residuals = tail_lengths<T>(product<T>(tails, schur_eigenvectors(schur.t)), theta);
    const List<double> others = tail_lengths<T>(tails, theta);
    for (Index i = 0; i < theta.size(); ++i) residuals[i] = std::max(residuals[i], others[i]);
    return selection.assess(theta, residuals);
}

// The projected matrix shows how the first Ritz values are coupled to all the others.
template <Scalar T>
List<Sensitivity> sensitivities(const Transform<T> &transform, const RitzValues &ritz,
                                const Schur<T> &schur, Index count) {
    constexpr double kTight = 3e-5;  // of a value: a cluster within this is one defective value
    List<double> errors, gaps;
    const double rounding = kEpsilon<T> * frobenius_norm<T>(schur.t);
    for (Index i = 0; i < count; ++i)
        errors.push_back(ritz.converged(i) ? std::max(ritz.residuals[i], rounding) : 0);
    for (Index i = 0; i < count; ++i) gaps.push_back(kTight * std::abs(ritz.theta[i]));
    const List<double> conditions = schur_conditions<T>(schur.t, gaps);
    const List<double> factors = schur_sensitivities<T>(schur.t, errors);
    const List<double> reaches = pseudospectral_reaches<T>(schur.t, errors);
    List<Sensitivity> seen;
    for (Index i = 0; i < count; ++i)
        if (ritz.converged(i))
            seen.push_back({ritz.values[i], factors[i],
                            reaches[i] * transform.stretch(ritz.theta[i]), conditions[i]});
    return seen;
}

template <Scalar T>
void restart_exactly(Krylov<T> &krylov, const RitzValues &ritz, const Schur<T> &schur, Index kept) {
    for (Index i = kept; i < ritz.size(); ++i) krylov.discard(ritz.theta[i]);
    krylov.rotate(schur.u.left(kept), schur.t.part(0, 0, kept, kept));
}

template <Scalar T>
Task<> restart_implicitly(const Problem<T> &problem, Krylov<T> &krylov, const RitzValues &ritz,
                          Index kept) {
    List<Complex> shifts(std::max<Index>((ritz.size() - kept) / krylov.width(), 1));
    if (problem.settings.restart_shifts == RestartShifts::kHost)
        shifts = co_await problem.host.choose_shifts(ritz.theta, shifts.size());
    co_await krylov.filter(std::move(shifts));
}

// Locks candidates. Those that fail are refined, and those that still fail stay as seeds.
template <Scalar T>
Task<> lock_or_refine(const Problem<T> &problem, Basis<T> &basis, PartialSchur<T> &locked,
                      Transform<T> &transform, Index candidates, const Relation<T> &relation,
                      bool covers, Search &search) {
    const Index nev = problem.settings.nev;
    const Index most = nev > 0 ? nev + (basis.columns().cols - nev) / 3 : kEndless;
    // One pole cannot refine the locked vectors of a covering, but would spoil those far from it.
    const int rounds = !transform.inverts() ? 0 : covers ? kRefinements : 2 * kRefinements;
    for (int round = 0; candidates > 0; ++round) {
        const Effort effort = rounds == 0 ? Effort::kNormwise
                              : round < 2 ? Effort::kFirstTry
                                          : Effort::kRefined;
        candidates = co_await locked.lock_converged(candidates, effort, most,
                                                    round == 0 ? &relation : nullptr);
        if (round == rounds || candidates == 0) break;
        search.forget_evidence();  // the guards are not orthogonal to refined vectors
        // What the candidates cannot lose by themselves comes from the errors of the locked
        // vectors.
        const Index first = round < kRefinements ? basis.count() : 0;
        const Vectors<T> x = basis.with_spare(candidates).from(first);
        const VectorArray<T> r = problem.pencil.vectors(x.cols),
                             corrections = problem.pencil.vectors(x.cols);
        co_await locked.residuals(first, r);
        co_await transform.correct(r, corrections);
        blend<T>(-1, corrections, 1, x);
        const Index rank = co_await orthonormalize_all(problem, locked.metric,
                                                       basis.with_spare(candidates), first);
        basis.pairs.resize(std::min(basis.count(), first + rank));
        candidates = first + rank - basis.count();
    }
    search.seeds = candidates;
}

// Locks the converged values' Schur vectors. A mixture of the other wanted ones seeds the next
// search.
template <Scalar T>
Task<> extract(const Problem<T> &problem, Basis<T> &basis, PartialSchur<T> &locked,
               Transform<T> &transform, Krylov<T> &krylov, Schur<T> &schur,
               const List<Index> &converged, bool covers, Search &search) {
    const Index unconverged = std::min(search.estimates.size(), schur.t.rows - converged.size());
    List<double> keys(schur.t.rows, kInfinity);
    for (Index i : converged) keys[i] = 0;
    // A value that refuses to be passed is all but a copy, and the true residuals judge what leads.
    reorder_where_possible(schur, keys);
    const Matrix<T> weights = problem.pencil.random_coefficients(unconverged, unconverged > 0);
    VectorArray<T> seed;
    co_await krylov.copy_out(product<T>(schur.u.columns(converged.size(), unconverged), weights),
                             seed);

    if (wants_estimates(problem, basis))
        co_await krylov.copy_out(schur.u.left(converged.size() + unconverged), basis.estimates);

    const Index count = converged.size(), expected = basis.count() + count;
    const Relation<T> relation =
        krylov.relation(schur.u.left(count), schur.t.part(0, 0, count, count));
    krylov.finish(schur.u.left(count + search.guards),
                  transform.inverts() ? count + search.guards : 0);
    co_await krylov.decompress(krylov.locked() + count + search.guards);
    // The eigenvectors are about to take as much memory again.
    if (transform.inverts()) give_back(basis.spare().from(count + search.guards));
    co_await lock_or_refine(problem, basis, locked, transform, count, relation, covers, search);
    search.has_refused =
        search.seeds > 0 && std::ranges::any_of(locked.refused(), [&](Complex value) {
            return problem.settings.wanted.key(value) < edge_of(problem, basis).inner();
        });
    if (search.has_refused && search.ending != Ending::kTooSlow) search.ending = Ending::kReached;
    if (basis.count() != expected) search.forget_evidence();
    // Only a second search can show how far an ill-conditioned value is off.
    constexpr double kWellConditioned = 30;
    if (search.rules_out_others && basis.pairs[0].sensitivity > kWellConditioned)
        search.forget_evidence();
    copy<T>(seed, basis.spare().columns(search.seeds, seed.cols));
    search.seeds += seed.cols;
}

}  // namespace

template <Scalar T>
Task<Search> arnoldi(const Problem<T> &problem, Basis<T> &basis, PartialSchur<T> &locked,
                     Transform<T> &transform, Goal goal) {
    const bool exact = goal.check || problem.settings.restart_shifts == RestartShifts::kExact;
    const Progress before(problem, basis);
    Krylov<T> krylov(problem, basis, transform, locked.metric, goal.guards, goal.block);
    RitzSelection<T> selection(problem, basis, transform, krylov, goal);
    co_await krylov.begin(goal.seeds);
    List<Complex> theta;
    if (goal.check && goal.seeds == 0)
        for (const Pair &pair : basis.pairs) theta.push_back(transform.image(pair.value));
    Coupling<T> coupling(krylov, basis.pairs, theta, locked.left_eigenvectors_of_t());

    for (Index unconverged = goal.count, restarts = 0;;) {
        while (!krylov.exhausted()) {
            co_await krylov.expand();
            if (krylov.is_time_to_solve(unconverged, selection.wait()) || selection.is_too_slow())
                break;
        }

        Schur<T> schur = schur_form(krylov.projected());
        const RitzValues ritz = rank(selection, krylov, schur);
        unconverged = ritz.unconverged;

        if (std::optional<Search> search = selection.ending(ritz)) {
            coupling.take_cycle(schur, 0);
            if (goal.only_weighs) {
                co_await krylov.decompress(krylov.locked());
                coupling.widen_errors(problem, basis, ritz.values);
                coupling.give_up_unsettled(basis);
                co_return Search();
            }
            const bool is_cleared = search->ending == Ending::kCleared;
            const List<Index> converged = selection.lockable(ritz, search->ending);
            if (goal.guards == 0 && !(is_cleared && converged.empty())) {
                if (!converged.empty())
                    locked.note(sensitivities(transform, ritz, schur, converged.back() + 1));
                co_await extract(problem, basis, locked, transform, krylov, schur, converged,
                                 goal.wanted.is_region(), *search);
                search->productive = before.is_made();
            }
            co_await krylov.decompress(krylov.locked());
            if (is_cleared && !coupling.widen_errors(problem, basis, ritz.values))
                search->ending = Ending::kReached;
            co_return *search;
        }
        if (!krylov.full()) continue;

        if (!exact) {
            co_await restart_implicitly(problem, krylov, ritz, selection.to_keep(ritz));
            continue;
        }
        coupling.take_cycle(schur, selection.to_keep(ritz));
        restart_exactly(krylov, ritz, schur, selection.to_keep(ritz));
        const Index count = selection.to_lock(ritz);
        selection.count_restart();
        // Locking examines all that is locked, so it waits until the search is long and the gain
        // large.
        if (++restarts < 2 || 2 * count <= basis.count()) continue;
        locked.note(sensitivities(transform, ritz, schur, count));
        const std::function<Task<bool>()> lock = [&] { return locked.lock_all(count); };
        if (!co_await krylov.with_columns(krylov.locked() + count, lock)) continue;
        krylov.lock(count);
        selection.count_locked(count);
    }
}

#define RITZ_INSTANTIATE(T)                                                          \
    template Task<Search> arnoldi(const Problem<T> &, Basis<T> &, PartialSchur<T> &, \
                                  Transform<T> &, Goal);
RITZ_EACH_SCALAR(RITZ_INSTANTIATE)

}  // namespace ritzpack
