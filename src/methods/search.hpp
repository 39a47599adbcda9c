// One search by any method, deflated against the locked pairs: what is asked, and what came of it.
#pragma once

#include <functional>

#include "basis/locking.hpp"
#include "methods/band.hpp"

namespace ritzpack {

constexpr Index kEndless = std::numeric_limits<Index>::max();

// An inertia count has shown that this many eigenvalues in a range are not locked.
struct Deficit {
    Range range;
    Index missing = 0;
};

struct Goal {
    Wanted wanted;
    Index count = 1;  // of new pairs; in a region, the most
    Index block = 1;
    Index step_limit = kEndless;  // steps, before a better way is tried
    Index patience = kEndless;    // the same, but only while no value has converged

    Index seeds = 0;  // the first spare columns, which hold good guesses to start from

    // A check looks for any value that is more wanted than the locked ones, in place of `count`.
    bool check = false;
    std::optional<Edge> edge;  // in a check: in place of that of the locked pairs
    Index crowd = kEndless;    // a check ends once it sees this many values that it has yet to find
    bool only_weighs = false;  // a check by Arnoldi that only corrects the locked values' errors
    Index guards = 0;  // in a check by Arnoldi: the first spare columns, to be deflated as well

    bool strict = false;       // an earlier search's estimates proved too hopeful
    bool is_counted = false;   // the inertia will do the checking, so no guards are wanted
    bool exploratory = false;  // estimates are asked for, and pairs only as they come

    std::optional<Deficit> deficit;  // in place of `count`: all up to the last of these
    Index budget = 0;                // of preconditioned vectors, if there is another way
    std::optional<Band> band;        // narrows a wanted half-plane

    // Asked at each restart, with the latest estimates: would another transform serve better?
    std::function<bool(const List<Complex> &)> outdated;
};

inline Goal goal_of(const Wanted &wanted, Index step_limit = kEndless) {
    Goal goal;
    goal.wanted = wanted;
    goal.step_limit = step_limit;
    return goal;
}

enum class Ending {
    kReached,    // the goal, or as much of it as one search can hold or resolve
    kCleared,    // the check found nothing
    kExhausted,  // there are no more finite eigenvalues
    kTooSlow,
    kOutdated,
};

// A Hermitian search's guards, and what a check may do with them. No value is missing if OP,
// deflated against the locked vectors and the guards, has no eigenvalue outside `thetas`.
struct Fence {
    static constexpr Index kColumns = 4;  // that the check needs behind the guards

    Range thetas;
    Complex value, image;  // one point of the transform, which must not have changed since
};

struct Search {
    Ending ending = Ending::kReached;
    bool productive = false;  // see Progress
    bool strayed = false;     // it had to lock values that it was not asked for
    // A wanted pair failed the test of its residual. With Schur vectors that may be one that was
    // locked before, so that earlier checks have left it out.
    bool has_refused = false;
    const char *obstacle = "";  // what keeps any further search from getting on

    // What it leaves in the first spare columns: guesses for a further search, or else rough
    // vectors of the first unwanted values, for the check.
    Index seeds = 0;
    Index guards = 0;
    std::optional<Fence> fence;

    // It began at random, and went on until that start ruled out any value before the first.
    bool rules_out_others = false;
    // In a check: it has seen a further copy of the last value, though it may not have locked it.
    bool meets_copy = false;

    List<Complex> estimates;  // of the wanted values that did not converge, most wanted first
    List<double> errors;
    std::optional<Complex> suspect;  // in a check: the best Ritz value, if it is among the wanted
    List<Complex> others;            // every credible Ritz value that was not locked

    // What it has left for the check holds only while the locked pairs are those that it expected.
    void forget_evidence() {
        guards = 0;
        fence.reset();
        rules_out_others = false;
    }
};

// Runs one search, and locks whatever that finds.
using SearchFunction = std::function<Task<Search>(Goal)>;

// Shift-invert sends the far end of a half-line next to the bulk of the spectrum, where nothing can
// be ruled out. So one check reaches only this many times as far beyond its shift as the edge lies
// before.
constexpr double kCheckReach = 30;

constexpr const char *kNoMoreValues = "the problem has no more finite eigenvalues";

// A search that locks nothing is repeated from its own vectors, but not for ever.
constexpr int kMostUnproductiveSearches = 3;

// A search is productive if it adds a pair to too few, or displaces one by a more wanted one.
class Progress {
public:
    template <Scalar T>
    Progress(const Problem<T> &problem, const Basis<T> &basis)
        : locked_(basis),
          wanted_(problem.settings.wanted),
          edge_(edge_of(problem, basis)),
          before_(inside()) {}

    bool is_made() const { return inside() > before_; }

private:
    Index inside() const { return locked_.count_below(wanted_, edge_.key - edge_.uncertainty); }

    const LockedPairs &locked_;
    Wanted wanted_;
    Edge edge_;
    Index before_;
};

// Lanczos and Arnoldi apply OP to this many vectors at a time. A wider block needs more vectors in
// all, so it pays only if the host shares its work between them, or if orthogonalising costs more.
inline Index krylov_block(const Settings &settings, bool solves) {
    const auto by_nev = [&](Index narrow, Index least_for_4, Index least_for_8) -> Index {
        return settings.nev >= least_for_8 ? 8 : settings.nev >= least_for_4 ? 4 : narrow;
    };
    const bool pairs = settings.hermitian && !settings.is_short_of_memory();
    const Index best = !solves && settings.has_cheap_products()   ? 1 + pairs
                       : !settings.gains_from_blocks()            ? 1
                       : !solves && settings.is_short_of_memory() ? 1
                       : settings.hermitian                       ? by_nev(2, 4, 16)
                                                                  : by_nev(1, 12, 32);
    const Index block = settings.block > 0 ? settings.block : best;
    if (settings.basis == 0) return block;
    // A restart needs room for three blocks, and pays only with twice as many.
    const Index least_blocks = settings.block > 0 ? 3 : 6;
    return std::clamp<Index>((settings.basis - settings.nev) / least_blocks, 1, block);
}

constexpr Index kFewVectors = 24;  // in all, where memory is short: ARPACK's 20, and its 4 for work

// Columns for a Krylov basis, with the locked ones. Shorter cycles lose more at each restart. But
// shift-invert needs few restarts, and long vectors in blocks would double the memory of the
// factors.
inline Index usual_basis(const Settings &settings, Index order, bool solves, Index least_spare) {
    constexpr Index kBlocksPerCycle = 8, kSpareIfCostly = 200, kLong = 10'000;
    const Index nev = settings.nev, block = krylov_block(settings, solves);
    const Which which = settings.wanted.which;
    const bool inverts =
        solves && (which == Which::kNear || (which == Which::kLeft && settings.hermitian));
    if (inverts && settings.degree == 0 && block > 2 && order >= kLong &&
        settings.has_cheap_products())
        return std::max(2 * nev + (settings.hermitian ? 1 : 4) * block,
                        nev + (kBlocksPerCycle - 1) * block);
    const Index spare = settings.products == Products::kCostly ? kSpareIfCostly : least_spare;
    return std::max(nev * 5 / 2 + kBlocksPerCycle * block, nev + spare);
}

}  // namespace ritzpack
