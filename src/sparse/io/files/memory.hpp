// The memory that a file may claim, and how it is claimed.
#pragma once

#include "sparse/matrix/base/pages.hpp"

namespace ritzpack::sparse::files {

// In bytes. The fuzzers link a smaller one in its place.
double memory_allowed();

}  // namespace ritzpack::sparse::files
