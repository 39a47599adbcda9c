// MUMPS and METIS keep state in globals, so one thread of the process may be in them at a time.
#pragma once

#include <mutex>

namespace ritzpack::sparse {

inline std::unique_lock<std::mutex> lock_libraries() {
    static std::mutex mutex;
    return std::unique_lock(mutex);
}

}  // namespace ritzpack::sparse
