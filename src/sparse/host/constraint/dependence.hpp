// The numerical rank of a tall sparse matrix, in double precision.
#pragma once

#include "sparse/matrix/csr/algebra.hpp"

namespace ritzpack::sparse {

// Columns, in ascending order, that are combinations of the others to this relative tolerance, and
// without which the others are independent. The scales of the columns do not matter, but the
// caller must have scaled the rows. An empty column is not listed.
template <Scalar W>
std::vector<Row> dependent_columns(Csr<W> matrix, double tolerance);

}  // namespace ritzpack::sparse
