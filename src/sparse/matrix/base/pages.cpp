#include "sparse/matrix/base/pages.hpp"

namespace ritzpack::sparse {

void prefer_huge_pages([[maybe_unused]] void *start, [[maybe_unused]] std::size_t bytes) {
#ifdef MADV_HUGEPAGE
    constexpr std::size_t kHugePage = 2 << 20;
    const std::size_t lead = -reinterpret_cast<std::uintptr_t>(start) % kHugePage;
    if (bytes < lead + kHugePage) return;
    madvise(static_cast<char *>(start) + lead, (bytes - lead) / kHugePage * kHugePage,
            MADV_HUGEPAGE);
#endif
}

void touch_pages(void *start, std::size_t bytes) {
    constexpr Index kPage = 4096, kWorkPerPage = 100;
    auto *first = static_cast<volatile char *>(start);
    const Index pages = Index(bytes) / kPage;
    in_parallel(pages * kWorkPerPage, [&](Index part, Index parts) {
        for (Index page = pages * part / parts; page < pages * (part + 1) / parts; ++page)
            first[page * kPage] = 0;
    });
}

}  // namespace ritzpack::sparse
