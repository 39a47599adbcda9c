// From matrices to eigenpairs, on the kinds of pencil that real models bring.
#include <algorithm>
#include <cmath>
#include <thread>
#include <utility>

#include "mesh.hpp"

using namespace models;

namespace {

constexpr const char *kLanczos = "method=lanczos";

std::vector<double> first(std::vector<double> values, size_t count, double scale = 1) {
    values.resize(count);
    for (double &value : values) value *= scale;
    return values;
}

Solver solve(const Structure &model, int nev, const char *options, int scalar = RITZ_REAL64) {
    return ritz_sparse_solve(model.k.handle(scalar), model.m.handle(scalar), nev, options);
}

void check_proved(const Structure &model, const std::vector<double> &expected,
                  const char *options = kLanczos, int scalar = RITZ_REAL64) {
    const Solver solver = solve(model, int(expected.size()), options, scalar);
    check_pairs(solver, scalar, model.k, model.m, expected, epsilon(scalar) > 1e-10 ? 1e-4 : 1e-9);
    CHECK(ritz_completeness(solver) == RITZ_PROVED);
}

// The finite eigenvalues of a Hermitian pencil that are nearest 0, by way of B x = mu A x.
std::vector<double> nearest_zero(const Structure &model, size_t count) {
    std::vector<double> values = hermitian_values(model.m, model.k);
    std::sort(values.begin(), values.end(), [](double a, double b) { return a * a > b * b; });
    for (double &value : values) value = 1 / value;
    return first(values, count);
}

// One-point quadrature on a chain of unequal pairs, so each pair's mass has rank one. The entries
// are rounded to `digits`, which turns the zero eigenvalues into tiny ones of both signs.
Entries rank_one_masses(int n, int digits) {
    const auto printed = [&](double x) {
        return std::round(x * std::pow(10, digits)) / std::pow(10, digits);
    };
    Entries mass{n};
    for (int i = 0; i + 1 < n; i += 2) {
        const double a = 1 + std::sin(i) / 3, b = 1 + std::cos(3 * i) / 3;
        mass.add(i, i, printed(a * a));
        mass.add(i + 1, i + 1, printed(b * b));
        mass.add_mirrored(i, i + 1, printed(a * b));
    }
    return mass;
}

}  // namespace

TEST(the_cube_gives_every_copy_of_its_multiple_values) {
    const Structure cube = box(3, 11);
    for (const int nev : {17, 20, 60}) check_proved(cube, first(cube.values, nev));
}

TEST(every_scalar_type_finds_the_lowest_modes) {
    const Structure square = box(2, 12);
    for (const int scalar : kScalars)
        check_proved(square, first(square.values, 6), kLanczos, scalar);
}

TEST(interior_and_largest_values_match_the_closed_form) {
    Structure line = box(1, 400);
    const std::vector<double> values = line.values;
    const std::string near = "target=" + std::to_string(values[99] + 1);
    check_proved(line, {values[99], values[98], values[100]}, near.c_str());
    check_proved(line, {values[398], values[397]}, "which=largest");
}

TEST(a_complex_hermitian_pencil_matches_dense_lapack) {
    const Structure model{random_matrix(RITZ_COMPLEX128, 200, true, 1),
                          random_matrix(RITZ_COMPLEX128, 200, true, 2).plus(9, identity(200))};
    check_proved(model, first(hermitian_values(model.k, model.m), 7), kLanczos, RITZ_COMPLEX128);
}

TEST(a_singular_mass_gives_only_finite_values) {
    std::vector<double> lumped(200);
    for (int i = 0; i < 200; i += 3) lumped[i] = 1;
    for (const Entries &mass :
         {diagonal(lumped), rank_one_masses(200, 15), rank_one_masses(200, 7)}) {
        const Structure model{box(1, 201).k, mass};
        check_proved(model, nearest_zero(model, 8));
    }
}

TEST(a_free_structure_gives_its_rigid_body_mode_first) {
    const Structure cube = box(3, 7, true);
    check_proved(cube, first(cube.values, 8));
}

TEST(penalty_rows_act_as_fixed_ends) {
    Structure model = box(1, 300, true);
    for (const int end : {0, 300}) model.k.add(end, end, 1e30);
    check_proved(model, first(box(1, 300).values, 5));
}

