// The vectors as a file: one column for each value, at the size of A. The name's ending chooses CSV
// or NumPy's format, and any other a Matrix Market array.
#pragma once

#include "handles.hpp"
#include "report.hpp"

namespace cli {

enum class Side { kRight, kLeft };

void write_vectors(const std::string &path, Side side, ritz_pencil *pencil,
                   const ritz_solver *solver, const Result &result,
                   const std::vector<Label> &labels);

}  // namespace cli
