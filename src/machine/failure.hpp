// How an error travels inside the library, up to the C interface, where it becomes a status.
#pragma once

#include <cstdio>
#include <locale>
#include <sstream>
#include <stdexcept>
#include <string>

#include "dense/block.hpp"
#include "dense/lapack_int.hpp"
#include "ritzpack.h"

namespace ritzpack {

template <class... Parts>
std::string sentence(const Parts &...parts) {
    std::ostringstream text;
    text.imbue(std::locale::classic());
    (text << ... << parts);
    if (!text) throw std::bad_alloc();  // which the stream has swallowed
    return text.str();
}

class Failure : public std::runtime_error {
public:
    template <class... Parts>
    explicit Failure(int code, const Parts &...parts)
        : std::runtime_error(sentence(parts...)), status(code) {}

    int status;  // a ritz_status
};

// The first error or stop, kept until it can take effect.
struct Fault {
    int status = RITZ_OK;
    char text[640] = "";  // of fixed size, since it must also serve when memory is out

    explicit operator bool() const { return status != RITZ_OK; }

    void record(int code, const char *first, const char *more = "") noexcept {
        if (status != RITZ_OK) return;
        status = code;
        std::snprintf(text, sizeof text, "%s%s", first, more);
    }

    // The exception that is being handled.
    void record_exception() noexcept {
        constexpr const char *kOutOfMemory = R"(out of memory; lower nev or option "basis")";
        try {
            throw;
        } catch (const Failure &failure) {
            record(failure.status, failure.what());
        } catch (const TooLarge &size) {
            record(RITZ_BAD_ARGUMENT, size.what());
        } catch (const lapack::Mismatch &mismatch) {
            record(RITZ_BAD_ARGUMENT, mismatch.what());
        } catch (const std::bad_alloc &) {
            record(RITZ_OUT_OF_MEMORY, kOutOfMemory);
        } catch (const std::length_error &) {
            record(RITZ_OUT_OF_MEMORY, kOutOfMemory);
        } catch (const std::exception &error) {
            record(RITZ_INTERNAL_ERROR, "internal error: ", error.what());
        }
    }
};

// Refuses a wrong argument, option or offer.
template <class... Parts>
void demand(bool holds, const Parts &...parts) {
    if (!holds) throw Failure(RITZ_BAD_ARGUMENT, parts...);
}

}  // namespace ritzpack