TEST(units_do_not_matter) {
    const Structure square = box(2, 15);
    for (const double stiffness : {1e-30, 1e30})
        for (const double mass : {1e-30, 1e30})
            check_proved({square.k.scaled(stiffness), square.m.scaled(mass)},
                         first(square.values, 6, stiffness / mass));
}

TEST(a_slender_beam_has_its_published_frequencies) {
    const Structure beam = cantilever(300);
    const Solver solver = solve(beam, 3, kLanczos);
    CHECK(ritz_status(solver) == RITZ_CONVERGED);
    CHECK(ritz_completeness(solver) == RITZ_PROVED);
    for (int i = 0; i < 3; ++i)
        CHECK_AT_MOST(std::abs(ritz_value(solver, i) / beam.values[i] - 1), 1e-5);
}

// The last B has a positive diagonal and a single negative eigenvalue, which is small.
TEST(an_indefinite_b_beside_a_definite_a_is_buckling) {
    const Structure line = box(1, 201);
    const double between = (line.values[0] + line.values[1]) / 2;
    for (const Entries &b :
         {random_matrix(RITZ_REAL64, 200, true, 4), line.k.plus(-between, line.m)}) {
        const Pencil pencil = Structure{line.k, b}.pencil();
        CHECK(ritz_get_text(Solver(ritz_pencil_solver(pencil, 1)), "problem") ==
              std::string("buckling"));
    }
    const Structure model{line.k, random_matrix(RITZ_REAL64, 200, true, 4)};
    check_proved(model, nearest_zero(model, 6));
}

// Dominance, conjugate gradients and factors in turn are the first to show that B is definite.
TEST(a_definite_mass_can_be_solved_with) {
    const Structure square = box(2, 13);
    const Entries a = random_matrix(RITZ_REAL64, 144, true, 1);
    const Entries nearly_singular = square.k.plus(-(1 - 1e-4) * square.values[0], square.m);
    for (const Entries &b : {box(1, 145).m, square.m, nearly_singular}) {
        const Solver solver = solve({a, b}, 1, "method=lanczos transform=none which=largest");
        check_pairs(solver, RITZ_REAL64, a, b, {hermitian_values(a, b).back()}, 1e-8);
        CHECK(ritz_work(solver, RITZ_SOLVE_B) > 0);
    }
}

TEST(matrix_free_never_factors) {
    const Structure model{box(2, 12).k, diagonal(std::vector<double>(121, 2))};
    const Solver solver = solve(model, 4, "matrix-free=on method=lanczos");
    check_pairs(solver, RITZ_REAL64, model.k, model.m, first(hermitian_values(model.k, model.m), 4),
                1e-9);
    CHECK(ritz_work(solver, RITZ_FACTOR) + ritz_work(solver, RITZ_SOLVE) == 0);
    CHECK(ritz_completeness(solver) == RITZ_CHECKED);
}

TEST(elements_and_their_sum_have_the_same_pairs) {
    for (const int scalar : {RITZ_REAL64, RITZ_COMPLEX128}) {
        Routine k{random_mesh(scalar, 11, true, 0, 1), scalar, RITZ_STREAMED | RITZ_PACKED_UPPER};
        const Mesh m = random_mesh(scalar, 11, true, 8, 2);
        const Structure sum{k.mesh.assembled(m), m.assembled(m)};
        const std::vector<double> expected = first(hermitian_values(sum.k, sum.m), 5);
        check_proved(sum, expected, kLanczos, scalar);
        for (const std::string options : {"", "elements=elemental", "out-of-core=\".\""}) {
            const Solver solver = ritz_sparse_solve(k.matrix(), m.from_arrays(scalar), 5,
                                                    (options + " method=lanczos").c_str());
            check_pairs(solver, scalar, sum.k, sum.m, expected, 1e-9);
            CHECK(ritz_completeness(solver) == RITZ_PROVED);
        }
    }
}

