#include "sparse/io/files/bytes.hpp"

#include <bit>
#include <utility>

#include "sparse/io/files/entries.hpp"
#include "sparse/io/files/memory.hpp"

namespace ritzpack::sparse::files {

double NumberType::decode(const char *bytes) const {
    std::uint64_t bits = 0;
    for (std::size_t k = 0; k < size; ++k)
        bits = bits << 8 | std::uint8_t(bytes[is_big_endian ? k : size - 1 - k]);
    if (kind == 'f')
        return size == 8 ? std::bit_cast<double>(bits) : std::bit_cast<float>(std::uint32_t(bits));
    const std::size_t unused = (64 - 8 * size) % 64;
    return kind == 'i' ? double(std::int64_t(bits << unused) >> unused) : double(bits);
}

void Bytes::expect(double count, NumberType type, const char *what) const {
    if (!(count >= 0)) refuse("the header promises ", count, " ", what, "; the file is damaged");
    check_length(where, count, most_ / double(type.size), what);
}

std::string_view Bytes::peek(std::size_t count) {
    constexpr std::size_t kPiece = 1 << 14;
    if (buffer_.size() - at_ < count) {
        buffer_.erase(0, std::exchange(at_, 0));
        const std::size_t kept = buffer_.size();
        buffer_.resize(std::max(count, kPiece));
        buffer_.resize(kept + read_(buffer_.data() + kept, buffer_.size() - kept));
    }
    return std::string_view(buffer_).substr(at_, count);
}

std::string_view Bytes::text(std::size_t count) {
    const std::string_view bytes = peek(count);
    if (bytes.size() < count)
        refuse("the data end too soon; the file is cut off, or its header is wrong");
    at_ += count;
    return bytes;
}

std::vector<double> Bytes::numbers(double count, NumberType type, const char *what) {
    expect(count, type, what);
    if (count * sizeof(double) > memory_allowed())
        fail(RITZ_OUT_OF_MEMORY, where, ": its ", count, " ", what, " do not fit in memory");
    std::vector<double> all;
    all.reserve(std::size_t(count));
    while (double(all.size()) < count) all.push_back(number(type));
    return all;
}

}  // namespace ritzpack::sparse::files
