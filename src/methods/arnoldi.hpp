#pragma once

#include "basis/partial_schur.hpp"
#include "methods/search.hpp"
#include "transform/transform.hpp"

namespace ritzpack {

// One block Arnoldi search in the spare columns of the basis. It locks through `locked`.
template <Scalar T>
Task<Search> arnoldi(const Problem<T> &problem, Basis<T> &basis, PartialSchur<T> &locked,
                     Transform<T> &transform, Goal goal);

}  // namespace ritzpack
