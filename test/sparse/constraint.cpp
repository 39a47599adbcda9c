// The projector, the reduction and their factors, against closed forms and dense LAPACK.
#include <unistd.h>

#include <cstdio>

#include "constraint_problems.hpp"

using namespace jobs;

namespace {

const Sparse kNoB(0, 0);

// Calls check(scalar, problem) for all types, both kinds of wall, and both bases.
template <class Check>
void for_each_problem(Check check) {
    for (const int scalar : kScalars)
        for (const int variant : {0, 1, 2, 3}) {
            const test::Context context("scalar " + std::to_string(scalar) + ", variant " +
                                        std::to_string(variant));
            Maxwell problem(5, variant % 2 == 0);
            if (variant >= 2) problem.in_another_basis(is_complex(scalar), scalar + variant);
            check(scalar, problem);
        }
}

void check_reduced_spectrum(Host &host, const std::vector<double> &expected, double allowed) {
    if (!CHECK(host.rows() == int(expected.size()))) return;
    const auto found = eigenvalues(host.matrix_of(RITZ_APPLY_A), host.matrix_of(RITZ_APPLY_B));
    for (std::size_t k = 0; k < found.size(); ++k)
        CHECK_AT_MOST(std::abs(found[k] - expected[k]), allowed * expected.back());
}

void refuse(const Dense &a, const Sparse &b, const Sparse &y, int status, const char *words) {
    for (const char *options : {"constraint=nullspace", "constraint=reduction"}) {
        Host host(RITZ_REAL64, Sparse(a), b, options);
        host.set_nullspace(y);
        host.check_refusal(status, words);
    }
}

}  // namespace

TEST(the_projector_removes_the_null_space_and_nothing_else) {
    for_each_problem([](int scalar, const Maxwell &problem) {
        Host host(scalar, Sparse(problem.a), Sparse(problem.b), "");
        host.set_nullspace(Sparse(problem.y));
        const Dense x = random_block(problem.a.rows, 9, is_complex(scalar), 1);
        const Dense kept = solve(problem.b, problem.a * x);  // B-orthogonal to Y
        const Dense removed = problem.y * random_block(problem.y.columns, 9, is_complex(scalar), 2);
        CHECK_AT_MOST(distance(host.apply(RITZ_PROJECT, kept - removed), kept),
                      100 * epsilon(scalar));
    });
}

TEST(the_reduced_pencil_has_the_positive_eigenvalues) {
    for_each_problem([](int scalar, const Maxwell &problem) {
        Host host(scalar, Sparse(problem.a), Sparse(problem.b), "constraint=reduction");
        host.set_nullspace(Sparse(problem.y));
        check_reduced_spectrum(host, problem.values, 1000 * epsilon(scalar));
        const Dense x = random_block(host.rows(), 3, is_complex(scalar), 1);
        CHECK_AT_MOST(distance(host.apply(RITZ_APPLY_B, host.apply(RITZ_SOLVE_B, x)), x),
                      1000 * epsilon(scalar));
    });
}

TEST(scatter_keeps_both_forms_and_gather_undoes_it) {
    for_each_problem([](int scalar, const Maxwell &problem) {
        Host host(scalar, Sparse(problem.a), Sparse(problem.b), "constraint=reduction");
        host.set_nullspace(Sparse(problem.y));
        const double allowed = 1000 * epsilon(scalar);
        const Dense x = random_block(host.rows(), 5, is_complex(scalar), 1);
        const Dense full = host.scatter(x, problem.a.rows);
        CHECK_AT_MOST(largest(adjoint(problem.y) * problem.b * full), allowed);
        for (const int job : {RITZ_APPLY_A, RITZ_APPLY_B})
            CHECK_AT_MOST(
                distance(adjoint(full) * (job == RITZ_APPLY_A ? problem.a : problem.b) * full,
                         adjoint(x) * host.apply(job, x)),
                allowed);
        const Dense null = problem.y * random_block(problem.y.columns, 5, is_complex(scalar), 2);
        CHECK_AT_MOST(distance(host.gather(full - null), x), allowed);
    });
}

