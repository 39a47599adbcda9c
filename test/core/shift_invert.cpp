// What Lanczos with factors takes: factorisations, products with B, and memory.
#include <algorithm>

#include "core/reflected.hpp"
#include "support/allocator/allocator.hpp"
#include "support/test.hpp"

using namespace test;

namespace {

constexpr int kOffers = kFactors | RITZ_SOLVE_B;

// The squared frequencies of a steel part, with masses in tonnes
Reflected structure(int scalar, int rows, unsigned seed = 1) {
    Reflected host(scalar, RITZ_HERMITIAN, graded(rows, 2e6, 9e9, 1.5), seed);
    for (int i = 0; i < rows; ++i) host.masses.push_back(3e-6 * (1 + i % 7));
    return host;
}

void check_residuals(const Reflected &host, const Solver &solver, double tol) {
    for (int i = 0; i < ritz_pairs(solver.get()); ++i)
        if ((ritz_remarks(solver.get(), i) & RITZ_AT_ROUNDING) == 0)
            CHECK_AT_MOST(host.residual(solver, i),
                          1.1 * tol * std::abs(ritz_value(solver.get(), i)));
}

// From the vectors of `last` but for one, each with an error of this relative size.
Solver restarted(Reflected &host, const Solver &last, int nev, const std::string &options,
                 double error, int left_out = -1) {
    Solver next = host.start(nev, options, kOffers);
    const Dense x = vectors_of(last);
    Random random(nev);
    for (int j = 0; j < x.cols; ++j) {
        if (j == left_out) continue;
        const Dense noise = random.matrix(x.rows, 1, is_real(host.scalar));
        std::vector<Number> stored(x.rows);
        write_block(column(x, j) - error * norm(column(x, j)) / norm(noise) * noise, host.scalar,
                    stored.data(), x.rows);
        ritz_start(next.get(), 1, stored.data(), x.rows);
    }
    return host.finish(std::move(next));
}

// A host that allocates nothing. Its preconditioner is right only within a factor of 40.
Solver on_diagonal(const Numbers &values, int nev, int offers, const std::string &options) {
    const int rows = int(values.size());
    Solver solver = make_solver(RITZ_REAL64, RITZ_HERMITIAN, rows, nev, offers, options);
    while (const ritz_request *r = ritz_next(solver.get())) {
        const auto is_below = [&](Number value) { return value.real() < r->shift[0]; };
        if (r->job == RITZ_FACTOR)
            ritz_report_inertia(solver.get(), std::ranges::count_if(values, is_below));
        for (int64_t j = 0; j < r->columns; ++j)
            for (int i = 0; i < rows; ++i) {
                const double a = values[i].real();
                static_cast<double *>(r->y)[i + j * r->ldy] =
                    static_cast<const double *>(r->x)[i + j * r->ldx] *
                    (r->job == RITZ_SOLVE          ? 1 / (a - r->shift[0])
                     : r->job == RITZ_PRECONDITION ? (1 + 7 * i % 40) / a
                                                   : a);
            }
    }
    return solver;
}

}  // namespace

TEST(a_step_with_solves_mostly_takes_one_product_with_b) {
    for (const int scalar : kScalars)
        for (const char *block : {"block=1", "block=4"}) {
            const Context context(std::to_string(scalar) + ' ' + block);
            const double tol = is_single(scalar) ? 1e-3 : 1e-10;
            Reflected host = structure(scalar, 600);
            const Solver solver = host.solve(
                20, block + std::string(is_single(scalar) ? " tol=1e-3" : " tol=1e-10"), kOffers);
            check_result(solver, RITZ_PROVED, host.values, 20, {"smallest"}, tol);
            check_residuals(host, solver, tol);
            // Each product with A, of the survey or a test, goes with one with B.
            const int64_t in_steps =
                ritz_work(solver.get(), RITZ_APPLY_B) - ritz_work(solver.get(), RITZ_APPLY_A);
            CHECK_AT_MOST(in_steps, 1.8 * ritz_work(solver.get(), RITZ_SOLVE));
        }
}

