// MUMPS and METIS keep state in globals, so one thread of the process may be in them at a time.
#pragma once

#include <mutex>

#include "platform/system.hpp"

namespace ritzpack::sparse {

// A fork waits for it, or the child would find it taken by a thread that it does not have.
inline std::unique_lock<std::mutex> lock_libraries() {
    static std::mutex mutex;
    [[maybe_unused]] static const bool watches_forks =
        platform::at_fork([] { mutex.lock(); }, [] { mutex.unlock(); }, [] { mutex.unlock(); });
    return std::unique_lock(mutex);
}

}  // namespace ritzpack::sparse
