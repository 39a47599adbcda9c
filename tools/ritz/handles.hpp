// Owners of the library's handles.
#pragma once

#include "../../examples/kit/handles.hpp"
#include "command.hpp"
#include "processes.hpp"

namespace cli {

using kit::Matrix, kit::Pencil, kit::Solver;

inline Matrix read_matrix(const std::string &path, int layout) {
    Matrix matrix(read_own_rows(path, layout));
    if (ritz_matrix_status(matrix.get()) != RITZ_OK)
        throw Refusal(ritz_matrix_message(matrix.get()));
    return matrix;
}

inline std::int64_t order(const Matrix &matrix) { return total(ritz_matrix_rows(matrix.get())); }

}  // namespace cli
