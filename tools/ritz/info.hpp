// ritz info
#pragma once

#include "command.hpp"

namespace cli {

void info(const Command &command);

}  // namespace cli
