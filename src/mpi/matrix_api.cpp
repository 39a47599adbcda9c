// Shared matrices from the callers' arrays or from a file, and their copies for groups.
#include "mpi/communicator.hpp"
#include "mpi/matrix.hpp"
#include "ritzpack_mpi.h"
#include "sparse/io/arrays/entry_check.hpp"
#include "sparse/io/files/file.hpp"

using namespace ritzpack::sparse;

namespace {

std::shared_ptr<Group> group_of(int comm) { return Communicator::of(comm); }

std::shared_ptr<Group> group_of(const ritz_matrix *matrix) {
    if (status_of(matrix) != RITZ_OK) fail(status_of(matrix), message_of(matrix));
    return std::visit([](const auto &content) { return content->parts().shared_group(); },
                      matrix->content);
}

// A handle that fill(group, handle) gives its matrix, or that holds the same error everywhere. The
// group is that of `source`.
template <class Source, class Fill>
ritz_matrix *new_shared_matrix(Source source, Fill fill) noexcept {
    std::unique_ptr<ritz_matrix> matrix(new (std::nothrow) ritz_matrix);
    Handle outcome;
    outcome.attempt([&] {
        const std::shared_ptr<Group> group = group_of(source);
        group->collectively([&] {
            if (!matrix) throw std::bad_alloc();
            fill(group, *matrix);
        });
    });
    if (matrix) static_cast<Handle &>(*matrix) = std::move(outcome);
    return matrix ? matrix.release() : ritzpack::matrix_without_memory();
}

// make_pass(T{}, parts, layout) gives a pass over this process's entries. Without `columns` of its
// own, the matrix is square.
template <class MakePass>
ritz_matrix *from_arrays(const char *function, int comm, int scalar, Index rows,
                         std::optional<Index> columns, int flags, MakePass make_pass) {
    return new_shared_matrix(comm, [&](const std::shared_ptr<Group> &group, ritz_matrix &matrix) {
        const Layout layout(flags, columns ? 0 : RITZ_TRIANGLE | RITZ_SYMMETRIC, function);
        for (const Index own : {rows, columns.value_or(0)})
            if (own < 0 || own > std::numeric_limits<Row>::max())
                fail(RITZ_BAD_ARGUMENT, "a process cannot have ", own,
                     own == rows ? " rows" : " columns");
        group->require_same("the scalar type", std::to_string(scalar));
        group->require_same("RITZ_TRIANGLE", layout.has(RITZ_TRIANGLE) ? "set" : "not set");
        group->require_same("RITZ_SYMMETRIC", layout.has(RITZ_SYMMETRIC) ? "set" : "not set");
        const Partition parts(group, rows);
        const Partition column_parts = columns ? Partition(group, *columns) : parts;
        check_order(column_parts.order());
        check_order(parts.order(), "m");
        with_scalar(scalar, [&]<Scalar T>(T zero) {
            const auto add_up = [&](auto produce) {
                return collect_across<T>(parts, column_parts.order(), produce);
            };
            matrix.content =
                shared_matrix<T>({checked_sum<T>(parts, column_parts.order(), layout,
                                                 make_pass(zero, parts, layout), add_up),
                                  parts, column_parts});
        });
    });
}

// Gives every group of the family all the rows, in equal numbers for its processes.
template <Scalar T>
Csr<T> copy_to_groups(const Csr<T> &rows, const Partition &parts, const Family &family) {
    const Index size = family.whole->size(), order = parts.order();
    const auto first_member = [&](Index g) {
        return (g * size + family.groups - 1) / family.groups;
    };
    const auto own_row = [&](Index row) {
        return std::clamp<Index>(row - parts.first(), 0, parts.rows());
    };
    Csr<T> kept;
    for (Index g = 0; g < family.groups; ++g) {
        const Index members = first_member(g + 1) - first_member(g);
        Counts counts(static_cast<std::size_t>(size));
        for (Index k = 0; k < members; ++k)
            at(counts, first_member(g) + k) =
                own_row(order * (k + 1) / members) - own_row(order * k / members);
        Csr<T> arrived = send_rows(rows, counts, *family.whole);
        if (g == family.own) kept = std::move(arrived);
    }
    return kept;
}

template <Scalar T>
MatrixPointer<T> copy_for_group(const Matrix<T> &matrix, int groups) {
    Group &whole = matrix.group();
    whole.require_same("the number of groups", std::to_string(groups));
    if (!matrix.parts().has_communicator() || !matrix.is_square())
        fail(RITZ_BAD_ARGUMENT, "only a square matrix on a communicator can be copied to groups");
    if (groups < 1 || groups > whole.size())
        fail(RITZ_BAD_ARGUMENT, "the number of groups is ", groups,
             "; it must be from 1 to the number of processes, ", whole.size());
    const std::shared_ptr<Group> own = Communicator::split(matrix.parts().shared_group(), groups);
    const Family family = Communicator::family_of(*own);
    Csr<T> rows = copy_to_groups(*matrix.assembled(), matrix.parts(), family);
    MatrixPointer<T> copy;
    family.side_by_side(*own, [&] {
        const Partition parts(own, rows.rows);
        copy = shared_matrix<T>({std::move(rows), parts, parts});
    });
    return copy;
}

Index of_parts(const ritz_matrix *matrix, Index (Partition::*property)() const) {
    if (status_of(matrix) != RITZ_OK) return 0;
    return std::visit([&](const auto &content) { return (content->parts().*property)(); },
                      matrix->content);
}

}  // namespace

