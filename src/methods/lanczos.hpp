#pragma once

#include "methods/search.hpp"
#include "transform/transform.hpp"

namespace ritzpack {

// One block Lanczos search in the spare columns of the basis, whose locked pairs it adds to.
template <Scalar T>
Task<Search> lanczos(const Problem<T> &problem, Basis<T> &basis, Transform<T> &transform,
                     Goal goal);

}  // namespace ritzpack
