// The examples' calls into ritzpack. An error becomes an exception.
#pragma once

#include "elements.hpp"
#include "handles.hpp"
#include "program.hpp"

namespace kit {

Matrix to_matrix(const Sparse &matrix);
Matrix to_matrix(const ElementList &elements);  // the library gets them unassembled

// Each of these two takes the options that are its own, and passes over the others.
Pencil make_pencil(const Matrix &a, const Matrix &b, const Options &options);
Solver make_solver(const Pencil &pencil, std::size_t nev, const Options &options);

// The options as ritz_sparse_solve takes them.
std::string to_words(const Options &options);

// Runs the solver to its end, and returns its steps.
std::int64_t answer_requests(const Pencil &pencil, const Solver &solver);
void require_converged(const Solver &solver);

// Unless option "completeness" is off, the result must be proved or checked.
void check_claim(const Solver &solver, Checks &checks);

// The solution of A x = right_side.
std::vector<double> solve_linear(const Matrix &a, const std::vector<double> &right_side,
                                 const Options &options);

std::size_t pairs(const Solver &solver);
double value_of(const Solver &solver, std::size_t i);
const double *vector_of(const Solver &solver, std::size_t i);
double tolerance(const Solver &solver);
const char *completeness(const Solver &solver);

}  // namespace kit
