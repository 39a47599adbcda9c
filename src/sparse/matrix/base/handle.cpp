#include "sparse/matrix/base/handle.hpp"

namespace ritzpack::sparse {

void Handle::record(int code, const char *text) noexcept {
    status = code;
    try {
        message = text;
    } catch (const std::bad_alloc &) {
        status = RITZ_OUT_OF_MEMORY;
        message.clear();
    }
}

void Handle::record_current_exception() noexcept {
    try {
        throw;
    } catch (const Failure &failure) {
        record(failure.status, failure.what());
        known_to = failure.known_to;
    } catch (const std::bad_alloc &) {
        record(RITZ_OUT_OF_MEMORY, kOutOfMemory);
    } catch (const std::length_error &) {
        record(RITZ_OUT_OF_MEMORY, kOutOfMemory);
    } catch (const std::exception &error) {
        record(RITZ_INTERNAL_ERROR, error.what());
    }
}

}  // namespace ritzpack::sparse
