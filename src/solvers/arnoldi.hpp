#pragma once

#include "solvers/search.hpp"
#include "subspace/partial_schur.hpp"
#include "transform/transform.hpp"

namespace ritzpack {

// One block Arnoldi search in the spare columns of `locked`, which it adds to.
template <Scalar T>
Task<Search> arnoldi(Problem<T> &problem, PartialSchur<T> &locked, Transform<T> &transform,
                     Goal goal);

}  // namespace ritzpack
