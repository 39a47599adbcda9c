// What the options and each method demand of the host. Both are tested before any work.
#pragma once

#include "problem/settings.hpp"

namespace ritzpack {

// What the choice of method looks at, whatever the scalar type.
struct Case {
    const Settings &settings;
    int jobs;
    bool constrained;
    Index coarse_rows = 0;  // of level 1, if there is one, on one process

    bool offers(int some) const { return (jobs & some) == some; }
    bool can_invert() const {
        return offers(RITZ_SOLVE) && settings.transform != Transformation::kNone;
    }
    bool asks_for_wave() const {
        return settings.time_step > 0 || settings.end_time > 0 || settings.weight != Weight::kBox ||
               settings.subspace_iteration;
    }
};

void check_offers(const Case &given);

// What a method needs beyond the columns of its row in the table. `name` is for the messages.
using Needs = void(const Case &given, const char *name);
Needs krylov_needs, lanczos_needs, cayley_needs, descent_needs, davidson_needs, pase_needs,
    wave_needs, golub_kahan_needs, gkd_needs;

}  // namespace ritzpack