TEST(factors_count_and_solve_without_the_null_space_at_any_shift) {
    for_each_problem([](int scalar, const Maxwell &problem) {
        for (const bool reduced : {false, true}) {
            Host host(scalar, Sparse(problem.a), Sparse(problem.b),
                      reduced ? "constraint=reduction" : "");
            host.set_nullspace(Sparse(problem.y));
            Dense x = random_block(host.rows(), 3, is_complex(scalar), 1);
            if (!reduced) x = host.apply(RITZ_PROJECT, x);
            for (const double shift : {-1.0, 1e-20, 0.0, -1e-9, 0.9, 4.8, 0.0, 20.0}) {
                const test::Context context(std::to_string(shift) + (reduced ? ", reduced" : ""));
                int64_t negative = -1;
                CHECK(ritz_pencil_factor(host.pencil(), shift, 0, &negative) == RITZ_OK);
                CHECK(negative == std::ranges::count_if(
                                      problem.values, [&](double value) { return value < shift; }));
                const Dense right =
                    host.apply(RITZ_APPLY_A, x) - shift * host.apply(RITZ_APPLY_B, x);
                CHECK_AT_MOST(distance(host.apply(RITZ_SOLVE, right, shift), x),
                              1e4 * epsilon(scalar));
            }
        }
    });
}

TEST(repeated_zero_and_combined_columns_are_ignored) {
    const Maxwell problem(5, true);
    const int m = problem.y.columns;
    for (unsigned seed = 1; seed <= 10; ++seed) {
        Dense mixing = random_block(m, 2 * m, false, seed);
        for (Number &value : mixing.entries) value = std::abs(value) > 0.8 ? value : 0;
        for (int i = 0; i < m; ++i) mixing(i, 2 * i) = 4, mixing(i, 1) = 0;
        for (int i = 0; i < m; ++i) mixing(i, 3) = 1e-12 * mixing(i, 0), mixing(i, 4) *= 1e9;
        Host host(RITZ_REAL64, Sparse(problem.a), kNoB, "constraint=reduction");
        host.set_nullspace(Sparse(problem.y * mixing));
        check_reduced_spectrum(host, problem.values, 1e-10);
    }
}

// Some columns of Y lie within the first level, and others reach into it. It must lose rows only
// for the former, and so keep as many as its rank.
TEST(the_reduction_keeps_the_first_level_definite_and_whole) {
    const Maxwell problem(5, true);
    const int n = problem.a.rows, first = n / 2 + 7;
    Dense a11(first, first);
    for (int j = 0; j < first; ++j)
        for (int i = 0; i < first; ++i) a11(i, j) = problem.a(i, j);
    const auto rank = std::ranges::count_if(eigenvalues(a11, identity(first)),
                                            [](double value) { return value > 1e-10; });
    Host host(RITZ_REAL64, Sparse(problem.a), kNoB,
              "constraint=reduction preconditioner=two-level-jacobi preconditioner-shift=0 "
              "first-level=" +
                  std::to_string(first));
    host.set_nullspace(Sparse(problem.y));
    const Dense both = host.matrix_of(RITZ_PRECONDITION) * host.matrix_of(RITZ_APPLY_A);
    for (int j = 0; j < rank; ++j)
        for (int i = 0; i < rank; ++i) CHECK_AT_MOST(std::abs(both(i, j) - double(i == j)), 1e-12);
}

TEST(a_file_gives_the_null_space_too) {
    const Maxwell problem(4, true);
    const Sparse y(problem.y);
    char path[] = "/tmp/ritzpack-nullspace-XXXXXX";
    std::FILE *file = fdopen(mkstemp(path), "w");
    std::fprintf(file, "%%%%MatrixMarket matrix coordinate real general\n%d %d %zu\n", y.rows,
                 y.columns, y.i.size());
    for (std::size_t k = 0; k < y.i.size(); ++k)
        std::fprintf(file, "%d %d %g\n", y.i[k] + 1, y.j[k] + 1, y.values[k].real());
    std::fclose(file);
    const std::string options = std::string("constraint=reduction nullspace=") + path;
    for (const int scalar : kScalars) {
        Host host(scalar, Sparse(problem.a), kNoB, options);
        check_reduced_spectrum(host, problem.values, 1000 * epsilon(scalar));
    }
    Host(RITZ_REAL64, Sparse(identity(3)), kNoB, options)
        .check_refusal(RITZ_BAD_ARGUMENT, "a row for each of the 3 unknowns");
    Host twice(RITZ_REAL64, Sparse(problem.a), kNoB, options);
    twice.set_nullspace(y);
    twice.check_refusal(RITZ_BAD_ARGUMENT, "use one of the two");
    std::remove(path);
    Host(RITZ_REAL64, Sparse(problem.a), kNoB, options).check_refusal(RITZ_BAD_ARGUMENT, path);
}

