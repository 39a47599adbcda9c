#include "sparse/matrix/base/pages.hpp"

namespace ritzpack::sparse {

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
