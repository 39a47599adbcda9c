// Polynomial problems: closed forms, structure, units, the host's work, and bad input.
#include <algorithm>
#include <numbers>
#include <utility>

#include "core/polynomial_host.hpp"
#include "support/test.hpp"

using namespace test;

namespace {

const Order kLowest{"smallest-magnitude"};

void add_roots(Numbers &values, Number k, Number c) {  // of value^2 + c value + k
    const Number root = std::sqrt(c * c - 4.0 * k);
    values.insert(values.end(), {(-c + root) / 2.0, (-c - root) / 2.0});
}

// The travelling wire of the NLEVP collection. Its lowest frequency tends to pi (1 - speed^2).
Coefficients wire(int n, double speed) {
    Coefficients p{Dense(n, n), Dense(n, n), 0.5 * identity(n)};
    for (int j = 1; j <= n; ++j) {
        p[0](j - 1, j - 1) = std::pow(j * std::numbers::pi, 2) * (1 - speed * speed) / 2;
        for (int k = 1 + j % 2; k <= n; k += 2)
            p[1](j - 1, k - 1) = 4 * j * k * speed / (j * j - k * k);
    }
    return p;
}

}  // namespace

TEST(a_proportionally_damped_string_has_its_closed_form_in_every_type) {
    constexpr int kOrder = 40;
    const Dense k = tridiagonal(kOrder, -1, 2, -1);
    Numbers exact;
    for (const Number square : string_values(kOrder)) add_roots(exact, square, 0.25 * square);
    for (const int scalar : kScalars)
        for (const std::string method : {"arnoldi", "auto"}) {
            const Context context(method + " in type " + std::to_string(scalar));
            PolynomialHost host(scalar, {k, 0.25 * k, identity(kOrder)});
            const Solver solver = host.solve(6, kPolynomialFactors, "method=" + method);
            check_result(solver, method == "auto" ? RITZ_PROVED : RITZ_CHECKED, exact, 6, kLowest,
                         is_single(scalar) ? 1e-3 : 1e-10);
            CHECK(std::string(ritz_method(solver.get())) == (method == "auto" ? "dense" : method));
            CHECK_AT_MOST(host.backward_error(solver), is_single(scalar) ? 1e-5 : 1e-11);
            CHECK_AT_MOST(std::abs(norm(column(vectors_of(solver), 0)) - 1), 1e-5);
        }
}

// The sleeper of the NLEVP collection: a circulant, so nearly all values are double.
TEST(every_copy_of_a_multiple_value_of_a_polynomial_is_found) {
    constexpr int kOrder = 30;
    Dense a = tridiagonal(kOrder, 1, -2, 1);
    a(0, kOrder - 1) = a(kOrder - 1, 0) = 1;
    const Dense c = identity(kOrder) - (-1.0) * (a * a);
    Numbers exact;
    for (int j = 0; j < kOrder; ++j) {
        const double mu = -4 * std::pow(std::sin(j * std::numbers::pi / kOrder), 2);
        add_roots(exact, 1 + mu + mu * mu, 1 + mu * mu);
    }
    PolynomialHost host(RITZ_REAL64, {c - (-1.0) * a, c, identity(kOrder)});
    const Solver solver = host.solve(6, kPolynomialFactors, "method=arnoldi basis=24");
    check_result(solver, RITZ_CHECKED, exact, 6, kLowest, 1e-9);
}

TEST(every_which_and_every_degree_agree_with_qz) {
    constexpr int kOrder = 24;
    Random random(5);
    for (const int degree : {1, 2, 3, 6}) {
        Coefficients p;
        for (int k = 0; k < degree; ++k) p.push_back(0.2 * random.matrix(kOrder, kOrder, true));
        p.push_back(identity(kOrder));
        const Numbers exact = finite_eigenvalues(p);
        PolynomialHost host(RITZ_REAL64, p);
        for (const Order &order :
             {kLowest, Order{"largest-magnitude"}, Order{"nearest", 0.5},
              Order{"nearest", {0.3, 0.6}}, Order{"leftmost"}, Order{"rightmost"}}) {
            const Context context(order.options() + "of degree " + std::to_string(degree));
            const Solver solver = host.solve(4, kAllPolynomialJobs, order.options() + "basis=50");
            CHECK(ritz_completeness(solver.get()) == RITZ_CHECKED);
            CHECK_AT_MOST(set_error(values_of(solver), exact, 4, order), 1e-8);
        }
    }
}

