// Rows that are tiny in both A and B, as those of unknowns in other units are. A mode that lives on
// them has next to no share in a plain random vector or in a residual, and would pass any check.
#pragma once

#include "subspace/problem.hpp"

namespace ritzpack {

// Sets the host's gains, if there are such rows. ax and bx are products with random vectors.
template <Scalar T>
Task<> find_faint_rows(Problem<T> &problem, View<T> ax, View<T> bx);

}  // namespace ritzpack
