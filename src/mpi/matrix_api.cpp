// Shared matrices from the callers' arrays, or from a file.
#include "mpi/communicator.hpp"
#include "mpi/matrix.hpp"
#include "ritzpack_mpi.h"
#include "sparse/entry_check.hpp"
#include "sparse/files/file.hpp"

using namespace ritzpack::sparse;

namespace {

// A handle that fill(group, handle) gives its matrix, or that holds the same error everywhere.
template <class Fill>
ritz_matrix *new_shared_matrix(int comm, Fill fill) noexcept {
    std::unique_ptr<ritz_matrix> matrix(new (std::nothrow) ritz_matrix);
    Handle outcome;
    outcome.attempt([&] {
        const std::shared_ptr<Group> group = Communicator::of(comm);
        group->together([&] {
            if (!matrix) throw std::bad_alloc();
            fill(group, *matrix);
        });
    });
    if (matrix) static_cast<Handle &>(*matrix) = std::move(outcome);
    return matrix ? matrix.release() : ritzpack::matrix_without_memory();
}

// make_pass(T{}, parts, layout) gives a pass over this process's entries.
template <class MakePass>
ritz_matrix *from_arrays(const char *function, int comm, int scalar, Index rows, int flags,
                         MakePass make_pass) {
    return new_shared_matrix(comm, [&](const std::shared_ptr<Group> &group, ritz_matrix &matrix) {
        const Layout layout(flags, RITZ_TRIANGLE, function);
        if (rows < 0 || rows > std::numeric_limits<Row>::max())
            fail(RITZ_BAD_ARGUMENT, "a process cannot have ", rows, " rows");
        group->require_same("the scalar type", std::to_string(scalar));
        group->require_same("RITZ_TRIANGLE", layout.has(RITZ_TRIANGLE) ? "set" : "not set");
        const Partition parts(group, rows);
        check_order(parts.order());
        with_scalar(scalar, [&]<Scalar T>(T zero) {
            const auto add_up = [&](auto produce) {
                return collect_across<T>(parts, parts.order(), produce);
            };
            matrix.content = shared_matrix<T>(
                {checked_sum<T>(parts, layout, make_pass(zero, parts, layout), add_up), parts,
                 parts});
        });
    });
}

Index of_parts(const ritz_matrix *matrix, Index (Partition::*property)() const) {
    if (status_of(matrix) != RITZ_OK) return 0;
    return std::visit([&](const auto &content) { return (content->parts().*property)(); },
                      matrix->content);
}

}  // namespace

ritz_matrix *ritz_mpi_matrix_from_csr(int comm, int scalar, int64_t rows, const void *row_starts,
                                      const void *columns, const void *values, int flags) {
    return from_arrays("ritz_mpi_matrix_from_csr", comm, scalar, rows, flags,
                       [&]<Scalar T>(T, const Partition &parts, Layout layout) {
                           return csr_pass<T>(parts, row_starts, columns, values, layout);
                       });
}

ritz_matrix *ritz_mpi_matrix_from_triplets(int comm, int scalar, int64_t own_rows, int64_t entries,
                                           const void *rows, const void *columns,
                                           const void *values, int flags) {
    return from_arrays("ritz_mpi_matrix_from_triplets", comm, scalar, own_rows, flags,
                       [&]<Scalar T>(T, const Partition &, Layout layout) {
                           return triplet_pass<T>(entries, rows, columns, values, layout);
                       });
}

ritz_matrix *ritz_mpi_matrix_read(int comm, const char *path, int flags) {
    return new_shared_matrix(comm, [&](const std::shared_ptr<Group> &group, ritz_matrix &matrix) {
        const Layout checked(flags, RITZ_TRIANGLE, "ritz_mpi_matrix_read");
        files::FileMatrix whole;
        if (group->leads() && !path) fail(RITZ_BAD_ARGUMENT, "the path is NULL");
        if (group->leads()) whole = files::read_file(path, flags, files::Shape::kSquare);
        if (group->any(whole.index() == 1) && !group->leads()) whole.emplace<1>();
        const auto keep = [&]<Scalar T>(Csr<T> &entries) {
            const auto order = Index(group->max(double(entries.rows)));
            const Partition parts = even_parts(group, order);
            entries = deal_from_leader(entries, parts);
            matrix.content = shared_matrix<T>({std::move(entries), parts, parts});
        };
        std::visit(keep, whole);
    });
}

int64_t ritz_mpi_matrix_order(const ritz_matrix *matrix) {
    return of_parts(matrix, &Partition::order);
}

int64_t ritz_mpi_matrix_first_row(const ritz_matrix *matrix) {
    return of_parts(matrix, &Partition::first);
}
