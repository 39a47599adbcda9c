// The methods that never factor, with the sizes of their blocks and bases.
#pragma once

#include "methods/search.hpp"

namespace ritzpack {

// The directions in a step, for a host that gives this many start vectors.
Index preconditioned_block(const Settings &settings, Method method, Index starts);

// The columns that `search_preconditioned` needs, with the locked ones.
Index preconditioned_basis_size(const Settings &settings, Method method, Index block);

// One search by lobpcg, brqmin, gcg or jd, with the goal's block if there is room for that.
template <Scalar T>
Task<Search> search_preconditioned(const Problem<T> &problem, Basis<T> &basis, Method method,
                                   Goal goal);

}  // namespace ritzpack
