// What the options and each method demand of the host. Both are tested before any work.
#pragma once

#include "subspace/settings.hpp"

namespace ritzpack {

// What the choice of method looks at, whatever the scalar type.
struct Case {
    const Settings &settings;
    int jobs;
    bool constrained;
    bool can_invert;

    bool offers(int some) const { return (jobs & some) == some; }
    bool asks_for_cayley() const { return settings.transform.ends_with("cayley"); }
    bool asks_for_wave() const {
        return settings.time_step > 0 || settings.end_time > 0 || settings.weight != "box" ||
               settings.subspace_iteration;
    }
};

void check_offers(const Case &given);
void check_method(const Case &given, const std::string &method);

}  // namespace ritzpack
