// The order of elimination. Debian's MUMPS is built without METIS, so it is called here.
#pragma once

#include "sparse/factor/system.hpp"

namespace ritzpack::sparse {

// Entry i is the place of row i in the elimination, from 1.
using Ordering = std::vector<Row>;

Ordering nested_dissection(const Pattern &pattern);

}  // namespace ritzpack::sparse
