#include "allocator.hpp"

#include <malloc.h>

#include <algorithm>
#include <cstdlib>

#include "support/test.hpp"

namespace test {

std::atomic<int64_t> bytes_in_use, most_bytes;

namespace {

std::atomic<bool> exposed;
std::atomic<int64_t> until_refusal{-1};

void *allocate(size_t size, size_t alignment) noexcept {
    void *block = nullptr;
    if ((exposed && until_refusal-- == 0) || posix_memalign(&block, alignment, size + 1) != 0)
        return nullptr;
    most_bytes = std::max(most_bytes.load(), bytes_in_use += int64_t(malloc_usable_size(block)));
    return block;
}

void *or_throw(void *block) { return block != nullptr ? block : throw std::bad_alloc(); }

void release(void *block) {
    bytes_in_use -= int64_t(malloc_usable_size(block));
    std::free(block);
}

}  // namespace

Exposed::Exposed() { exposed = true; }
Exposed::~Exposed() { exposed = false; }

bool was_refused() { return until_refusal < 0; }

void refuse_allocations(const std::function<void()> &attempt) {
    const bool every = std::getenv("RITZ_TRIALS") != nullptr;
    int64_t granted = 0;
    for (bool refused = true; refused; granted += every ? 1 : 1 + granted / 16) {
        const Context context("with " + std::to_string(granted) + " allocations");
        const int64_t before = bytes_in_use;
        until_refusal = granted;
        attempt();
        refused = until_refusal.exchange(-1) < 0;
        const int64_t leaked = bytes_in_use - before;
        CHECK_AT_MOST(leaked, 0);
    }
    CHECK(granted > 10);
}

}  // namespace test

using test::allocate, test::or_throw, test::release;
constexpr size_t kUsual = __STDCPP_DEFAULT_NEW_ALIGNMENT__;

void *operator new(size_t size) { return or_throw(allocate(size, kUsual)); }
void *operator new(size_t size, const std::nothrow_t &) noexcept { return allocate(size, kUsual); }
void *operator new(size_t size, std::align_val_t to) {
    return or_throw(allocate(size, size_t(to)));
}
void operator delete(void *block) noexcept { release(block); }
void operator delete(void *block, size_t) noexcept { release(block); }
void operator delete(void *block, std::align_val_t) noexcept { release(block); }
void operator delete(void *block, size_t, std::align_val_t) noexcept { release(block); }
