// The C++ header, ritzpack.hpp.
#include <algorithm>
#include <cmath>
#include <ritzpack.hpp>
#include <vector>

#include "support/test.hpp"

namespace {

using Complex = std::complex<double>;
constexpr int kRows = 320;

// A is upper bidiagonal, with 1, ..., n on its diagonal, so those are its eigenvalues.
template <class T>
void multiply(ritz::Block<const T> x, ritz::Block<T> y, float above = 0, bool adjoint = false) {
    for (int j = 0; j < x.columns; ++j)
        for (int i = 0; i < kRows; ++i) {
            const int other = adjoint ? i - 1 : i + 1;
            y(i, j) = T(i + 1) * x(i, j);
            if (other >= 0 && other < kRows) y(i, j) += T(above) * x(other, j);
        }
}

// Solves (A - shift) y = x for the diagonal A.
template <class T>
void divide(ritz::Block<const T> x, ritz::Block<T> y, T shift) {
    for (int j = 0; j < x.columns; ++j)
        for (int i = 0; i < kRows; ++i) y(i, j) = x(i, j) / (T(i + 1) - shift);
}

template <class T>
void check_constrained_solve(double tol) {
    std::vector<T> first(kRows), ones(kRows, T(1));
    first[0] = 1;
    ritz::Solver<T> solver(RITZ_HERMITIAN, kRows, 3);
    solver.offer(RITZ_APPLY_A).set("tol", tol);
    solver.constrain(1, first.data(), kRows).start(1, ones.data(), kRows);
    for (const auto &request : solver) multiply(request.x, request.y);

    const test::Context context(solver.message());
    if (!CHECK(solver.status() == RITZ_CONVERGED && solver.pairs() == 3)) return;
    for (int i = 0; i < 3; ++i) {
        CHECK_AT_MOST(std::abs(solver.value(i) - (i + 2)), tol);
        CHECK_AT_MOST(solver.residual(i), tol);
        CHECK(solver.vector(i).size == kRows);
        CHECK_AT_MOST(std::abs(std::abs(solver.vector(i)[i + 1]) - 1), tol);
    }
    CHECK(solver.vectors().columns == 3 && &solver.vectors()(0, 2) == &solver.vector(2)[0]);
    CHECK(solver.vector(3).size == 0 && solver.schur_form().columns == 0);
}

ritz::Solver<double> solved_bidiagonal(const char *vectors) {
    ritz::Solver<double> solver(RITZ_GENERAL, kRows, 2);
    solver.offer(RITZ_APPLY_A | RITZ_ADJOINT | RITZ_CHOOSE_SHIFTS);
    solver.set("form", vectors).set("restart-shifts", "host");
    for (const auto &r : solver) {
        multiply(r.x, r.y, 1, r.adjoint);
        std::copy(r.values.end() - r.shifts.size, r.values.end(), r.shifts.begin());
    }
    CHECK(solver.status() == RITZ_CONVERGED && solver.work(RITZ_CHOOSE_SHIFTS) > 0);
    return solver;
}

}  // namespace

TEST(a_range_of_requests_solves_in_every_scalar_type) {
    check_constrained_solve<float>(1e-3);
    check_constrained_solve<double>(1e-9);
    check_constrained_solve<std::complex<float>>(1e-3);
    check_constrained_solve<Complex>(1e-9);
}

TEST(set_chooses_by_the_type_of_the_value) {
    ritz::Solver<Complex> solver(RITZ_GENERAL, kRows, 2);
    solver.set("seed", 0).set("seed", std::size_t{9}).set("tol", 0.125F);
    solver.set("which", std::string("nearest")).set("target", Complex(1.5, -2.5));
    CHECK(solver.status() == RITZ_OK);
    CHECK(std::string(solver.get_text("seed")) == "9");
    CHECK(std::stod(solver.get_text("tol")) == 0.125);
    CHECK_CONTAINS(solver.get_text("target"), "-2.5");
    solver.set("whch", "largest");
    CHECK(solver.status() == RITZ_BAD_ARGUMENT && !solver.next());
    CHECK_CONTAINS(solver.message(), "whch");
}

