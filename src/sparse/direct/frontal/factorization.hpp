// L D U by the library's own multifrontal code. It takes any assembled matrix on one process, and
// declines those on which it proves unstable, or would delay most pivots.
#pragma once

#include "sparse/direct/frontal/tree.hpp"
#include "sparse/direct/system/factorization.hpp"

namespace ritzpack::sparse {

template <Scalar F>
FactorizationPointer<F> frontal_factorization(std::shared_ptr<const Tree> tree);

}  // namespace ritzpack::sparse
