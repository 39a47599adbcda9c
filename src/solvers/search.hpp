// One search by a Krylov method, deflated against the locked pairs: what is asked, and what came.
#pragma once

#include "subspace/problem.hpp"

namespace ritzpack {

struct Goal {
    Wanted wanted;
    Index count = 1;  // of new pairs
    Index block = 1;
    Index patience = std::numeric_limits<Index>::max();  // steps, before a better way is tried

    // A check looks for any value that is more wanted than the locked ones, in place of `count`.
    bool check = false;
    bool strict = false;  // an earlier search's estimates proved too hopeful
};

enum class Ending {
    kReached,    // the goal, or as much of it as one search can hold or resolve
    kCleared,    // the check found nothing
    kExhausted,  // there are no more finite eigenvalues
    kImpatient,
};

struct Search {
    Ending ending = Ending::kReached;
    Index locked = 0;
    List<Complex> estimates;  // of the wanted values that did not converge, most wanted first
    List<double> errors;
};

// Lanczos and Arnoldi apply OP to this many vectors at a time. A solve with 8 costs less than two
// single ones, but a wider block needs more vectors in all.
inline Index krylov_block(const Settings &settings, bool solves) {
    const Index best = solves ? (settings.nev >= 16  ? 8
                                 : settings.nev >= 4 ? 4
                                                     : 2)
                              : (settings.nev >= 4 ? 2 : 1);
    const Index block = settings.block > 0 ? settings.block : best;
    if (settings.basis == 0) return block;
    return std::clamp<Index>((settings.basis - settings.nev) / (settings.block > 0 ? 3 : 6), 1,
                             block);
}

// How many of `count` pairs a search with `room` vectors can hold and still make headway.
inline Index fitting(Index count, Index room, Index block) {
    return std::clamp<Index>(room - std::max(2 * block + 1, room / 4), 1, count);
}

}  // namespace ritzpack
