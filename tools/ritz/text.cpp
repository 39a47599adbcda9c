#include "text.hpp"

#include <cstdarg>
#include <cstdint>
#include <cstdio>

#include "processes.hpp"

namespace cli {
namespace {

// The length of the printable UTF-8 character that the text starts with, or 0.
std::size_t character_length(std::string_view text) {
    const auto lead = std::uint8_t(text[0]);
    if (lead < 0x80) return lead >= ' ' && lead != 0x7F;
    const std::size_t length = lead >= 0xF0 ? 4 : lead >= 0xE0 ? 3 : 2;
    if (lead < 0xC2 || lead > 0xF4 || text.size() < length) return 0;
    std::uint32_t code = lead & (0x7FU >> length);
    for (const char c : text.substr(1, length - 1)) {
        if ((c & 0xC0) != 0x80) return 0;
        code = code << 6 | (std::uint8_t(c) & 0x3FU);
    }
    constexpr std::uint32_t kLeast[] = {0, 0, 0xA0, 0x800, 0x10000};
    const bool is_reserved = (code >= 0xD800 && code < 0xE000) || code == 0xFFFE || code == 0xFFFF;
    return code < kLeast[length] || code > 0x10FFFF || is_reserved ? 0 : length;
}

}  // namespace

std::string formatted(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    const int length = std::vsnprintf(nullptr, 0, format, arguments);
    va_end(arguments);
    std::string text(std::size_t(length < 0 ? 0 : length), ' ');
    va_start(arguments, format);
    std::vsnprintf(text.data(), text.size() + 1, format, arguments);
    va_end(arguments);
    return text;
}

std::string printable(std::string_view text) {
    std::string shown;
    while (!text.empty()) {
        const std::size_t length = character_length(text);
        shown += length > 0 ? text.substr(0, length) : "?";
        text.remove_prefix(length > 0 ? length : 1);
    }
    return shown;
}

void complain(std::string_view message) {
    if (leads()) std::fprintf(stderr, "ritz: %s\n", printable(message).c_str());
}

}  // namespace cli
