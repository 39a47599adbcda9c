// One search by a Krylov method, deflated against the locked pairs: what is asked, and what came.
#pragma once

#include <functional>

#include "solvers/band.hpp"
#include "subspace/locking.hpp"

namespace ritzpack {

constexpr Index kEndless = std::numeric_limits<Index>::max();

// An inertia count has shown that this many eigenvalues in a range are not locked.
struct Quota {
    Range range;
    Index missing = 0;
};

struct Goal {
    Wanted wanted;
    Index count = 1;  // of new pairs
    Index block = 1;
    Index patience = kEndless;  // steps, before a better way is tried

    // A check looks for any value that is more wanted than the locked ones, in place of `count`.
    bool check = false;
    Index guards = 0;     // in a check: spare columns to deflate as well
    bool strict = false;  // an earlier search's estimates proved too hopeful
    bool sketch = false;  // estimates are asked for, and pairs only as they come

    std::optional<Quota> quota;  // in place of `count`: all up to the last of these
    Index budget = 0;            // of preconditioned vectors, if there is another way
    std::optional<Band> band;    // narrows a wanted half-plane

    // Asked at each restart, with the latest estimates: would another transform serve better?
    std::function<bool(const List<Complex> &)> outdated;
};

enum class Ending {
    kReached,    // the goal, or as much of it as one search can hold or resolve
    kCleared,    // the check found nothing
    kExhausted,  // there are no more finite eigenvalues
    kImpatient,
    kOutdated,
};

struct Search {
    Ending ending = Ending::kReached;
    bool fruitful = false;
    bool strayed = false;     // it had to lock values that it was not asked for
    List<Complex> estimates;  // of the wanted values that did not converge, most wanted first
    List<double> errors;
    std::optional<Complex> suspect;  // in a check: the best Ritz value, if it is among the wanted
    List<Complex> others;            // every credible Ritz value that was not locked
};

// A search bears fruit if it adds a pair to too few, or displaces one by a more wanted one.
class Progress {
public:
    template <Scalar T>
    explicit Progress(const Problem<T> &problem)
        : edge_(edge_of(problem)), count_(ahead(problem)) {}

    template <Scalar T>
    bool surpassed_by(const Problem<T> &problem) const {
        return ahead(problem) > count_;
    }

private:
    template <Scalar T>
    Index ahead(const Problem<T> &problem) const {
        return std::count_if(
            problem.found.pairs.begin(), problem.found.pairs.end(), [&](const Pair &pair) {
                return problem.settings.wanted.key(pair.value) < edge_.key - edge_.blur;
            });
    }

    Edge edge_;
    Index count_;
};

// Lanczos and Arnoldi apply OP to this many vectors at a time. A solve with 8 costs less than two
// single ones, but a wider block needs more vectors in all.
inline Index krylov_block(const Settings &settings, bool solves) {
    const Index best = !settings.hermitian ? (!solves || settings.nev < 12 ? 1
                                              : settings.nev < 32          ? 4
                                                                           : 8)
                       : solves            ? (settings.nev >= 16  ? 8
                                              : settings.nev >= 4 ? 4
                                                                  : 2)
                                : (settings.nev >= 4 && !settings.costly_products ? 2 : 1);
    const Index block = settings.block > 0 ? settings.block : best;
    if (settings.basis == 0) return block;
    return std::clamp<Index>((settings.basis - settings.nev) / (settings.block > 0 ? 3 : 6), 1,
                             block);
}

}  // namespace ritzpack