TEST(without_factors_a_polynomial_needs_only_its_leading_coefficient_solved) {
    const Coefficients p = damped_chain(50);
    const Order largest{"largest-magnitude"};
    PolynomialHost host(RITZ_REAL64, p);
    for (const int offers : {kPolynomialProducts | RITZ_SOLVE_B, kPolynomialProducts}) {
        const Solver solver = host.solve(4, offers, "method=arnoldi" + largest.options());
        check_result(solver, RITZ_CHECKED, finite_eigenvalues(p), 4, largest, 1e-9);
    }
}

TEST(an_undamped_gyroscopic_problem_has_its_values_exactly_on_the_imaginary_axis) {
    const Coefficients p = wire(60, 0.5);
    for (const int scalar : kScalars)
        for (const char *options : {"method=arnoldi", "method=arnoldi target=0,20", "method=dense",
                                    "method=arnoldi which=largest-magnitude"}) {
            const Context context(options + (" in type " + std::to_string(scalar)));
            PolynomialHost host(scalar, p);
            const Solver solver = host.solve(6, kAllPolynomialJobs, options);
            CHECK(ritz_status(solver.get()) == RITZ_CONVERGED);
            for (const Number value : values_of(solver)) CHECK(value.real() == 0);
            CHECK_AT_MOST(host.backward_error(solver), is_single(scalar) ? 1e-5 : 1e-10);
        }
    const Solver lowest =
        PolynomialHost(RITZ_REAL64, p).solve(2, kPolynomialFactors, "method=arnoldi");
    CHECK_AT_MOST(std::abs(ritz_value_imag(lowest.get(), 0) / (0.75 * std::numbers::pi) - 1), 1e-5);
}

// value^2 + g value J - 1 has the roots +-sqrt(1 - g^2 / 4) +- i g / 2, which meet at g = 2.
TEST(a_gyroscopic_instability_is_not_moved_onto_the_axis) {
    for (const double growth : {1e-2, 1e-4, 3e-6}) {
        const double g = 2 * std::sqrt(1 - growth * growth);
        Coefficients p = wire(30, 0);
        for (int i = 0; i < 2; ++i) p[0](i, i) = -0.5, p[1](i, 1 - i) = i == 0 ? g / 2 : -g / 2;
        const Solver solver =
            PolynomialHost(RITZ_REAL64, p).solve(4, kPolynomialFactors, "method=arnoldi");
        CHECK(ritz_pairs(solver.get()) == 4);
        for (const Number value : values_of(solver))
            CHECK_AT_MOST(std::abs(std::abs(value.real()) / growth - 1), 1e-2);
    }
}

TEST(the_units_of_a_polynomial_change_neither_its_values_nor_the_work_much) {
    const Coefficients p = damped_chain(60);
    const Numbers exact = finite_eigenvalues(p);
    Numbers mixed;
    for (int i = 0; i < 60; ++i) mixed.emplace_back(i % 2 == 0 ? 1e-5 : 3e3);
    const Solver plain =
        PolynomialHost(RITZ_REAL64, p).solve(8, kPolynomialFactors, "method=arnoldi");
    for (const double unit : {1e-9, 3e4, 1e30})
        for (const Numbers &rows : {Numbers(), mixed}) {
            const Context context("in units of " + std::to_string(unit));
            PolynomialHost host(RITZ_REAL64, in_units(p, unit, 7e10, rows, rows));
            const Solver solver = host.solve(8, kPolynomialFactors, "method=arnoldi");
            Numbers scaled = exact;
            for (Number &value : scaled) value *= unit;
            check_result(solver, RITZ_CHECKED, scaled, 8, kLowest, 1e-9);
            CHECK_AT_MOST(ritz_work(solver.get(), RITZ_SOLVE),
                          1.5 * ritz_work(plain.get(), RITZ_SOLVE));
        }
}

