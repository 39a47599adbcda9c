#pragma once

#include "solvers/search.hpp"
#include "transform/transform.hpp"

namespace ritzpack {

// One block Lanczos search in the spare columns of the result, which it adds to.
template <Scalar T>
Task<Search> lanczos(Problem<T> &problem, Transform<T> &transform, Goal goal);

}  // namespace ritzpack
