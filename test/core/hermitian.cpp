// What real Hermitian models bring: copies, rigid motions, penalties, missing mass and constraints.
#include "core/cube.hpp"
#include "support/test.hpp"

using namespace test;

namespace {

constexpr int kOrder = 90;

Order lowest() { return {"smallest"}; }
Dense string(int order = kOrder) { return tridiagonal(order, -1, 2, -1); }
DenseHost real_host(Dense a, Dense b = {}) {
    return {RITZ_REAL64, RITZ_HERMITIAN, std::move(a), std::move(b)};
}

bool cuts_cluster(const Solver &solver) {
    return (ritz_remarks(solver.get(), ritz_pairs(solver.get()) - 1) & RITZ_CUT_CLUSTER) != 0;
}

}  // namespace

TEST(products_alone_return_every_copy_on_the_cube) {
    const Cube cube{11};
    for (int nev : {17, 20, 60}) {
        const Solver solver = cube.solve(nev, "");
        check_result(solver, RITZ_CHECKED, cube.values(), nev, lowest(), 1e-12);
        CHECK(std::string(ritz_method(solver.get())) == "lanczos");
    }
}

TEST(preconditioned_methods_return_every_copy_on_the_cube) {
    const Cube cube{9};
    for (const std::string method :
         {"lobpcg", "brqmin", "jd", "gcg", "lobpcg block=2", "gcg block=3"}) {
        const Context context(method);
        check_result(cube.solve(17, "method=" + method), RITZ_CHECKED, cube.values(), 17, lowest(),
                     1e-12);
    }
}

TEST(without_the_check_a_single_vector_drops_copies_and_the_result_says_unknown) {
    const Cube cube{9};
    const Solver solver = cube.solve(17, "block=1 completeness=off tol=1e-6");
    CHECK(set_error(values_of(solver), cube.values(), 17, lowest()) > 0.01);
    CHECK(ritz_completeness(solver.get()) == RITZ_UNKNOWN);
}

TEST(the_proof_fetches_copies_that_the_search_missed) {
    Numbers values = string_values(kOrder);
    std::fill_n(values.begin() + 1, 7, values[1]);
    DenseHost host = real_host(diagonal(values));
    check_result(host.solve(10, kFactors, "method=lanczos block=1 tol=1e-6"), RITZ_PROVED, values,
                 10, lowest(), 1e-10);
}

TEST(a_cut_cluster_is_remarked_and_a_whole_one_is_not) {
    Numbers values = string_values(kOrder);
    std::fill_n(values.begin() + 2, 4, values[2]);
    DenseHost host = real_host(diagonal(values));
    for (const std::string way :
         {"lanczos", "lanczos block=1", "lanczos transform=none", "dense", "lobpcg", "jd"}) {
        const Context context(way);
        CHECK(cuts_cluster(host.solve(4, kFactors, "method=" + way)));
        CHECK(!cuts_cluster(host.solve(6, kFactors, "method=" + way)));
    }
    // A check may end before the copy that it has met has converged.
    for (int seed = 0; seed < 12; ++seed)
        CHECK(
            cuts_cluster(host.solve(4, kProducts, "method=lanczos seed=" + std::to_string(seed))));
}

TEST(a_target_too_far_to_rank_the_values_is_refused) {
    const Numbers values = string_values(kOrder);
    DenseHost host = real_host(diagonal(values));
    for (const std::string method : {"lanczos", "dense", "jd", "wave"}) {
        const Context context(method);
        check_result(host.solve(2, kFactors, "target=1e6 method=" + method),
                     method == "jd" || method == "wave" ? RITZ_CHECKED : RITZ_PROVED, values, 2,
                     {"largest"}, 1e-9);
        expect_error(host.solve(2, kFactors, "target=1e20 method=" + method), RITZ_BAD_ARGUMENT,
                     "so far from the eigenvalues");
    }
}

TEST(a_basis_that_closes_early_is_continued) {
    Numbers low_rank(kOrder);
    low_rank[3] = 5;
    low_rank[8] = -2;
    for (const Numbers &values : {Numbers(kOrder, 1.0), Numbers(kOrder, 0.0), low_rank}) {
        DenseHost host = real_host(diagonal(values));
        for (int offers : {kProducts, kFactors}) {
            const Solver solver = host.solve(5, offers, "method=lanczos which=largest-magnitude");
            check_result(solver, offers == kFactors ? RITZ_PROVED : RITZ_CHECKED, values, 5,
                         {"largest-magnitude"}, 1e-13, 1);
            CHECK_AT_MOST(host.orthogonality(solver, host.mass()), 1e-13);
        }
    }
}