TEST(a_free_structure_with_massless_unknowns_keeps_its_rigid_motion) {
    Coefficients p = damped_chain(50);
    p[0](0, 0) = -p[0](0, 1);
    p[1] = 0.01 * p[0];
    for (int i = 2; i < 50; i += 5) p[2](i, i) = 0;
    const Numbers exact = finite_eigenvalues(p);
    for (const double unit : {1.0, 4096.0}) {
        PolynomialHost host(RITZ_REAL64, in_units(p, unit, 1e6));
        const Solver solver = host.solve(8, kPolynomialFactors, "method=arnoldi");
        Numbers found = values_of(solver);
        for (Number &value : found) value /= unit;
        CHECK(ritz_completeness(solver.get()) == RITZ_CHECKED);
        CHECK_AT_MOST(set_error(found, exact, 8, kLowest, 1), 1e-6);
        for (int i = 0; i < 8; ++i) CHECK_AT_MOST(ritz_residual(solver.get(), i), 1e-9);
    }
}

// Its elements are whole numbers, so that the rigid motions are exact, and 0 is fourfold.
TEST(the_errors_of_a_free_beam_cover_its_zero_values) {
    constexpr int kElements = 128;
    constexpr double kBending[4][4] = {
        {12, 6, -12, 6}, {6, 4, -6, 2}, {-12, -6, 12, -6}, {6, 2, -6, 4}};
    Coefficients p(3, Dense(2 * kElements + 2, 2 * kElements + 2));
    for (int e = 0; e < kElements; ++e)
        for (int i = 0; i < 4; ++i) {
            for (int j = 0; j < 4; ++j) p[0](2 * e + i, 2 * e + j) += kBending[i][j];
            p[2](2 * e + i, 2 * e + i) += i % 2 == 0 ? 0.5 : 1.0 / 64;
        }
    p[1] = 0.25 * p[0];
    for (const char *seed : {"seed=1", "seed=2", "seed=3"}) {
        const Solver solver = PolynomialHost(RITZ_REAL64, in_units(p, 0x1p20, 0x1p30))
                                  .solve(8, kPolynomialFactors, seed);
        if (!CHECK(ritz_completeness(solver.get()) == RITZ_CHECKED)) continue;
        const Numbers values = values_of(solver);
        for (int i = 0; i < 8; ++i)
            CHECK((std::abs(values[i]) <= ritz_error(solver.get(), i)) == (i < 4));
    }
}

TEST(a_penalty_does_not_hide_the_residual_of_a_polynomial) {
    for (const double penalty : {1e12, 1e20}) {
        Coefficients p = damped_chain(40);
        p[0](0, 0) = penalty;
        PolynomialHost host(RITZ_REAL64, p);
        const Solver solver = host.solve(4, kPolynomialFactors, "method=arnoldi");
        CHECK(ritz_completeness(solver.get()) == RITZ_CHECKED);
        for (int i = 0; const double residual : host.residuals(solver))
            CHECK_AT_MOST(residual, 2 * ritz_residual(solver.get(), i++) + 1e-12);
    }
}

TEST(heavy_damping_and_a_tiny_mass_lose_no_value) {
    const Dense k = tridiagonal(20, -1, 3, -1);
    for (const double damping : {1e3, 1e7}) {
        Numbers exact;
        for (const Number t : string_values(20)) {
            const Number c = damping * (t + 1.0),
                         large = -(c + std::sqrt(c * c - 4.0 * (t + 2.0))) / 2.0;
            exact.insert(exact.end(), {large, (t + 2.0) / large});
        }
        PolynomialHost host(RITZ_REAL64, {k - (-1.0) * identity(20), damping * k, identity(20)});
        for (const int nev : {4, damping < 1e4 ? 25 : 8})
            check_result(host.solve(nev, kPolynomialFactors, ""), RITZ_PROVED, exact, nev, kLowest,
                         1e-9);
    }
    Coefficients light = damped_chain(20);
    light[2](19, 19) = 1e-16;
    const Solver solver =
        PolynomialHost(RITZ_REAL64, light).solve(2, kAllPolynomialJobs, "which=largest-magnitude");
    const double largest = std::sqrt(1e16 * light[0](19, 19).real());
    CHECK(ritz_completeness(solver.get()) == RITZ_UNKNOWN ||
          std::abs(ritz_value_imag(solver.get(), 0) / largest - 1) < 1e-6);
}

