// Replaces operator new, in order to weigh what the libraries allocate and to refuse them memory.
#pragma once

#include <atomic>
#include <cstdint>
#include <functional>

namespace test {

extern std::atomic<int64_t> bytes_in_use, most_bytes;

// While one lives, allocations count towards the one that is refused.
struct Exposed {
    Exposed();
    Exposed(const Exposed &) = delete;
    Exposed &operator=(const Exposed &) = delete;
    ~Exposed();
};

bool was_refused();

// Runs `attempt` with its first allocation refused, then again with a later one, until it needs no
// more. Nothing may leak. With RITZ_TRIALS set, no allocation is passed over.
void refuse_allocations(const std::function<void()> &attempt);

}  // namespace test
