// Owners of the library's handles.
#pragma once

#include "../../examples/kit/handles.hpp"
#include "command.hpp"

namespace cli {

using kit::Matrix, kit::Pencil, kit::Solver;

inline Matrix read_matrix(const std::string &path, int layout) {
    Matrix matrix(ritz_matrix_read(path.c_str(), layout));
    if (ritz_matrix_status(matrix.get()) != RITZ_OK)
        throw Refusal(ritz_matrix_message(matrix.get()));
    return matrix;
}

}  // namespace cli
