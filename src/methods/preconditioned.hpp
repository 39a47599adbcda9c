// The methods that never factor, with the sizes of their blocks and bases.
#pragma once

#include "methods/search.hpp"

namespace ritzpack {

// The columns that `search_preconditioned` needs, with the locked ones.
Index preconditioned_basis_size(const Settings &settings, Method method);

// One search by lobpcg, brqmin, gcg or jd, with the block that suits it.
template <Scalar T>
Task<Search> search_preconditioned(const Problem<T> &problem, Basis<T> &basis, Method method,
                                   Goal goal);

}  // namespace ritzpack
