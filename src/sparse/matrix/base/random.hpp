// Reproducible random vectors, for the tests that the host makes of its matrices.
#pragma once

#include <vector>

#include "sparse/matrix/base/basics.hpp"

namespace ritzpack::sparse {

// Entries uniform in (-1, 1), by Steele, Lea and Flood's SplitMix64: those from `first` on.
template <Scalar T>
std::vector<T> random_vector(Index n, std::uint64_t seed, Index first = 0) {
    constexpr std::uint64_t kGolden = 0x9e3779b97f4a7c15;
    seed += std::uint64_t(first) * kGolden;
    std::vector<T> entries(static_cast<std::size_t>(n));
    for (T &entry : entries) {
        std::uint64_t bits = seed += kGolden;
        bits = (bits ^ (bits >> 30)) * 0xbf58476d1ce4e5b9;
        bits = (bits ^ (bits >> 27)) * 0x94d049bb133111eb;
        entry = Real<T>(double((bits ^ (bits >> 31)) >> 11) * 0x1p-52 - 1);
    }
    return entries;
}

}  // namespace ritzpack::sparse