ritz_matrix *ritz_mpi_matrix_from_csr(int comm, int scalar, int64_t rows, const void *row_starts,
                                      const void *columns, const void *values, int flags) {
    return from_arrays("ritz_mpi_matrix_from_csr", comm, scalar, rows, {}, flags,
                       [&]<Scalar T>(T, const Partition &parts, Layout layout) {
                           return csr_pass<T>(parts, row_starts, columns, values, layout);
                       });
}

ritz_matrix *ritz_mpi_matrix_from_triplets(int comm, int scalar, int64_t own_rows, int64_t entries,
                                           const void *rows, const void *columns,
                                           const void *values, int flags) {
    return from_arrays("ritz_mpi_matrix_from_triplets", comm, scalar, own_rows, {}, flags,
                       [&]<Scalar T>(T, const Partition &, Layout layout) {
                           return triplet_pass<T>(entries, rows, columns, values, layout);
                       });
}

ritz_matrix *ritz_mpi_rectangle_from_csr(int comm, int scalar, int64_t rows, int64_t own_columns,
                                         const void *row_starts, const void *columns,
                                         const void *values, int flags) {
    return from_arrays("ritz_mpi_rectangle_from_csr", comm, scalar, rows, own_columns, flags,
                       [&]<Scalar T>(T, const Partition &parts, Layout layout) {
                           return csr_pass<T>(parts, row_starts, columns, values, layout);
                       });
}

ritz_matrix *ritz_mpi_matrix_read(int comm, const char *path, int flags) {
    return new_shared_matrix(comm, [&](const std::shared_ptr<Group> &group, ritz_matrix &matrix) {
        const Layout checked(flags, kFileFlags, "ritz_mpi_matrix_read");
        files::FileMatrix whole;
        if (group->is_root() && !path) fail(RITZ_BAD_ARGUMENT, "the path is NULL");
        if (group->is_root())
            whole =
                files::read_file(path, flags, files::shape_in(flags), matrix.labels, matrix.names);
        group->broadcast(matrix.labels);
        if (group->any(whole.index() == 1) && !group->is_root()) whole.emplace<1>();
        const auto keep = [&]<Scalar T>(Csr<T> &entries) {
            const Partition parts = even_parts(group, Index(group->max(double(entries.rows))));
            const Partition columns = even_parts(group, Index(group->max(double(entries.columns))));
            entries = scatter_from_root(entries, parts);
            matrix.content = shared_matrix<T>({std::move(entries), parts, columns});
        };
        std::visit(keep, whole);
    });
}

ritz_matrix *ritz_mpi_matrix_for_groups(const ritz_matrix *matrix, int groups) {
    return new_shared_matrix(matrix, [&](const std::shared_ptr<Group> &, ritz_matrix &copy) {
        std::visit([&](const auto &content) { copy.content = copy_for_group(*content, groups); },
                   matrix->content);
        copy.labels = matrix->labels;
    });
}

int64_t ritz_mpi_matrix_order(const ritz_matrix *matrix) {
    return of_parts(matrix, &Partition::order);
}

int64_t ritz_mpi_matrix_first_row(const ritz_matrix *matrix) {
    return of_parts(matrix, &Partition::first);
}
