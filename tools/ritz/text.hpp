// Small services for text.
#pragma once

#include <string>
#include <string_view>

namespace cli {

[[gnu::format(printf, 1, 2)]] std::string formatted(const char *format, ...);

// The text with a ? for each control character and each byte that is not UTF-8, so that a file's
// name can neither steer a terminal nor break an XML document.
std::string printable(std::string_view text);

// Prints "ritz: message" on standard error.
void complain(std::string_view message);

}  // namespace cli
