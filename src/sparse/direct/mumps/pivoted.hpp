// LU or L D L^T with threshold pivoting, by MUMPS. It takes any system: general or symmetric,
// assembled or elemental, on one process or several.
#pragma once

#include "sparse/direct/system/factorization.hpp"
#include "sparse/direct/system/ordering.hpp"

namespace ritzpack::sparse {

// The factors are kept in `folder`, or in memory if that is empty.
template <Scalar F>
FactorizationPointer<F> pivoted_factorization(Ordering ordering, const std::string &folder);

}  // namespace ritzpack::sparse
