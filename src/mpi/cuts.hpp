// Divides an interval among the groups of a family, which count by inertia side by side.
#pragma once

#include <functional>
#include <optional>

#include "mpi/communicator.hpp"

namespace ritzpack::sparse {

struct Interval {
    double low, high;
};

struct Counter {
    Group &group;
    // The eigenvalues below a shift, up to a constant, or nothing if the shift is one of them.
    std::function<std::optional<Index>(double)> below;
    double scale, epsilon, tol;
};

// The slice of this process's group. It may be an empty one, just outside the interval.
Interval own_slice(Interval whole, const Family &family, const Counter &counter);

}  // namespace ritzpack::sparse
