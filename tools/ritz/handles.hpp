// Owners of the library's handles.
#pragma once

#include "../../examples/kit/handles.hpp"
#include "advice.hpp"
#include "processes.hpp"

namespace cli {

using kit::Matrix, kit::Pencil, kit::Solver;

inline Matrix read_matrix(const std::string &path, const Command &command) {
    Matrix matrix(read_own_rows(path, command.layout));
    if (ritz_matrix_status(matrix.get()) != RITZ_OK)
        throw Refusal(reworded(ritz_matrix_message(matrix.get()), command));
    return matrix;
}

inline std::int64_t order(const Matrix &matrix) { return total(ritz_matrix_rows(matrix.get())); }

}  // namespace cli
