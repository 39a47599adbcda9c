// Every process of the test program has the whole of each model, and gives the library its part.
#pragma once

#include <mpi.h>

#include <algorithm>
#include <functional>
#include <numeric>

#include "ritzpack_mpi.h"
#include "sparse/models.hpp"

namespace world {

using namespace models;
using test::Context;

int rank();
int size();
int comm();
inline bool is_last() { return rank() == size() - 1; }

// A division of n rows among the processes
struct Parts {
    std::vector<int> starts;

    int first() const { return starts[rank()]; }
    int rows() const { return starts[rank() + 1] - first(); }
    Vector own(const Vector &whole) const;  // of each column
    Vector whole(const Vector &own) const;  // of one column
};

// Process r gets a share in proportion to r + 1.
Parts uneven(int n);

// The same, but the first process has no rows, if there is another. Of four, nor has the third.
Parts with_empty(int n);

// The entries are dealt out in turn, so most reach their rows through the library.
Matrix shared(const Entries &entries, const Parts &parts, int scalar = RITZ_REAL64);

// Sets "name=value" words that are the pencil's, or the solver's.
Pencil pencil_of(const Matrix &a, const ritz_matrix *b, const std::string &options = "");
Solver solver_of(ritz_pencil *pencil, int nev, const std::string &options = "");

// One column, with this value in every row
void set_constant_nullspace(ritz_pencil *pencil, const Parts &parts, double value = 1);

// Runs the loop. `after` sees each request once it is answered.
void run(ritz_pencil *pencil, ritz_solver *solver,
         const std::function<void(const ritz_request &)> &after = nullptr);

bool is_common(const std::string &text);

// All processes have this status, the same message with this part, and the same values.
void check_end(const ritz_solver *solver, int status, const std::string &part);

// The solver has converged to these values. The residuals are recomputed from whole vectors, which
// `pencil`, if given, first brings back to the caller's rows.
void check_solution(const ritz_solver *solver, const Entries &a, const Entries &b,
                    const Parts &parts, const std::vector<double> &expected, double tolerance,
                    ritz_pencil *pencil = nullptr);

inline std::vector<double> lowest(std::vector<double> values, int count) {
    values.resize(count);
    return values;
}

}  // namespace world
