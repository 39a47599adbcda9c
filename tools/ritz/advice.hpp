// The library's messages, reworded for someone who has only the command's flags.
//
// A message is "cause; remedy", with options in double quotes and jobs by their RITZ_ names.
// Options become flags, and jobs become plain words. A remedy that only a program could follow is
// replaced by the flag that has the same effect, or else left out.
#pragma once

#include <string>

#include "command.hpp"

namespace cli {

// The command tells which flags stand in the way of a remedy, and which words are names of files.
std::string reworded(std::string message, const Command &command);

}  // namespace cli