TEST(every_method_takes_every_nev_up_to_n) {
    for (int n : {1, 2, 3, 7}) {
        DenseHost host = real_host(string(n));
        for (int nev = 1; nev <= n; ++nev) {
            for (const std::string way : {"auto", "lanczos", "lanczos transform=none", "lobpcg",
                                          "jd", "arnoldi which=smallest", "cayley"}) {
                const Context context(way + " for " + std::to_string(nev) + " of " +
                                      std::to_string(n));
                const Solver solver = host.solve(nev, kFactors, "method=" + way);
                CHECK(ritz_status(solver.get()) == RITZ_CONVERGED);
                CHECK_AT_MOST(set_error(values_of(solver), string_values(n), nev, lowest()), 1e-12);
            }
        }
    }
}

TEST(rigid_motions_are_found_at_the_attainable_accuracy) {
    Dense a = string();
    a(0, 0) = a(kOrder - 1, kOrder - 1) = 1;
    Numbers values = string_values(kOrder - 1);
    values.emplace_back(0);
    DenseHost host = real_host(1e7 * a);
    for (Number &value : values) value *= 1e7;
    for (const std::string way :
         {"lanczos", "lanczos which=smallest-magnitude", "lanczos shift=0", "dense"}) {
        const Context context(way);
        const Solver solver = host.solve(5, kFactors, "method=" + way);
        check_result(solver, RITZ_PROVED, values, 5, lowest(), 1e-10, 1e3);
        CHECK((ritz_remarks(solver.get(), 0) & RITZ_AT_ROUNDING) != 0);
        CHECK_AT_MOST(ritz_residual(solver.get(), 0), 1e-13);
        CHECK_AT_MOST(ritz_residual(solver.get(), 1), 1e-10);
    }
}

TEST(penalty_rows_fool_no_method) {
    Dense a = string();
    a(0, 0) = a(kOrder - 1, kOrder - 1) = 1e30;
    DenseHost host = real_host(a);
    const Numbers values = string_values(kOrder - 2);
    for (const std::string method : {"lanczos", "dense"})
        check_result(host.solve(4, kFactors, "method=" + method), RITZ_PROVED, values, 4, lowest(),
                     1e-10);
    for (const std::string method : {"lobpcg", "gcg", "jd"})
        check_result(host.solve(4, kProducts | RITZ_PRECONDITION, "method=" + method), RITZ_CHECKED,
                     values, 4, lowest(), 1e-10);

    // Products alone cannot see past the penalties. The solver must not say that they can.
    const Solver hopeless = host.solve(2, kProducts, "method=lanczos completeness=off");
    CHECK(ritz_status(hopeless.get()) == RITZ_NOT_CONVERGED);
}

// Every other node of the string has no mass, which leaves a string of half the stiffness.
TEST(missing_and_slightly_negative_masses_give_no_modes) {
    constexpr int kMassive = 45;
    Numbers values = string_values(kMassive);
    for (Number &value : values) value /= 2;
    const Dense q = Random(5).unitary(2 * kMassive + 1, true);
    for (double noise : {0.0, -1e-13}) {
        Numbers masses(2 * kMassive + 1, noise);
        for (int i = 1; i < 2 * kMassive; i += 2) masses[i] = 1;
        DenseHost host =
            real_host(q * string(2 * kMassive + 1) * adjoint(q), q * diagonal(masses) * adjoint(q));
        for (const std::string method : {"lanczos", "dense"}) {
            const Solver some = host.solve(30, kFactors, "method=" + method);
            check_result(some, RITZ_PROVED, values, 30, lowest(), 1e-10);
            CHECK_AT_MOST(host.worst_residual(some), 1e-10);
            const Solver too_many = host.solve(kMassive + 3, kFactors, "method=" + method);
            CHECK(ritz_pairs(too_many.get()) == kMassive);
            CHECK_CONTAINS(ritz_message(too_many.get()), "no more finite eigenvalues");
        }
    }
}

TEST(a_motion_without_stiffness_or_mass_is_not_the_lowest_mode) {
    Numbers stiffness = string_values(kOrder);
    Numbers masses(kOrder, 1.0);
    stiffness.back() = -1e-14;
    masses.back() = 1e-8;
    const Dense q = Random(6).unitary(kOrder, true);
    DenseHost host =
        real_host(q * diagonal(stiffness) * adjoint(q), q * diagonal(masses) * adjoint(q));
    for (const std::string method : {"lanczos", "dense"})
        check_result(host.solve(3, kFactors | RITZ_SOLVE_B, "method=" + method), RITZ_PROVED,
                     string_values(kOrder), 3, lowest(), 1e-9);
}

