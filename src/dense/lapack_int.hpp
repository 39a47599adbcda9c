// The integers of BLAS and LAPACK, whose width `configure` has found.
#pragma once

#include <cstdint>
#include <stdexcept>
#include <string>

#ifndef RITZ_LAPACK_BITS
#define RITZ_LAPACK_BITS 32
#endif

extern "C" void ilaver_(void *major, void *minor, void *patch);

namespace ritzpack::lapack {

using Int = std::conditional_t<RITZ_LAPACK_BITS == 64, std::int64_t, std::int32_t>;

struct Mismatch : std::runtime_error {
    using runtime_error::runtime_error;
};

// Both widths go by the same names, so the loader may have found the other one.
inline void demand_matching_integers() {
    alignas(std::int64_t) std::int32_t version[3][2] = {{-1, -1}, {-1, -1}, {-1, -1}};
    ilaver_(version[0], version[1], version[2]);
    const int bits = version[0][1] == -1 ? 32 : 64;
    if (bits != RITZ_LAPACK_BITS)
        throw Mismatch("the LAPACK that is loaded has " + std::to_string(bits) +
                       "-bit integers, but ritzpack was built for " +
                       std::to_string(RITZ_LAPACK_BITS) +
                       "-bit ones; load the other, or configure ritzpack with this one");
}

}  // namespace ritzpack::lapack
