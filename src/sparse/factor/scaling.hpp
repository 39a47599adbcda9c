// Equilibration, so that pivots are chosen alike in any units and beside any penalty.
#pragma once

#include "sparse/factor/system.hpp"

namespace ritzpack::sparse {

// Powers of two, so that scaling rounds nothing. For a symmetric matrix both are the same.
struct Scaling {
    std::vector<double> rows, columns;
};

// Brings the largest of `sizes` in each row and column near 1.
template <Scalar R>
Scaling equilibrate(const Pattern &pattern, const std::vector<R> &sizes);

}  // namespace ritzpack::sparse
