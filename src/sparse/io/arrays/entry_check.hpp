// The caller's CSR arrays or triplets: checks of them, and passes over their entries.
#pragma once

#include "sparse/io/arrays/layout.hpp"

namespace ritzpack::sparse {

// Checks entries as the caller wrote them.
class EntryCheck {
public:
    EntryCheck(Index m, Index n, Layout layout)
        : first_(layout.first()), last_row_(m - 1 + first_), last_(n - 1 + first_) {}

    template <Scalar T>
    void operator()(Index i, Index j, T value) {
        if (std::min(i, j) < first_ || i > last_row_ || j > last_)
            fail(RITZ_BAD_ARGUMENT, "an entry is at row ", i, ", column ", j, ", outside ", first_,
                 " to ", i < first_ || i > last_row_ ? last_row_ : last_,
                 "; check n, and RITZ_FROM_ONE and RITZ_INDEX64 in the layout");
        if (!is_finite(value))
            fail(RITZ_NOT_FINITE, "the entry at row ", i, ", column ", j, " is ", value,
                 "; all entries must be finite");
        below_ |= i > j && value != T(0);
        above_ |= i < j && value != T(0);
    }

    void require_one_triangle(Group &group) const {
        if (group.any(below_) && group.any(above_))
            fail(RITZ_BAD_ARGUMENT,
                 "the matrix was given as one triangle, but has entries on both sides of the "
                 "diagonal; give one side, or leave out RITZ_TRIANGLE");
    }

private:
    Index first_, last_row_, last_;
    bool below_ = false, above_ = false;
};

// Each of these two gives a pass: a function that calls visit(row, column, value) for every entry.
template <Scalar T>
auto csr_pass(const Partition &rows, const void *row_starts, const void *columns,
              const void *values, Layout layout) {
    const Index count = rows.rows(), offset = rows.first();
    if (count > 0 && layout.check_starts("row_starts", row_starts, count) > 0 &&
        (!columns || !values))
        fail(RITZ_BAD_ARGUMENT, "the array of columns or of values is NULL");
    return [=](auto visit) {
        const Index first = layout.first();
        for (Index i = 0, k = 0; i < count; ++i)
            for (const Index end = layout.read(row_starts, i + 1) - first; k < end; ++k)
                visit(offset + i + first, layout.read(columns, k),
                      static_cast<const T *>(values)[k]);
    };
}

template <Scalar T>
auto triplet_pass(Index entries, const void *rows, const void *columns, const void *values,
                  Layout layout) {
    if (entries < 0) fail(RITZ_BAD_ARGUMENT, "the number of entries, ", entries, ", is negative");
    if (entries > 0 && (!rows || !columns || !values))
        fail(RITZ_BAD_ARGUMENT, "the array of rows, of columns or of values is NULL");
    return [=](auto visit) {
        for (Index k = 0; k < entries; ++k)
            visit(layout.read(rows, k), layout.read(columns, k), static_cast<const T *>(values)[k]);
    };
}

// This process's rows of the sum of the entries. add_up(produce) does the job of `collect`.
template <Scalar T, class Pass, class AddUp>
Csr<T> checked_sum(const Partition &rows, Index columns, Layout layout, Pass pass, AddUp add_up) {
    EntryCheck check(rows.order(), columns, layout);
    pass([&](Index i, Index j, T value) { check(i, j, value); });
    const bool mirror = layout.has(RITZ_TRIANGLE);
    if (mirror) check.require_one_triangle(rows.group());
    const Index first = layout.first();
    Csr<T> entries = add_up([&](auto add) {
        pass([&](Index i, Index j, T value) {
            add(i - first, j - first, value);
            if (mirror && i != j) add(j - first, i - first, layout.mirrored(value));
        });
    });
    entries.for_each([&](Row own, Row j, T sum) {
        const Index i = rows.first() + own;
        check(i + first, j + first, sum);
        if (mirror && i == j && !layout.fits_diagonal(sum))
            fail(RITZ_BAD_ARGUMENT, "the diagonal entry of row ", i + first, " is ", sum,
                 ", but a triangle stands for a Hermitian matrix; make it real, add "
                 "RITZ_SYMMETRIC, or give both triangles and leave out RITZ_TRIANGLE");
    });
    return entries;
}

}  // namespace ritzpack::sparse
