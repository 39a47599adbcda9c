// The factors that ARPACK's side solves with. Each program is linked with one kind.
#pragma once

#include "host.hpp"

namespace bench {

struct Inverse {
    std::function<void()> factor;  // A, with its ordering
    std::function<void(const double *x, double *y)> solve;
};

// It may copy the matrix into the form that it reads, and that is not timed.
Inverse inverse_of(const Problem &problem, const Host &host, const std::string &options);

}  // namespace bench
