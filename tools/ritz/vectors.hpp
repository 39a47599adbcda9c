// Eigenvectors as a Matrix Market array: one column for each eigenvalue, at the size of A.
#pragma once

#include "report.hpp"
#include "ritzpack_sparse.h"

namespace cli {

enum class Side { kRight, kLeft };

void write_vectors(const std::string &path, Side side, ritz_pencil *pencil,
                   const ritz_solver *solver, const Result &result);

}  // namespace cli
