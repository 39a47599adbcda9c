// Matrices from the caller's CSR arrays or triplets.
#include "sparse/io/arrays/entry_check.hpp"

using namespace ritzpack;
using namespace ritzpack::sparse;

namespace {

// make_pass(T{}, layout) gives a pass over the entries.
template <class MakePass>
ritz_matrix *from_entries(const char *function, int scalar, Index m, Index n, int flags,
                          MakePass make_pass) {
    return new_matrix(scalar, [&]<Scalar T>(T zero) {
        const Layout layout(flags, m == n ? RITZ_TRIANGLE | RITZ_SYMMETRIC : 0, function);
        check_order(n);
        check_order(m, "m");
        const auto add_up = [&](auto produce) { return collect<T>(m, n, produce); };
        return assembled_matrix(
            checked_sum<T>(Partition(m), n, layout, make_pass(zero, layout), add_up), Numbering(m));
    });
}

ritz_matrix *from_csr(const char *function, int scalar, Index m, Index n, const void *row_starts,
                      const void *columns, const void *values, int flags) {
    return from_entries(function, scalar, m, n, flags, [&]<Scalar T>(T, Layout layout) {
        return csr_pass<T>(Partition(m), row_starts, columns, values, layout);
    });
}

ritz_matrix *from_triplets(const char *function, int scalar, Index m, Index n, Index entries,
                           const void *rows, const void *columns, const void *values, int flags) {
    return from_entries(function, scalar, m, n, flags, [&]<Scalar T>(T, Layout layout) {
        return triplet_pass<T>(entries, rows, columns, values, layout);
    });
}

}  // namespace

ritz_matrix *ritz_matrix_from_csr(int scalar, int64_t n, const void *row_starts,
                                  const void *columns, const void *values, int flags) {
    return from_csr(__func__, scalar, n, n, row_starts, columns, values, flags);
}

ritz_matrix *ritz_matrix_from_triplets(int scalar, int64_t n, int64_t entries, const void *rows,
                                       const void *columns, const void *values, int flags) {
    return from_triplets(__func__, scalar, n, n, entries, rows, columns, values, flags);
}

ritz_matrix *ritz_rectangle_from_csr(int scalar, int64_t m, int64_t n, const void *row_starts,
                                     const void *columns, const void *values, int flags) {
    return from_csr(__func__, scalar, m, n, row_starts, columns, values, flags);
}

ritz_matrix *ritz_rectangle_from_triplets(int scalar, int64_t m, int64_t n, int64_t entries,
                                          const void *rows, const void *columns, const void *values,
                                          int flags) {
    return from_triplets(__func__, scalar, m, n, entries, rows, columns, values, flags);
}