TEST(left_vectors_of_a_polynomial_give_its_condition_numbers) {
    Random random(9);
    for (const int scalar : {RITZ_REAL64, RITZ_COMPLEX128})
        for (const char *options : {"method=arnoldi", "method=arnoldi target=100,500",
                                    "method=dense", "method=arnoldi which=largest-magnitude"}) {
            const Context context(options + (" in type " + std::to_string(scalar)));
            Coefficients p;
            for (int k = 0; k <= 3; ++k) p.push_back(random.matrix(20, 20, is_real(scalar)));
            PolynomialHost host(scalar, in_units(p, 1000, 1e8));
            const Solver solver =
                host.solve(4, kAllPolynomialJobs, std::string("form=both ") + options);
            if (!CHECK(ritz_status(solver.get()) == RITZ_CONVERGED)) continue;
            CHECK_AT_MOST(host.backward_error(solver, true), 1e-10);
            const Dense x = vectors_of(solver), y = vectors_of(solver, ritz_left_vector);
            for (int j = 0; const Number value : values_of(solver)) {
                const Dense slope = evaluate({host.p[1], 2.0 * host.p[2], 3.0 * host.p[3]}, value);
                const double form = norm(adjoint(column(y, j)) * slope * column(x, j));
                CHECK_AT_MOST(std::abs(ritz_condition(solver.get(), j++) * form - 1), 1e-6);
            }
        }
}

TEST(an_earlier_result_resumes_a_polynomial) {
    PolynomialHost host(RITZ_REAL64, in_units(damped_chain(80), 100, 1e9));
    const char *options = "method=arnoldi completeness=off";
    const Solver first = host.solve(10, kPolynomialFactors, options);
    const Solver cold = host.solve(10, kPolynomialFactors, "method=arnoldi");
    Solver warm = host.start(10, kPolynomialFactors, "method=arnoldi");
    ritz_start(warm.get(), 10, ritz_vectors(first.get()), 80);
    warm = host.finish(std::move(warm));
    check_result(warm, RITZ_CHECKED, values_of(cold), 10, kLowest, 1e-9);
    CHECK_AT_MOST(ritz_work(warm.get(), RITZ_SOLVE), 0.7 * ritz_work(cold.get(), RITZ_SOLVE));
}

TEST(a_step_of_toar_takes_one_solve_and_a_product_with_each_of_c_and_m) {
    PolynomialHost host(RITZ_REAL64, damped_chain(60));
    const Solver solver =
        host.start(8, kPolynomialFactors | RITZ_PROGRESS, "method=arnoldi target=0.01");
    std::string step;
    int whole_steps = 0;
    while (const ritz_request *request = ritz_next(solver.get())) {
        host.answer(solver.get(), *request);
        CHECK(request->x == nullptr || (request->rows == 60 && request->scalar == RITZ_REAL64));
        if (request->job == RITZ_SOLVE) step += 's';
        if (request->job == RITZ_APPLY_COEFFICIENT) step += std::to_string(request->coefficient);
        if (request->job != RITZ_PROGRESS) continue;
        whole_steps += std::exchange(step, "") == "12s";
    }
    CHECK(whole_steps >= 20);
}

