// What a solver was asked and has found, in the terms of a report.
#pragma once

#include "command.hpp"
#include "report.hpp"
#include "ritzpack.h"

namespace cli {

// The values that were asked for, with the defaults filled in
std::string wanted_values(const Command &command, const ritz_solver *solver, std::int64_t nev,
                          bool hermitian);

void read_outcome(const ritz_solver *solver, const Command &command, Result &result);

}  // namespace cli
