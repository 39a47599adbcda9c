// The memory that a file may claim, and how it is claimed.
#pragma once

#include <sys/mman.h>

#include <cstdint>
#include <vector>

namespace ritzpack::sparse::files {

// The least of the machine's memory, the process's limits and its container's.
double memory_allowed();

// Touching fresh memory in pages of 4 KB costs more than filling it.
template <class T>
void reserve_in_huge_pages(std::vector<T> &array, std::size_t count) {
    array.reserve(count);
#ifdef MADV_HUGEPAGE
    constexpr std::size_t kHugePage = 2 << 20;
    auto *start = reinterpret_cast<char *>(array.data());
    const std::size_t lead = -reinterpret_cast<std::uintptr_t>(start) % kHugePage;
    if (const std::size_t bytes = count * sizeof(T); bytes >= lead + kHugePage)
        madvise(start + lead, (bytes - lead) / kHugePage * kHugePage, MADV_HUGEPAGE);
#endif
}

}  // namespace ritzpack::sparse::files
