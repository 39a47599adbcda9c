// Owners of the library's handles.
#pragma once

#include <memory>

#include "command.hpp"
#include "ritzpack_sparse.h"

namespace cli {

struct Destroy {
    void operator()(ritz_matrix *matrix) const { ritz_matrix_destroy(matrix); }
    void operator()(ritz_pencil *pencil) const { ritz_pencil_destroy(pencil); }
    void operator()(ritz_solver *solver) const { ritz_destroy(solver); }
};

using Matrix = std::unique_ptr<ritz_matrix, Destroy>;
using Pencil = std::unique_ptr<ritz_pencil, Destroy>;
using Solver = std::unique_ptr<ritz_solver, Destroy>;

inline Matrix read_matrix(const std::string &path, int layout) {
    Matrix matrix(ritz_matrix_read(path.c_str(), layout));
    if (ritz_matrix_status(matrix.get()) != RITZ_OK)
        throw Refusal(ritz_matrix_message(matrix.get()));
    return matrix;
}

}  // namespace cli
