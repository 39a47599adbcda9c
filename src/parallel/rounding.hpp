// How this process rounds.
#pragma once

#include <cstdint>

namespace ritzpack {

// A hash of what LAPACK, the BLAS, the kernels and the math library make of one fixed problem, in
// this ritz_scalar. It takes a few milliseconds.
std::uint64_t rounding_signature(int scalar);

}  // namespace ritzpack