TEST(multipliers_leave_the_lowest_values_provable) {
    Dense a(kOrder + 2, kOrder + 2);
    Dense b = a;
    write_block(string(), RITZ_COMPLEX128, a.entries.data(), a.rows);
    write_block(identity(kOrder), RITZ_COMPLEX128, b.entries.data(), b.rows);
    a(kOrder, 0) = a(0, kOrder) = a(kOrder + 1, kOrder - 1) = a(kOrder - 1, kOrder + 1) = 1;
    DenseHost host = real_host(a, b);
    for (const std::string method : {"lanczos", "dense"})
        check_result(host.solve(6, kFactors, "method=" + method), RITZ_PROVED,
                     string_values(kOrder - 2), 6, lowest(), 1e-10);
}

TEST(a_tight_cluster_far_from_zero_gets_a_shift_of_its_own) {
    Numbers values = string_values(200);
    for (Number &value : values) value += 1e4;
    DenseHost host = real_host(diagonal(values));
    const Solver solver = host.solve(3, kFactors, "method=lanczos basis=12 tol=1e-12");
    check_result(solver, RITZ_PROVED, values, 3, lowest(), 1e-13);
    CHECK_AT_MOST(ritz_work(solver.get(), RITZ_SOLVE), 200);
}

TEST(a_host_with_its_own_factors_is_never_asked_for_others) {
    DenseHost host = real_host(string());
    host.factor(0.01);  // above the lowest two values
    const Solver solver = host.solve(5, kProducts | RITZ_SOLVE, "method=lanczos shift=0.01");
    check_result(solver, RITZ_CHECKED, string_values(kOrder), 5, lowest(), 1e-11);
    CHECK(ritz_work(solver.get(), RITZ_FACTOR) == 0);
}

TEST(a_small_basis_still_gives_every_value) {
    DenseHost host = real_host(string());
    for (const std::string way : {"lanczos", "lanczos transform=none", "lobpcg", "jd"}) {
        const Context context(way);
        check_result(host.solve(12, kFactors, "basis=20 max-steps=50000 method=" + way),
                     way == "lanczos" ? RITZ_PROVED : RITZ_CHECKED, string_values(kOrder), 12,
                     lowest(), 1e-11);
    }
}

TEST(lobpcg_reaches_1e_12_where_its_residuals_lose_rank) {
    Numbers values(kOrder);
    for (int i = 0; i < kOrder; ++i) values[i] = 1 + std::floor(i / 3.0);
    const Dense q = Random(7).unitary(kOrder, false);
    DenseHost host(RITZ_COMPLEX128, RITZ_HERMITIAN, q * diagonal(values) * adjoint(q));
    const Solver solver =
        host.solve(36, kProducts, "method=lobpcg block=36 tol=1e-12");  // 3 blocks exceed n
    check_result(solver, RITZ_CHECKED, values, 36, lowest(), 1e-13);
    CHECK_AT_MOST(host.worst_residual(solver), 1e-12);
}

TEST(every_method_keeps_to_a_block_of_constraints) {
    Random random(8);
    const Dense a = string();
    const Dense b = tridiagonal(kOrder, 1, 4, 1);
    Dense y = random.matrix(kOrder, 4, true);
    write_block(column(y, 0) - column(y, 1), RITZ_COMPLEX128, &y(0, 3), kOrder);  // a dependent one
    Dense bordered_a(kOrder + 3, kOrder + 3);
    Dense bordered_b = bordered_a;
    const Dense c = read_block(RITZ_COMPLEX128, (b * y).entries.data(), kOrder, 3, kOrder);
    write_block(a, RITZ_COMPLEX128, bordered_a.entries.data(), kOrder + 3);
    write_block(b, RITZ_COMPLEX128, bordered_b.entries.data(), kOrder + 3);
    write_block(c, RITZ_COMPLEX128, &bordered_a(0, kOrder), kOrder + 3);
    write_block(adjoint(c), RITZ_COMPLEX128, &bordered_a(kOrder, 0), kOrder + 3);
    const Numbers values = finite_eigenvalues(bordered_a, bordered_b);

    DenseHost host(RITZ_COMPLEX128, RITZ_HERMITIAN, a, b);
    for (const std::string way :
         {"dense", "lanczos", "lanczos transform=none", "lobpcg", "brqmin", "jd", "gcg"}) {
        const Context context(way);
        Solver solver = host.start(5, kFactors | RITZ_SOLVE_B, "tol=1e-8 method=" + way);
        ritz_constrain(solver.get(), y.cols, y.entries.data(), kOrder);
        solver = host.finish(std::move(solver));
        check_result(solver, way == "dense" || way == "lanczos" ? RITZ_PROVED : RITZ_CHECKED,
                     values, 5, lowest(), 1e-9);
        CHECK_AT_MOST(norm(adjoint(c) * vectors_of(solver)), 1e-11);
    }
}

