// A first pass of orthonormalisation that needs no product and hardly any inner products.
#pragma once

#include "problem/problem.hpp"

namespace ritzpack {

// `basis` is [Q W], where Q has `known` orthonormal columns. Mixes W with itself and with Q, so
// that the whole is well conditioned, and one pass of `orthonormalize` is likely to be enough.
// Returns false, with W unchanged, if that would not pay, or if the sample misses too much.
// W may lose a quarter of its digits on the way, so this is for search directions alone.
template <Scalar T>
Task<bool> sampled_pass(const Problem<T> &problem, Vectors<T> basis, Index known);

}  // namespace ritzpack
