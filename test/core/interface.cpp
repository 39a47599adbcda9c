// The contract of the loop: errors, start vectors and threads.
#include <fstream>
#include <sstream>
#include <thread>

#include "core/cube.hpp"
#include "support/test.hpp"

using namespace test;

TEST(wrong_sizes_and_types_are_named) {
    expect_error(make_solver(9, RITZ_HERMITIAN, 5, 1, kProducts, ""), RITZ_BAD_ARGUMENT,
                 "scalar type is 9");
    expect_error(make_solver(RITZ_REAL64, 7, 5, 1, kProducts, ""), RITZ_BAD_ARGUMENT,
                 "structure is 7");
    expect_error(make_solver(RITZ_REAL64, RITZ_GENERAL, -5, 1, kProducts, ""), RITZ_BAD_ARGUMENT,
                 "n is -5");
    expect_error(make_solver(RITZ_REAL64, RITZ_GENERAL, 5, 0, kProducts, ""), RITZ_BAD_ARGUMENT,
                 "nev is 0");
    expect_error(make_solver(RITZ_REAL64, RITZ_GENERAL, 5, 6, kProducts, ""), RITZ_BAD_ARGUMENT,
                 "nev is 6");
    const Solver solver = Cube{3}.start(1, "");
    const std::vector<double> x(27);
    ritz_start(solver.get(), 1, x.data(), 26);
    expect_error(solver, RITZ_BAD_ARGUMENT, "leading dimension of 26");
}

TEST(wrong_options_and_missing_jobs_are_named_before_any_work) {
    const std::pair<const char *, const char *> faults[] = {
        {"tolerance=1e-3", "there is no option \"tolerance\""},
        {"max_steps=5", "did you mean \"max-steps\""},
        {"which=smalest", "did you mean \"smallest\""},
        {"tol=2", "above 0 and below 1"},
        {"tol=nan", "cannot be \"nan\""},
        {"block=0", "1 or more"},
        {"block=2.5", "cannot be \"2.5\""},
        {"which=largest target=1", "has no meaning"},
        {"basis=4", "need at least 9"},
        {"transform=shift-invert", "needs RITZ_SOLVE"},
        {"method=cayley", "needs RITZ_FACTOR"},
        {"method=lobpcg target=2", "use jd"},
        {"problem=buckling", "needs a B"},
        {"restart-shifts=host", "RITZ_CHOOSE_SHIFTS"},
    };
    for (const auto &[options, message] : faults)
        expect_error(Cube{8}.start(3, options), RITZ_BAD_ARGUMENT, message);
    expect_error(Cube{8}.start(3, "", 0), RITZ_BAD_ARGUMENT, "RITZ_APPLY_A");
    expect_error(Cube{8}.start(3, "method=lanczos", kProducts | RITZ_APPLY_B), RITZ_BAD_ARGUMENT,
                 "RITZ_SOLVE_B");
}

TEST(calls_out_of_order_are_named) {
    const Cube cube{8};
    Solver solver = cube.start(3, "");
    ritz_next(solver.get());
    ritz_set_real(solver.get(), "tol", 1e-3);
    expect_error(solver, RITZ_BAD_ORDER, "after ritz_next");
    solver = cube.start(3, "");
    ritz_next(solver.get());
    ritz_report_inertia(solver.get(), 0);
    expect_error(solver, RITZ_BAD_ORDER, "RITZ_FACTOR");

    solver = cube.solve(3, "");
    ritz_offer(solver.get(), RITZ_APPLY_B);
    expect_error(solver, RITZ_BAD_ORDER, "ritz_offer");
    CHECK(ritz_pairs(solver.get()) == 3);
}

TEST(a_problem_beyond_any_memory_ends_with_that_status) {
    const Solver solver =
        make_solver(RITZ_COMPLEX128, RITZ_GENERAL, int64_t(1) << 48, 1 << 20, kProducts, "");
    expect_error(solver, RITZ_OUT_OF_MEMORY, "out of memory");
    expect_error(Solver(nullptr, ritz_destroy), RITZ_OUT_OF_MEMORY, "out of memory");
}

TEST(a_pencil_that_is_not_as_declared_is_named) {
    const Dense a = tridiagonal(60, -1, 2, -1);
    Dense b = identity(60);
    b(7, 7) = -1;
    for (const std::string method : {"lanczos", "lobpcg", "dense"}) {
        expect_error(DenseHost(RITZ_REAL64, RITZ_HERMITIAN, tridiagonal(60, -1, 2, -1.1))
                         .solve(2, kFactors, "method=" + method),
                     RITZ_BAD_PROBLEM, "A is not Hermitian");
        expect_error(
            DenseHost(RITZ_REAL64, RITZ_HERMITIAN, a, b).solve(2, kFactors, "method=" + method),
            RITZ_BAD_PROBLEM, "buckling");
    }
}

TEST(a_dense_problem_beyond_lapacks_integers_is_refused_by_name) {
    if (sizeof(ritzpack::lapack::Int) > 4) return skip("this LAPACK has 64-bit integers");
    for (const char *options : {"method=dense", ""})
        expect_error(make_solver(RITZ_REAL32, RITZ_HERMITIAN, 40'000, 39'000, kProducts, options),
                     RITZ_BAD_ARGUMENT, "LAPACK's 32-bit");
}

