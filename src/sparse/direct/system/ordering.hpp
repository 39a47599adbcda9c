// The order of elimination. Debian's MUMPS is built without METIS, so it is called here.
#pragma once

#include "sparse/direct/system/system.hpp"

namespace ritzpack::sparse {

// Entry i is the place of row i in the elimination.
using Ordering = std::vector<Row>;

Ordering nested_dissection(const Pattern &pattern);

// The rows as they come, if a symmetric pattern is so small and narrow that METIS would cost more
// than it saves. Otherwise it is empty.
Ordering order_if_narrow(const Pattern &pattern);

// Makes row i row ordering[i]. MUMPS looks up much by row, and is faster when it does so in order.
void renumber(Pattern &pattern, const Ordering &ordering);

}  // namespace ritzpack::sparse
