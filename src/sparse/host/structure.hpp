// Option "structure": whether matrices that are nearly Hermitian are solved as Hermitian.
#pragma once

#include "sparse/host/matrices.hpp"
#include "sparse/host/options.hpp"

namespace ritzpack::sparse {

// Replaces both matrices by their Hermitian parts, or neither. Products and factors then see the
// same matrices, so residuals can fall below the asymmetry.
template <Scalar T>
void choose_structure(Matrices<T> &pencil, PencilOptions::Structure wanted);

}  // namespace ritzpack::sparse
