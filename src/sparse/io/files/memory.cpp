#include "sparse/io/files/memory.hpp"

#include "platform/memory.hpp"

double ritzpack::sparse::files::memory_allowed() { return ritzpack::memory_allowed(); }
