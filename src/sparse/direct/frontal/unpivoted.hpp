// L D L^T without pivoting, by the library's own multifrontal code. It takes an assembled real
// symmetric system on one process, and declines those on which it proves unstable.
#pragma once

#include "sparse/direct/system/factorization.hpp"
#include "sparse/direct/system/ordering.hpp"

namespace ritzpack::sparse {

template <class R>
FactorizationPointer<R> unpivoted_factorization(Ordering ordering);

}  // namespace ritzpack::sparse
