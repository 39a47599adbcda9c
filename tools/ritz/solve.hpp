// ritz solve, polynomial, svd and count
#pragma once

#include "command.hpp"

namespace cli {

Exit solve(const Command &command);
Exit count(const Command &command);

}  // namespace cli
