// The examples' calls into ritzpack. Handles free themselves, and an error becomes an exception.
#pragma once

#include <ritzpack_sparse.h>

#include <memory>

#include "elements.hpp"
#include "program.hpp"

namespace kit {

struct Destroy {
    void operator()(ritz_matrix *matrix) const { ritz_matrix_destroy(matrix); }
    void operator()(ritz_pencil *pencil) const { ritz_pencil_destroy(pencil); }
    void operator()(ritz_solver *solver) const { ritz_destroy(solver); }
};
using Matrix = std::unique_ptr<ritz_matrix, Destroy>;
using Pencil = std::unique_ptr<ritz_pencil, Destroy>;
using Solver = std::unique_ptr<ritz_solver, Destroy>;

Matrix to_matrix(const Sparse &matrix);
Matrix to_matrix(const ElementList &elements);  // the library gets them unassembled

// Each of these two takes the options that are its own, and passes over the others.
Pencil make_pencil(const Matrix &a, const Matrix &b, const Options &options);
Solver make_solver(const Pencil &pencil, std::size_t nev, const Options &options);

// The options as ritz_sparse_solve takes them.
std::string to_words(const Options &options);

// Runs the solver to its end.
void answer_requests(const Pencil &pencil, const Solver &solver);
void require_converged(const Solver &solver);

// The solution of A x = right_side.
std::vector<double> solve_linear(const Matrix &a, const std::vector<double> &right_side,
                                 const Options &options);

std::size_t pairs(const Solver &solver);
double value_of(const Solver &solver, std::size_t i);
const double *vector_of(const Solver &solver, std::size_t i);
double tolerance(const Solver &solver);
const char *completeness(const Solver &solver);

}  // namespace kit
