// One side of a comparison. Each is a program of its own, which defines `solve` and is linked with
// side.cpp. So each has its own peak memory, and SLEPc's MUMPS never meets ours.
#pragma once

#include "problem.hpp"
#include "row.hpp"

namespace bench {

constexpr double kTolerance = 1e-8;

// `options` are words for this side's solver. Throws if it fails.
Result solve(const Problem &problem, const std::string &options);

}  // namespace bench