TEST(eight_pencils_run_in_eight_threads) {
    const Structure square = box(2, 25);
    const Matrix k = square.k.handle(), m = square.m.handle();
    std::vector<ritz_solver *> results(8);
    std::vector<std::thread> threads;
    threads.reserve(8);
    for (int i = 0; i < 8; ++i)
        threads.emplace_back([&, i] { results[i] = ritz_sparse_solve(k, m, 3 + i, kLanczos); });
    for (int i = 0; i < 8; ++i) {
        threads[i].join();
        check_pairs(Solver(results[i]), RITZ_REAL64, square.k, square.m,
                    first(square.values, 3 + i), 1e-9);
    }
}

TEST(two_solvers_take_turns_with_one_pencil) {
    const Structure line = box(1, 400);
    const Pencil pencil = line.pencil();
    const Solver low = ritz_pencil_solver(pencil, 2), middle = ritz_pencil_solver(pencil, 1);
    ritz_set_real(middle, "target", line.values[50] + 1);
    for (bool busy = true; std::exchange(busy, false);)
        for (const Solver *solver : {&low, &middle})
            if (const ritz_request *request = ritz_next(*solver))
                busy |= ritz_pencil_answer(pencil, *solver, request) == RITZ_OK;
    check_pairs(low, RITZ_REAL64, line.k, line.m, first(line.values, 2), 1e-9);
    check_pairs(middle, RITZ_REAL64, line.k, line.m, {line.values[50]}, 1e-9);
}

TEST(the_last_method_that_is_named_decides_whether_there_are_factors) {
    const Structure square = box(2, 12);
    check_proved(square, first(square.values, 3), "method=pase method=lanczos");
}

TEST(the_automatic_tolerance_reads_as_the_number_that_the_help_gives) {
    int64_t row = 0;
    while (ritz_option_at(row)->name != std::string("tol")) ++row;
    for (const int scalar : kScalars) {
        const Solver solver = ritz_create(scalar, RITZ_HERMITIAN, 9, 1);
        const std::string tol = ritz_get_text(solver, "tol");
        CHECK(std::stod(tol) == (epsilon(scalar) > 1e-10 ? 1e-5 : 1e-10));
        CHECK_CONTAINS(ritz_option_at(row)->help, tol);
    }
}

TEST(errors_of_every_stage_reach_the_solver) {
    const auto refused = [](const Structure &model, const char *options, int status,
                            const std::string &words) {
        const Solver solver = solve(model, 1, options);
        CHECK(ritz_status(solver) == status);
        CHECK_CONTAINS(ritz_message(solver), words);
    };
    const Structure good = box(1, 5);
    refused({diagonal({1, NAN}), identity(2)}, nullptr, RITZ_NOT_FINITE, "A: the entry at row 1");
    refused(good, "tol 1e-8", RITZ_BAD_ARGUMENT, "name=value");
    refused(good, "out-of-core=\"a b", RITZ_BAD_ARGUMENT, "quotation");
    refused(good, "out-of-core=\"no such\"", RITZ_BAD_ARGUMENT, "'no such'");
    refused(good, "wich=largest", RITZ_BAD_ARGUMENT, "which");
    refused(good, "precondtioner=ssor", RITZ_BAD_ARGUMENT, "did you mean \"preconditioner\"");
    refused(good, "preconditioner=SSOR", RITZ_BAD_ARGUMENT, "did you mean \"ssor\"");
    refused(good, "node-size=3", RITZ_BAD_ARGUMENT, "does not divide the 4 unknowns");
    for (const char *sign : {"target=+-1", "seed=++1", "preconditioner-shift=+-1"})
        refused(good, sign, RITZ_BAD_ARGUMENT, "cannot be \"+");
    refused({diagonal({1, 0, 1}), diagonal({1, 0, 0})}, "", RITZ_BAD_PROBLEM, "row 2 (counting");

    // Two multipliers act on the same unknown, but their equations differ.
    Structure deficient{good.k, good.m};
    deficient.k.n = deficient.m.n = 6;
    for (const int multiplier : {4, 5}) deficient.k.add_mirrored(multiplier, 0, 1);
    deficient.k.add(5, 1, 1);
    refused(deficient, "", RITZ_BAD_PROBLEM, "structurally singular");
    deficient.k.add(1, 5, 1);
    CHECK(ritz_status(Solver(ritz_pencil_solver(deficient.pencil(), 1))) == RITZ_OK);
}