TEST(reports_of_the_host_reach_the_solver) {
    ritz::Solver<double> solver(RITZ_HERMITIAN, kRows, 3);
    solver.offer(RITZ_APPLY_A | RITZ_FACTOR | RITZ_SOLVE)
        .set("which", "nearest")
        .set("target", 100);
    while (const auto *request = solver.next()) {
        const double shift = request->shift.real();
        if (request->job == RITZ_APPLY_A) multiply(request->x, request->y);
        if (request->job == RITZ_SOLVE) divide(request->x, request->y, shift);
        if (request->job != RITZ_FACTOR) continue;
        if (shift == std::floor(shift))
            solver.report_singular();
        else
            solver.report_inertia(static_cast<int>(shift));
    }
    CHECK(solver.completeness() == RITZ_PROVED && solver.work(RITZ_FACTOR) > 1);
    CHECK_AT_MOST(std::abs(solver.value(0) - 100), 1e-8);

    ritz::Solver<double> failing(RITZ_HERMITIAN, kRows, 3);
    failing.offer(RITZ_APPLY_A).next();
    failing.report_failure(RITZ_HOST_FAILED, "the disk is full");
    CHECK(failing.status() == RITZ_HOST_FAILED && !failing.next());
    CHECK_CONTAINS(failing.message(), "the disk is full");
}

TEST(sums_and_progress_have_views_of_their_own) {
    ritz::Solver<Complex> solver(RITZ_HERMITIAN, kRows, 3);
    solver.offer(RITZ_APPLY_A | RITZ_SUM | RITZ_PROGRESS).set("which", "largest");
    std::int64_t sums = 0;
    double estimate = 0;
    for (const auto &request : solver) {
        multiply(request.x, request.y);  // the other jobs have no columns
        sums += request.sums.size;
        if (request.job != RITZ_PROGRESS || request.converged == 0) continue;
        CHECK(request.values.size == request.residuals.size);
        estimate = request.values[0].real();
        solver.stop();
    }
    CHECK(solver.status() == RITZ_STOPPED && sums > 0);
    CHECK_AT_MOST(std::abs(estimate - kRows), 1e-6);
}

TEST(a_complex_shift_in_a_real_problem_has_complex_views) {
    ritz::Solver<double> solver(RITZ_GENERAL, kRows, 2);
    solver.offer(RITZ_APPLY_A | RITZ_FACTOR | RITZ_SOLVE | RITZ_COMPLEX_SHIFT);
    solver.set("which", "nearest").set("target", Complex(100.2, 1));
    std::int64_t complex_solves = 0;
    for (const auto &request : solver) {
        if (request.job == RITZ_APPLY_A) multiply(request.x, request.y);
        if (request.job != RITZ_SOLVE) continue;
        divide(request.x, request.y, request.shift.real());
        divide(request.complex_x, request.complex_y, request.shift);
        complex_solves += request.complex_x.columns;
    }
    CHECK(solver.status() == RITZ_CONVERGED && complex_solves > 0);
    CHECK_AT_MOST(std::abs(Complex(solver.value(0), solver.value_imag(0)) - 100.0), 1e-7);
}

TEST(the_weight_function_has_real_views_in_a_complex_problem) {
    ritz::Solver<std::complex<float>> solver(RITZ_HERMITIAN, kRows, 0);
    solver.offer(RITZ_APPLY_A | RITZ_WEIGH).set_interval(1.5, 4.5).set("weight", "host");
    for (const auto &r : solver) {
        multiply(r.x, r.y, 0, false);
        CHECK(r.complex_y.columns == 0 && r.times.size == r.weights.size);
        for (int i = 0; i < r.times.size; ++i)
            r.weights[i] = std::cos(1.7 * r.times[i]) * std::exp(-r.times[i] * r.times[i] / 18);
    }
    CHECK(solver.status() == RITZ_CONVERGED && solver.pairs() == 3 && solver.work(RITZ_WEIGH) > 0);
}

TEST(results_survive_a_move) {
    const auto schur = solved_bidiagonal("schur"), both = solved_bidiagonal("both");
    if (!CHECK(schur.schur_form().columns == 2 && both.left_vector(0).size == kRows)) return;
    CHECK_AT_MOST(std::abs(schur.schur_form()(1, 1) - (kRows - 1)), 1e-6);
    // For the value n, the left vector is the last unit vector, and the right one is 1 / k!.
    CHECK_AT_MOST(std::abs(both.left_vector(0)[kRows - 2]), 1e-6);
    CHECK_AT_MOST(std::abs(std::pow(both.condition(0), 2) - 2.2795853023), 1e-6);
}

TEST(a_solver_from_c_must_have_the_same_scalar_type) {
    ritz::Solver<float> wrong(ritz_create(RITZ_REAL64, RITZ_HERMITIAN, kRows, 2));
    CHECK(!wrong.offer(RITZ_APPLY_A).next() && wrong.status() == RITZ_BAD_ARGUMENT);
    CHECK_CONTAINS(wrong.message(), "scalar type");

    ritz::Solver<float> right(ritz_create(RITZ_REAL32, RITZ_HERMITIAN, kRows, 2));
    CHECK(right.offer(RITZ_APPLY_A).next() && right.rows() == kRows);

    ritz::Solver<float> none(nullptr);
    CHECK(none.status() == RITZ_OUT_OF_MEMORY && !none.next());
}