// A free chain of three springs on unknowns 1, 2, 4 and 6 of 7 has the values 2 - 2 cos(k pi / 4).
TEST(gaps_in_the_numbering_are_skipped) {
    const int starts[] = {0, 2, 4, 6}, unknowns[] = {1, 2, 2, 4, 4, 6};
    const double springs[] = {1, -1, -1, 1, 1, -1, -1, 1, 1, -1, -1, 1};
    ritz_matrix *a = ritz_matrix_from_elements(RITZ_REAL64, 7, 3, starts, unknowns, springs, 0);
    Host host(ritz_pencil_create(a, nullptr), "constraint=reduction"),
        plain(ritz_pencil_create(a, nullptr), "");
    ritz_matrix_destroy(a);
    Sparse ones(7, 1);
    for (int i = 0; i < 7; ++i) ones.add(i, 0, 1);
    host.set_nullspace(ones);
    check_reduced_spectrum(host, {2 - std::sqrt(2), 2, 2 + std::sqrt(2)}, 1e-14);
    for (Host *each : {&host, &plain}) {
        const Dense x = random_block(each->rows(), 2, false, 1), full = each->scatter(x, 7);
        CHECK(full(0, 1) == 0.0 && full(3, 1) == 0.0 && full(5, 1) == 0.0);
        CHECK_AT_MOST(distance(each->gather(full), x), 1e-14);
    }
}

TEST(a_null_space_that_would_give_wrong_values_is_refused) {
    const Maxwell problem(5, true);
    const Sparse y(problem.y);
    Sparse wrong = y;
    wrong.values[9] *= 1 + 1e-7;
    refuse(problem.a, kNoB, wrong, RITZ_BAD_PROBLEM, "column 3 of Y");

    Dense mixing = identity(y.columns);
    mixing(0, 1) = 1, mixing(1, 1) = 1e-7;
    refuse(problem.a, kNoB, Sparse(problem.y * mixing), RITZ_BAD_PROBLEM, "nearly dependent");

    mixing(1, 1) = 3e-5;
    Host reduced(RITZ_REAL64, Sparse(problem.a), kNoB, "constraint=reduction");
    reduced.set_nullspace(Sparse(problem.y * mixing));
    reduced.check_refusal(RITZ_BAD_PROBLEM, "ill-conditioned");

    Dense indefinite = problem.b;
    indefinite(3, 3) = -1;
    refuse(problem.a, Sparse(indefinite), y, RITZ_BAD_PROBLEM, "positive definite B");
    refuse(Dense(3, 3), kNoB, Sparse(identity(3)), RITZ_BAD_PROBLEM, "no pair is left");
}

TEST(bad_arrays_and_late_calls_are_named) {
    const Maxwell problem(3, true);
    Sparse outside(problem.y), infinite(problem.y);
    outside.j[0] = outside.columns;
    infinite.values[0] = HUGE_VAL;
    refuse(problem.a, kNoB, outside, RITZ_BAD_ARGUMENT, "but Y is 12 by 4");
    refuse(problem.a, kNoB, infinite, RITZ_NOT_FINITE, "finite");
    refuse(problem.a, kNoB, Sparse(12, -1), RITZ_BAD_ARGUMENT, "number of columns");
    Host(RITZ_REAL64, Sparse(problem.a), kNoB, "constraint=reduction")
        .check_refusal(RITZ_BAD_ARGUMENT, "no null space");

    Host real(RITZ_REAL64, Sparse(problem.a), kNoB, "");
    const int index = 0;
    const Number imaginary(0, 1);
    ritz_pencil_set_nullspace(real.pencil(), RITZ_COMPLEX128, 1, 1, &index, &index, &imaginary, 0);
    real.check_refusal(RITZ_BAD_ARGUMENT, "the pencil is real");

    Host late(RITZ_REAL64, Sparse(problem.a), kNoB, "constraint=reduction");
    late.set_nullspace(Sparse(12, 2));
    CHECK(late.rows() == 12);
    CHECK(late.set_nullspace(Sparse(problem.y)) == RITZ_BAD_ORDER);
}
