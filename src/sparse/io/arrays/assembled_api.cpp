// Matrices from the caller's CSR arrays or triplets.
#include "sparse/io/arrays/entry_check.hpp"

using namespace ritzpack;
using namespace ritzpack::sparse;

namespace {

template <Scalar T, class Pass>
MatrixPointer<T> from_entries(Index n, Layout layout, Pass pass) {
    const auto add_up = [n](auto produce) { return collect<T>(n, n, produce); };
    return assembled_matrix(checked_sum<T>(Partition(n), layout, pass, add_up), Numbering(n));
}

}  // namespace

ritz_matrix *ritz_matrix_from_csr(int scalar, int64_t n, const void *row_starts,
                                  const void *columns, const void *values, int flags) {
    return new_matrix(scalar, [&]<Scalar T>(T) {
        const Layout layout(flags, RITZ_TRIANGLE | RITZ_SYMMETRIC, "ritz_matrix_from_csr");
        check_order(n);
        return from_entries<T>(n, layout,
                               csr_pass<T>(Partition(n), row_starts, columns, values, layout));
    });
}

ritz_matrix *ritz_matrix_from_triplets(int scalar, int64_t n, int64_t entries, const void *rows,
                                       const void *columns, const void *values, int flags) {
    return new_matrix(scalar, [&]<Scalar T>(T) {
        const Layout layout(flags, RITZ_TRIANGLE | RITZ_SYMMETRIC, "ritz_matrix_from_triplets");
        check_order(n);
        return from_entries<T>(n, layout, triplet_pass<T>(entries, rows, columns, values, layout));
    });
}