TEST(progress_shows_pairs_converging_and_a_stopped_solve_resumes) {
    const Cube cube{10};
    const Solver stopped = cube.start(12, "basis=30", kProducts | RITZ_PROGRESS);
    while (const ritz_request *request = ritz_next(stopped.get())) {
        cube.answer(*request);
        if (request->job != RITZ_PROGRESS || request->converged < 4) continue;
        CHECK(request->estimates == 12);
        CHECK_AT_MOST(std::abs(request->values[0] - cube.values()[0]), 1e-12);
        CHECK_AT_MOST(request->residuals[0], 1e-10);
        ritz_stop(stopped.get());
    }
    CHECK(ritz_status(stopped.get()) == RITZ_STOPPED && ritz_pairs(stopped.get()) < 12);
    Solver resumed = cube.start(12, "");
    ritz_start(resumed.get(), ritz_pairs(stopped.get()), ritz_vector(stopped.get(), 0),
               cube.rows());
    check_result(cube.finish(std::move(resumed)), RITZ_CHECKED, cube.values(), 12, {"smallest"},
                 1e-12);
}

TEST(right_start_vectors_save_work_and_wrong_ones_do_no_harm) {
    const Cube cube{8};
    const Solver right = cube.solve(4, "tol=1e-12");
    const Solver wrong = cube.solve(4, "which=largest tol=1e-12");
    for (const std::string method : {"lanczos", "lobpcg", "arnoldi"}) {
        const Context context(method);
        const auto from = [&](const Solver &earlier, const std::string &options) {
            Solver solver = cube.start(4, ("method=" + method).append(options));
            ritz_start(solver.get(), 4, ritz_vector(earlier.get(), 0), cube.rows());
            return cube.finish(std::move(solver));
        };
        const Solver warm = from(right, "");
        check_result(warm, RITZ_CHECKED, cube.values(), 4, {"smallest"}, 1e-11);
        CHECK_AT_MOST(ritz_work(warm.get(), RITZ_APPLY_A),
                      0.6 * ritz_work(cube.solve(4, "method=" + method).get(), RITZ_APPLY_A));
        check_result(from(wrong, " completeness=off"), RITZ_CHECKED, cube.values(), 4, {"smallest"},
                     1e-11);
    }
}

TEST(the_step_limit_ends_a_solve_with_the_remedy) {
    expect_error(Cube{12}.solve(5, "max-steps=7"), RITZ_NOT_CONVERGED, "raise \"max-steps\"");
}

TEST(values_come_in_the_same_order_without_vectors) {
    const Solver bare = Cube{8}.solve(5, "form=none");
    CHECK(values_of(bare) == values_of(Cube{8}.solve(5, "")));
    CHECK(ritz_vector(bare.get(), 0) == nullptr);
    CHECK(std::isnan(ritz_value(bare.get(), 5)));
}

TEST(the_preconditioner_is_told_the_current_values) {
    Numbers values(24);
    for (int i = 0; i < 24; ++i) values[i] = std::pow(1.6, i);
    DenseHost host(RITZ_REAL64, RITZ_HERMITIAN, diagonal(values), 2 * identity(24));
    const Solver solver =
        host.start(1, kProducts | RITZ_PRECONDITION, "method=lobpcg completeness=off");
    double last = 0;
    while (const ritz_request *request = ritz_next(solver.get())) {
        host.answer(solver.get(), *request);
        if (request->job != RITZ_PRECONDITION || request->estimates == 0) continue;
        CHECK(request->estimates == request->columns);
        last = request->values[0];
    }
    CHECK_AT_MOST(std::abs(last - 0.5), 1e-12);
}

TEST(eight_handles_in_eight_threads_give_the_same_bits) {
    const Cube cube{8};
    std::vector<Numbers> results(8);
    std::vector<std::thread> threads;
    threads.reserve(results.size());
    for (Numbers &result : results)
        threads.emplace_back([&] { result = values_of(cube.solve(7, "")); });
    for (std::thread &thread : threads) thread.join();
    CHECK_AT_MOST(set_error(results[0], cube.values(), 7, {"smallest"}), 1e-12);
    for (const Numbers &result : results) CHECK(result == results[0]);
}

TEST(the_reference_page_has_every_option_as_the_table_does) {
    std::ostringstream page;
    const char *source = std::getenv("SOURCE");
    page << std::ifstream(std::string(source != nullptr ? source : ".") + "/docs/options.md")
                .rdbuf();
    for (int i = 0; const ritz_option *option = ritz_option_at(i); ++i) {
        std::string range = option->range;
        for (size_t bar = 0; (bar = range.find('|')) != std::string::npos;)
            range.replace(bar, 1, ", ");
        const std::string row = std::string("| `") + option->name + "` | " + option->initial +
                                " | " + range + " | " + option->help + " |";
        const Context context(row);
        CHECK(page.str().find(row) != std::string::npos);
    }
}