TEST(near_start_vectors_make_one_factorisation_the_proof_too) {
    Reflected host = structure(RITZ_REAL64, 600);
    const char *options = "tol=1e-9 reports-inertia=on";
    const Solver cold = host.solve(12, options, kOffers);
    const Solver warm = restarted(host, cold, 12, options, 1e-4);
    check_result(warm, RITZ_PROVED, host.values, 12, {"smallest"}, 1e-9);
    check_residuals(host, warm, 1e-9);
    CHECK(ritz_work(cold.get(), RITZ_FACTOR) == 2 && ritz_work(warm.get(), RITZ_FACTOR) == 1);
    CHECK(ritz_work(warm.get(), RITZ_SOLVE) <= ritz_work(cold.get(), RITZ_SOLVE));
    // A host that has promised nothing may have only Cholesky's factors.
    CHECK(ritz_work(restarted(host, cold, 12, "tol=1e-9 factor-cost=100", 1e-4).get(),
                    RITZ_FACTOR) == 2);
    // Rough ones cost no factorisation.
    CHECK(ritz_work(restarted(host, cold, 12, options, 10).get(), RITZ_FACTOR) == 2);
}

TEST(no_start_misleads_the_proof_by_one_shift) {
    int by_one_shift = 0;
    const int trials = from_environment("RITZ_TRIALS", 48);
    for (int seed = 0; seed < trials; ++seed) {
        const Context context("trial " + std::to_string(seed));
        Random random(seed);
        const int scalar = kScalars[seed % 4], nev = 1 + random.below(14);
        Reflected host = structure(scalar, 320, seed);
        const int shape = random.below(4);
        for (int i = 1; i < 30; ++i) {
            if (shape == 0 && random.below(2) == 0) host.values[i] = host.values[i - 1];
            if (shape == 1 && i <= 6) host.values[i - 1] = 0;  // a free body
            if (shape == 2) host.values[i - 1] -= 5e7;
        }
        const double tol = is_single(scalar) ? 1e-3 : 1e-9;
        const char *options =
            is_single(scalar) ? "completeness=proof tol=1e-3" : "completeness=proof tol=1e-9";
        const Solver last = host.solve(nev + 1, options, kOffers);
        const Solver next = restarted(host, last, nev, options,
                                      std::pow(10, random.uniform(-6, -1)), random.below(nev + 1));
        check_result(next, RITZ_PROVED, host.values, nev, {"smallest"}, tol,
                     is_single(scalar) ? 9e9 / 100 : 9e9 / 1e4);
        check_residuals(host, next, tol);
        by_one_shift += ritz_work(next.get(), RITZ_FACTOR) == 1;
    }
    CHECK(by_one_shift >= trials / 3);
}

TEST(a_given_up_try_of_the_preconditioner_spares_a_factorisation) {
    const Numbers values = graded(800, 2e6, 9e9, 1.5);
    const Solver solver = on_diagonal(values, 4, kFactors | RITZ_PRECONDITION,
                                      "tol=1e-10 factor-cost=230 reports-inertia=on");
    CHECK_CONTAINS(ritz_reason(solver.get()), "given up");
    check_result(solver, RITZ_PROVED, values, 4, {"smallest"}, 1e-10);
    CHECK(ritz_work(solver.get(), RITZ_FACTOR) == 1);
}

// ARPACK has 2 nev + 5. We have a block in the basis, one for a step, and two for testing pairs.
TEST(long_vectors_in_blocks_take_few_more_columns_than_arpack) {
    constexpr int kRows = 20000, kPairs = 50;
    const Numbers values = graded(kRows, 2e4, 9e9, 1.2);
    const int64_t before = most_bytes = bytes_in_use.load();
    const Solver solver =
        on_diagonal(values, kPairs, kFactors, "products=cheap transform=shift-invert");
    CHECK_AT_MOST(double(most_bytes - before) / sizeof(double) / kRows, 2 * kPairs + 4 * 8);
    check_result(solver, RITZ_PROVED, values, kPairs, {"smallest"}, 1e-9);
}

// Like the blades of a disc, 60 modes at a time have nearly one value.
TEST(a_cluster_that_outgrows_the_short_basis_takes_no_further_shifts) {
    Numbers values;
    for (int i = 0; i < 12000; ++i) {
        const int family = i / 60;
        values.push_back(3e7 *
                         (4.9e-3 * (family + 1) + 2e-5 * (1 - std::cos((i % 60 + 1) / 19.4))));
    }
    const Solver solver = on_diagonal(values, 20, kFactors, "products=cheap target=1.476e7");
    check_result(solver, RITZ_PROVED, values, 20, {"nearest", 1.476e7}, 1e-9);
    CHECK_AT_MOST(ritz_work(solver.get(), RITZ_FACTOR), 3);
}
