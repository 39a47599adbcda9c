// The checks of the arguments. Each gives ARPACK's own code, or 0.
#pragma once

#include "arpack/settings.hpp"

namespace ritzpack::arpack {

// Of two letters, which need no terminator.
Which read_which(Family family, const char *letters);

int check_iteration(const Settings &settings);

struct Output {
    bool vectors;
    char howmny;
    Index ldz;
};

// The code for a count of converged values that is not the one that the iteration left.
inline int count_mismatch(const Settings &settings) { return settings.symmetric() ? -17 : -15; }

// `count` is the number of converged values, as the caller hands it back.
int check_extraction(const Settings &settings, const Output &output, Index count);

}  // namespace ritzpack::arpack
