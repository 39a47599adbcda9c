// How an error travels inside the library, up to the C interface, where it becomes a status.
#pragma once

#include <locale>
#include <sstream>
#include <stdexcept>
#include <string>

namespace ritzpack {

template <class... Parts>
std::string sentence(const Parts &...parts) {
    std::ostringstream text;
    text.exceptions(std::ios::badbit);
    text.imbue(std::locale::classic());
    (text << ... << parts);
    return text.str();
}

class Failure : public std::runtime_error {
public:
    template <class... Parts>
    explicit Failure(int code, const Parts &...parts)
        : std::runtime_error(sentence(parts...)), status(code) {}

    int status;  // a ritz_status
};

}  // namespace ritzpack
