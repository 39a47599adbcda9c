// The product of elements and a block of vectors, without assembly.
#pragma once

#include "sparse/matrix/base/numbering.hpp"
#include "sparse/matrix/element_batch.hpp"

namespace ritzpack::sparse {

// What is used of each element
enum class ElementPart { kWhole, kAdjoint, kHermitian };

// Adds to y. Each row gets its terms in the order of the elements, on any number of threads.
template <Scalar T>
void add_product(const Batch<T> &batch, const Numbering &numbering, Block<const T> x, Block<T> y,
                 ElementPart used);

}  // namespace ritzpack::sparse