TEST(a_polynomial_keeps_its_converged_pairs_at_a_stop_and_gives_estimates) {
    PolynomialHost host(RITZ_REAL64, damped_chain(80));
    const Solver stopped = host.start(6, kPolynomialFactors, "method=arnoldi");
    for (int since = 0; const ritz_request *request = ritz_next(stopped.get());) {
        host.answer(stopped.get(), *request);
        if (request->converged > 0 && ++since == 20) ritz_stop(stopped.get());
    }
    CHECK(ritz_status(stopped.get()) == RITZ_STOPPED && ritz_pairs(stopped.get()) == 6);
    CHECK_AT_MOST(host.backward_error(stopped), 1e-11);

    const Solver early =
        host.solve(12, kPolynomialFactors, "method=arnoldi estimates=on max-steps=22");
    CHECK(ritz_status(early.get()) == RITZ_NOT_CONVERGED && ritz_estimates(early.get()) > 0);
    const int64_t i = ritz_pairs(early.get());
    Dense x = read_block(RITZ_REAL64, ritz_vector(early.get(), i), 80, 1, 80);
    if (ritz_value_imag(early.get(), i) != 0)
        x = x - Number(0, -1) * read_block(RITZ_REAL64, ritz_vector(early.get(), i + 1), 80, 1, 80);
    const Number value(ritz_value(early.get(), i), ritz_value_imag(early.get(), i));
    CHECK_AT_MOST(std::abs(norm(x) - 1), 1e-12);
    const double terms =
        std::abs(value) * norm(host.p[1] * x) + std::norm(value) * norm(host.p[2] * x);
    CHECK_AT_MOST(
        std::abs(norm(evaluate(host.p, value) * x) / terms / ritz_residual(early.get(), i) - 1),
        1e-6);
}

TEST(a_polynomial_that_is_singular_for_every_value_is_named) {
    Random random(2);
    const Dense q = random.unitary(30, true);
    Coefficients empty_row = damped_chain(30), hidden, redundant;
    for (Dense &a : empty_row) {
        for (int j = 0; j < 30; ++j) a(7, j) = 0;
        redundant.push_back(q * a);
        for (int j = 0; j < 30; ++j) a(j, 7) = 0;
        hidden.push_back(q * a * adjoint(q));
    }
    for (const Coefficients &p : {empty_row, hidden, redundant, Coefficients(3, Dense(30, 30))})
        for (const char *options : {"method=arnoldi", "method=dense"}) {
            const Context context(options);
            expect_error(PolynomialHost(RITZ_REAL64, p).solve(4, kPolynomialFactors, options),
                         RITZ_BAD_PROBLEM, "the polynomial is singular");
        }
}

TEST(a_polynomial_with_a_missing_job_or_a_foreign_option_is_refused_by_name) {
    PolynomialHost host(RITZ_REAL64, damped_chain(20));
    const auto refuses = [&](int offers, const char *options, const char *part, int nev = 2) {
        expect_error(host.solve(nev, offers, options), RITZ_BAD_ARGUMENT, part);
    };
    refuses(kFactors, "", "RITZ_APPLY_COEFFICIENT");
    refuses(kPolynomialFactors, "degree=none", R"("degree" is not set)");
    refuses(kPolynomialFactors, "degree=0", R"("degree" cannot be)");
    refuses(kPolynomialProducts | RITZ_FACTOR, "", "without RITZ_SOLVE");
    refuses(kPolynomialProducts, "transform=shift-invert", "needs RITZ_SOLVE");
    refuses(kPolynomialFactors, "form=both", "RITZ_ADJOINT");
    refuses(kPolynomialFactors, "form=schur", "no Schur vectors");
    refuses(kPolynomialFactors, "inner-product=b", "has no B");
    refuses(kPolynomialFactors, "method=lanczos", "use arnoldi");
    refuses(kPolynomialFactors, "", "order 20 and degree 2 has no more than 40", 41);
    expect_error(host.finish(make_solver(RITZ_REAL64, RITZ_HERMITIAN, 20, 2, kPolynomialFactors,
                                         "degree=2")),
                 RITZ_BAD_ARGUMENT, "RITZ_GENERAL");

    host.p[1](3, 3) = NAN;
    expect_error(host.solve(2, kPolynomialFactors, ""), RITZ_NOT_FINITE,
                 "product with coefficient 1");
    Coefficients massless = damped_chain(20);
    massless[2](5, 5) = 0;
    expect_error(
        PolynomialHost(RITZ_REAL64, massless)
            .solve(2, kPolynomialProducts | RITZ_SOLVE_B, "method=arnoldi which=largest-magnitude"),
        RITZ_BAD_PROBLEM, "the leading coefficient is singular");
}
