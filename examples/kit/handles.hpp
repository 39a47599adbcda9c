// Owners of the library's handles. The ritz command uses them too.
#pragma once

#include <ritzpack_sparse.h>

#include <memory>

namespace kit {

struct Destroy {
    void operator()(ritz_matrix *matrix) const { ritz_matrix_destroy(matrix); }
    void operator()(ritz_pencil *pencil) const { ritz_pencil_destroy(pencil); }
    void operator()(ritz_solver *solver) const { ritz_destroy(solver); }
};

using Matrix = std::unique_ptr<ritz_matrix, Destroy>;
using Pencil = std::unique_ptr<ritz_pencil, Destroy>;
using Solver = std::unique_ptr<ritz_solver, Destroy>;

}  // namespace kit
