// Matrices from the caller's CSR arrays or triplets.
#include "sparse/layout.hpp"

namespace ritzpack::sparse {
namespace {

// Checks entries as the caller wrote them.
class EntryCheck {
public:
    EntryCheck(Index n, Layout layout) : first_(layout.first()), last_(n - 1 + first_) {}

    template <Scalar T>
    void operator()(Index i, Index j, T value) {
        if (std::min(i, j) < first_ || std::max(i, j) > last_)
            fail(RITZ_BAD_ARGUMENT, "an entry is at row ", i, ", column ", j, ", outside ", first_,
                 " to ", last_, "; check n, and RITZ_FROM_ONE and RITZ_INDEX64 in the layout");
        if (!is_finite(value))
            fail(RITZ_NOT_FINITE, "the entry at row ", i, ", column ", j, " is ", value,
                 "; all entries must be finite");
        below_ |= i > j && value != T(0);
        above_ |= i < j && value != T(0);
    }

    void require_one_triangle() const {
        if (below_ && above_)
            fail(RITZ_BAD_ARGUMENT,
                 "the matrix was given as one triangle, but has entries on both sides of the "
                 "diagonal; give one side, or leave out RITZ_TRIANGLE");
    }

private:
    Index first_, last_;
    bool below_ = false, above_ = false;
};

// for_each(visit) gives each of the caller's entries to visit(row, column, value).
template <Scalar T, class ForEach>
MatrixPointer<T> from_entries(Index n, Layout layout, ForEach for_each) {
    EntryCheck check(n, layout);
    for_each([&](Index i, Index j, T value) { check(i, j, value); });
    const bool mirror = layout.has(RITZ_TRIANGLE);
    if (mirror) check.require_one_triangle();
    const Index first = layout.first();
    Csr<T> entries = collect<T>(n, n, [&](auto add) {
        for_each([&](Index i, Index j, T value) {
            add(i - first, j - first, value);
            if (mirror && i != j) add(j - first, i - first, conjugate(value));
        });
    });
    entries.for_each([&](Row i, Row j, T sum) { check(i + first, j + first, sum); });
    return assembled_matrix(std::move(entries), Numbering(n));
}

}  // namespace
}  // namespace ritzpack::sparse

using namespace ritzpack;
using namespace ritzpack::sparse;

ritz_matrix *ritz_matrix_from_csr(int scalar, int64_t n, const void *row_starts,
                                  const void *columns, const void *values, int flags) {
    return new_matrix(scalar, [&]<Scalar T>(T) {
        const Layout layout(flags, RITZ_TRIANGLE, "ritz_matrix_from_csr");
        check_order(n);
        if (layout.check_starts("row_starts", row_starts, n) > 0 && (!columns || !values))
            fail(RITZ_BAD_ARGUMENT, "the array of columns or of values is NULL");
        return from_entries<T>(n, layout, [&](auto visit) {
            const Index first = layout.first();
            for (Index i = 0, k = 0; i < n; ++i)
                for (const Index end = layout.read(row_starts, i + 1) - first; k < end; ++k)
                    visit(i + first, layout.read(columns, k), static_cast<const T *>(values)[k]);
        });
    });
}

ritz_matrix *ritz_matrix_from_triplets(int scalar, int64_t n, int64_t entries, const void *rows,
                                       const void *columns, const void *values, int flags) {
    return new_matrix(scalar, [&]<Scalar T>(T) {
        const Layout layout(flags, RITZ_TRIANGLE, "ritz_matrix_from_triplets");
        check_order(n);
        if (entries < 0)
            fail(RITZ_BAD_ARGUMENT, "the number of entries, ", entries, ", is negative");
        if (entries > 0 && (!rows || !columns || !values))
            fail(RITZ_BAD_ARGUMENT, "the array of rows, of columns or of values is NULL");
        return from_entries<T>(n, layout, [&](auto visit) {
            for (Index k = 0; k < entries; ++k)
                visit(layout.read(rows, k), layout.read(columns, k),
                      static_cast<const T *>(values)[k]);
        });
    });
}
