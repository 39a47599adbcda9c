// Owners of the library's handles.
#pragma once

#include "../../examples/kit/handles.hpp"
#include "advice.hpp"
#include "processes.hpp"

namespace cli {

using kit::Matrix, kit::Pencil, kit::Solver;

inline Matrix checked(Matrix matrix, const Command &command) {
    if (ritz_matrix_status(matrix.get()) != RITZ_OK)
        throw Refusal(reworded(ritz_matrix_message(matrix.get()), command));
    return matrix;
}

inline Matrix read_matrix(const std::string &path, const Command &command) {
    return checked(Matrix(read_own_rows(path, command.layout)), command);
}

struct Label {
    std::int64_t node;
    int direction;
    // NOLINTNEXTLINE(modernize-use-nullptr): clang-tidy 14 sees a 0 in the generated code
    auto operator<=>(const Label &) const = default;
};

// Of all `rows` rows, or none.
inline std::vector<Label> labels_of(const Matrix &matrix, std::int64_t rows) {
    std::vector<Label> labels;
    const ritz_matrix *handle = matrix.get();
    if (ritz_matrix_node(handle, 0) == 0 && ritz_matrix_direction(handle, 0) == 0) return labels;
    for (std::int64_t i = 0; i < rows; ++i)
        labels.push_back({ritz_matrix_node(handle, i), ritz_matrix_direction(handle, i)});
    return labels;
}

inline std::string describe(Label label) {
    return "node " + std::to_string(label.node) + ", direction " + std::to_string(label.direction);
}

inline std::int64_t order(const Matrix &matrix) { return total(ritz_matrix_rows(matrix.get())); }

}  // namespace cli
