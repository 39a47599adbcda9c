// What passes between a paused solver and the C interface, whatever the scalar type.
#pragma once

#include <array>
#include <bit>
#include <optional>

#include "dense/list.hpp"
#include "machine/failure.hpp"

namespace ritzpack {

// The host's remarks on its last answer.
struct Report {
    bool singular = false;
    Index negative = -1;  // the inertia, or -1 if the host gave none
    std::optional<Complex> log_determinant = {};
};

struct Channel {
    int offers = 0;
    List<Index> levels;  // the rows of levels 1, 2, ...
    ritz_request request{};
    Report report;
    List<Complex> values;  // the estimates that requests carry, in the host's units
    List<double> residuals;
    Index steps = 0;
    bool is_winding_up = false;  // the host has set the limit on the steps to now

    // With RITZ_SUM. A process with a fault of its own goes on until the next sum tells the others.
    Fault fault;
    bool has_allocated = false;  // so much that it might have failed on one process

    Index &work(int job) { return work_[slot(job)]; }
    Index work(int job) const { return work_[slot(job)]; }

private:
    static size_t slot(int job) { return static_cast<size_t>(std::countr_zero(unsigned(job))); }
    std::array<Index, 32> work_{};
};

}  // namespace ritzpack
