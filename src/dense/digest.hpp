// A running hash, by which processes compare what they hold without sending it.
#pragma once

#include <algorithm>
#include <cstdint>
#include <cstring>

namespace ritzpack {

// SplitMix64's output function
inline std::uint64_t scramble(std::uint64_t bits) {
    bits = (bits ^ (bits >> 30)) * 0xbf58476d1ce4e5b9;
    bits = (bits ^ (bits >> 27)) * 0x94d049bb133111eb;
    return bits ^ (bits >> 31);
}

struct Digest {
    std::uint64_t bits = 0;

    void add(std::uint64_t word) { bits = scramble(bits + 1) + word; }

    template <class Contiguous>
    void add_all(const Contiguous &items) {
        const auto *bytes = reinterpret_cast<const char *>(items.data());
        const std::size_t size = std::size_t(items.size()) * sizeof *items.data();
        for (std::size_t at = 0; at < size; at += sizeof bits) {
            std::uint64_t word = 0;
            std::memcpy(&word, bytes + at, std::min(sizeof word, size - at));
            add(word);
        }
    }

    // Piece 0 to 3, of 16 bits. The squares of a million of these still add up exactly.
    double piece(int k) const { return double(scramble(bits) >> (16 * k) & 0xffff); }
};

}  // namespace ritzpack
