#include "library.hpp"

#include <algorithm>
#include <stdexcept>

namespace kit {
namespace {

bool is_for_pencil(const std::string &name) {
    for (std::int64_t i = 0; ritz_pencil_option_at(i) != nullptr; ++i)
        if (name == ritz_pencil_option_at(i)->name) return true;
    return false;
}

[[noreturn]] void fail(int status, const char *message) {
    if (status == RITZ_BAD_ARGUMENT) throw std::invalid_argument(message);
    throw std::runtime_error(message);
}

}  // namespace

Matrix to_matrix(const Sparse &matrix) {
    return Matrix(ritz_matrix_from_csr(RITZ_REAL64, static_cast<std::int64_t>(matrix.rows()),
                                       matrix.starts.data(), matrix.columns.data(),
                                       matrix.values.data(), 0));
}

Matrix to_matrix(const ElementList &elements) {
    return Matrix(ritz_matrix_from_elements(RITZ_REAL64, static_cast<std::int64_t>(elements.order),
                                            static_cast<std::int64_t>(elements.size()),
                                            elements.starts.data(), elements.unknowns.data(),
                                            elements.values.data(), 0));
}

Pencil make_pencil(const Matrix &a, const Matrix &b, const Options &options) {
    Pencil pencil(ritz_pencil_create(a.get(), b.get()));
    for (const auto &[name, value] : options)
        if (is_for_pencil(name)) ritz_pencil_set_text(pencil.get(), name.c_str(), value.c_str());
    return pencil;
}

Solver make_solver(const Pencil &pencil, std::size_t nev, const Options &options) {
    Solver solver(ritz_pencil_solver(pencil.get(), static_cast<std::int64_t>(nev)));
    for (const auto &[name, value] : options)
        if (!is_for_pencil(name)) ritz_set_text(solver.get(), name.c_str(), value.c_str());
    return solver;
}

std::string to_words(const Options &options) {
    std::string words;
    for (const auto &[name, value] : options) words.append(name + '=').append(value + ' ');
    return words;
}

std::int64_t answer_requests(const Pencil &pencil, const Solver &solver) {
    std::int64_t steps = 0;
    while (const ritz_request *request = ritz_next(solver.get())) {
        steps = std::max(steps, request->step);
        ritz_pencil_answer(pencil.get(), solver.get(), request);
    }
    require_converged(solver);
    return steps;
}

void check_claim(const Solver &solver, Checks &checks) {
    if (ritz_get_text(solver.get(), "completeness") != std::string("off"))
        checks.expect("the search is complete", ritz_completeness(solver.get()) != RITZ_UNKNOWN);
}

void require_converged(const Solver &solver) {
    const int status = ritz_status(solver.get());
    if (status != RITZ_CONVERGED) fail(status, ritz_message(solver.get()));
}

std::vector<double> solve_linear(const Matrix &a, const std::vector<double> &right_side,
                                 const Options &options) {
    const Pencil pencil = make_pencil(a, nullptr, options);
    const auto n = std::ssize(right_side);
    std::vector<double> x(right_side.size());
    int status = ritz_pencil_factor(pencil.get(), 0, 0, nullptr);
    if (status == RITZ_OK)
        status = ritz_pencil_solve(pencil.get(), 1, right_side.data(), n, x.data(), n);
    if (status != RITZ_OK) fail(status, ritz_pencil_message(pencil.get()));
    return x;
}

std::size_t pairs(const Solver &solver) {
    return static_cast<std::size_t>(ritz_pairs(solver.get()));
}

double value_of(const Solver &solver, std::size_t i) {
    return ritz_value(solver.get(), static_cast<std::int64_t>(i));
}

const double *vector_of(const Solver &solver, std::size_t i) {
    return static_cast<const double *>(ritz_vector(solver.get(), static_cast<std::int64_t>(i)));
}

double tolerance(const Solver &solver) { return std::stod(ritz_get_text(solver.get(), "tol")); }

const char *completeness(const Solver &solver) {
    switch (ritz_completeness(solver.get())) {
    case RITZ_PROVED: return "proved";
    case RITZ_CHECKED: return "checked";
    default: return "unknown";
    }
}

}  // namespace kit
