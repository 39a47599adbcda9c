// Matrices from files.
#include "sparse/io/arrays/layout.hpp"
#include "sparse/io/files/file.hpp"

using namespace ritzpack::sparse;

ritz_matrix *ritz_matrix_read(const char *path, int flags) {
    auto *matrix = new (std::nothrow) ritz_matrix;
    if (!matrix) return ritzpack::matrix_without_memory();
    matrix->attempt([&] {
        const Layout checked(flags, kFileFlags, "ritz_matrix_read");
        if (!path) fail(RITZ_BAD_ARGUMENT, "the path is NULL");
        const auto keep = [&](auto entries) {
            const Numbering numbering(entries.rows);
            matrix->content = assembled_matrix(std::move(entries), numbering);
        };
        std::visit(keep, files::read_file(path, flags, files::shape_in(flags), matrix->labels,
                                          matrix->names));
    });
    return matrix;
}
