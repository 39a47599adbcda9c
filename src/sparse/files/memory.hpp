// The memory that a file may claim, and how it is claimed.
#pragma once

#include "sparse/pages.hpp"

namespace ritzpack::sparse::files {

// The least of the machine's memory, the process's limits and its container's.
double memory_allowed();

}  // namespace ritzpack::sparse::files
