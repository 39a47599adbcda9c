// How Fortran 77 passes the handles and layouts of the sparse host.
#pragma once

#include "api/fortran77.hpp"
#include "ritzpack_sparse.h"

namespace ritzpack::fortran77 {

// A handle of zeros gives NULL, which for B is the identity.
inline ritz_matrix *matrix_in(const Integer *words) { return load<ritz_matrix>(words).object; }
inline ritz_pencil *pencil_in(const Integer *words) { return load<ritz_pencil>(words).object; }

// Indices are INTEGERs, and start at 1.
inline int flags_for(const Integer *layout) { return (*layout | RITZ_FROM_ONE) & ~RITZ_INDEX64; }

// A null pencil is how the C interface says "out of memory".
inline void pencil_lacks_memory(Integer *words) {
    ritz_pencil_destroy(pencil_in(words));
    store(words, nullptr);
}

}  // namespace ritzpack::fortran77
