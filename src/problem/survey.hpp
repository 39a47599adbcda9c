// The first look at a pencil, by a few products with random vectors.
#pragma once

#include "problem/problem.hpp"

namespace ritzpack {

// Measures the matrices, chooses their scaling, and refuses those that are not what the settings
// declare. Returns the problem in the pencil's new units. `balance` is the host's, if it gave one.
template <Scalar T>
Task<Problem<T>> survey(Pencil<T> &pencil, Settings settings, const Diagonal *balance = nullptr);

}  // namespace ritzpack
