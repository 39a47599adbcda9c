#include "sparse/matrix/base/pages.hpp"

#include <atomic>

namespace ritzpack::sparse {

void touch_pages(void *start, std::size_t bytes) {
    constexpr Index kPage = 4096, kWorkPerPage = 100, kRun = 512;  // pages in a huge one
    auto *first = static_cast<volatile char *>(start);
    const Index pages = Index(bytes) / kPage;
    // Some pages take far longer than others, as in a virtual machine, so the runs are not dealt
    // out.
    std::atomic<Index> next = 0;
    in_parallel(pages * kWorkPerPage, [&](Index, Index) {
        for (Index run = next.fetch_add(kRun); run < pages; run = next.fetch_add(kRun))
            for (Index page = run; page < std::min(run + kRun, pages); ++page)
                first[page * kPage] = 0;
    });
}

}  // namespace ritzpack::sparse