TEST(constraints_hold_when_the_search_fills_what_they_allow) {
    const Numbers values = string_values(12);
    const Dense q = Random(16).unitary(12, false);
    DenseHost host(RITZ_COMPLEX128, RITZ_HERMITIAN, q * diagonal(values) * adjoint(q));
    for (const std::string method : {"lobpcg", "brqmin", "jd", "gcg", "lanczos"}) {
        const Context context(method);
        Solver solver = host.start(4, kProducts, "method=" + method);
        ritz_constrain(solver.get(), 6, q.entries.data(), q.rows);
        check_result(host.finish(std::move(solver)), RITZ_CHECKED,
                     Numbers(values.begin() + 6, values.end()), 4, lowest(), 1e-12);
    }
}

TEST(a_fixed_shift_on_unwanted_copies_is_not_taken_for_an_answer) {
    Numbers values(kOrder);
    for (int i = 6; i < kOrder; ++i) values[i] = i;
    DenseHost host = real_host(diagonal(values));
    host.reports_inertia = false;
    const Order order{"nearest", 50.2};
    check_result(host.solve(1, kFactors, "method=lanczos shift=-1e-9" + order.options()),
                 RITZ_CHECKED, values, 1, order, 1e-12);
    host.factor(-1e-9);
    const Solver fixed =
        host.solve(1, kProducts | RITZ_SOLVE, "method=lanczos shift=-1e-9" + order.options());
    CHECK(ritz_status(fixed.get()) == RITZ_NOT_CONVERGED ||
          set_error(values_of(fixed), values, 1, order) < 1e-9);
}

TEST(a_start_vector_beyond_the_wanted_ones_displaces_none) {
    Numbers values(kOrder);
    for (int i = 0; i < kOrder; ++i) values[i] = i + 1;
    DenseHost host(RITZ_COMPLEX128, RITZ_HERMITIAN, diagonal(values));
    for (const std::string method : {"lanczos", "arnoldi"}) {
        Solver solver = host.start(3, kProducts, "method=" + method);
        ritz_start(solver.get(), 1, column(identity(kOrder), 3).entries.data(), kOrder);
        check_result(host.finish(std::move(solver)), RITZ_CHECKED, values, 3, lowest(), 1e-12);
    }
}

TEST(sizes_beyond_the_problem_mean_the_whole_problem) {
    DenseHost host = real_host(string(20));
    for (const std::string method : {"lanczos", "arnoldi", "lobpcg", "jd"})
        for (const std::string option : {" block", " basis", " max-steps"}) {
            const Context context(method + option);
            const Solver solver = host.solve(
                2, kProducts, ("method=" + method).append(option).append("=9223372036854775807"));
            CHECK_AT_MOST(set_error(values_of(solver), string_values(20), 2, lowest()), 1e-12);
        }
}

TEST(every_method_stays_out_of_a_projected_null_space) {
    constexpr int kNull = 30;
    Numbers values(kOrder);
    Numbers kept(kOrder);
    for (int i = kNull; i < kOrder; ++i) values[i] = (kept[i] = 1) * double(i - kNull + 1);
    const Dense q = Random(9).unitary(kOrder, true);
    DenseHost host = real_host(q * diagonal(values) * adjoint(q));
    host.projector = q * diagonal(kept) * adjoint(q);
    values.erase(values.begin(), values.begin() + kNull);
    for (const std::string method : {"dense", "lanczos", "lobpcg", "brqmin", "jd", "gcg"}) {
        const Context context(method);
        check_result(host.solve(5, kProducts | RITZ_PROJECT, "method=" + method),
                     method == "dense" ? RITZ_PROVED : RITZ_CHECKED, values, 5, lowest(), 1e-11);
    }
}

TEST(an_indefinite_preconditioner_is_survived_or_named) {
    DenseHost host = real_host(diagonal(string_values(kOrder)));
    for (int i = 1; i < kOrder; i += 2) host.preconditioner(i, i) *= -1;
    for (const std::string method : {"lobpcg", "brqmin", "jd", "gcg"}) {
        const Context context(method);
        const Solver solver = host.solve(3, kProducts | RITZ_PRECONDITION, "method=" + method);
        if (ritz_status(solver.get()) == RITZ_CONVERGED)
            CHECK_AT_MOST(set_error(values_of(solver), string_values(kOrder), 3, lowest()), 1e-10);
        else
            CHECK_CONTAINS(ritz_message(solver.get()), "preconditioner");
    }
}

TEST(inexact_products_end_in_stagnation_with_a_message) {
    const Cube cube{7};
    Random random(10);
    for (const std::string method : {"lanczos", "lobpcg"}) {
        const Context context(method);
        const Solver solver = cube.start(2, "method=" + method);
        while (const ritz_request *request = ritz_next(solver.get())) {
            cube.answer(*request);
            *static_cast<double *>(request->y) += random.uniform(-1e-7, 1e-7);
        }
        CHECK(ritz_status(solver.get()) == RITZ_NOT_CONVERGED);
        CHECK_CONTAINS(ritz_message(solver.get()), "stagnate");
    }
}
