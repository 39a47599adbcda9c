// One side of a comparison across processes. Each is a program of its own, which defines `solve`
// and is linked with side.cpp.
#pragma once

#include <mpi.h>

#include "../side.hpp"

namespace bench {

// This process's rows. All have about as many, and the columns count through the whole.
struct Part {
    int first, rows;
    Matrices matrices;
};

// The vectors of the result have the part's rows. Throws on all processes if it fails.
Result solve(const Problem &problem, Part part, const std::string &options);

Part own_part(const Problem &problem);

inline Clock common_start() {
    MPI_Barrier(MPI_COMM_WORLD);
    return {};
}

}  // namespace bench
