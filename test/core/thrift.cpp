// How much work is asked of a host that has only its own operator, and by which route.
#include <algorithm>

#include "core/reflected.hpp"
#include "support/allocator/allocator.hpp"
#include "support/test.hpp"

using namespace test;

namespace {

constexpr double kJoule = 1.6e-19;  // an electron volt

double products(const Solver &solver) { return double(ritz_work(solver.get(), RITZ_APPLY_A)); }

// Energies with the square-root edge of a many-body spectrum.
Numbers energies(int count = 2000) { return graded(count, -9 * kJoule, 5 * kJoule, 0.6); }

// The multipliers of a time stepper: they decay quickly, and some oscillate.
Numbers multipliers(int count) {
    Numbers values;
    for (int k = 0; int(values.size()) < count; ++k) {
        const Number value = std::polar(1.1 * std::exp(-0.15 * k) + 1e-3, k % 3 == 0 ? 0.0 : k);
        values.push_back(value);
        if (value.imag() != 0) values.push_back(std::conj(value));
    }
    return values;
}

Solver started_from(const Solver &last, Solver next) {
    ritz_start(next.get(), ritz_pairs(last.get()), ritz_vectors(last.get()),
               ritz_leading_dimension(last.get()));
    return next;
}

}  // namespace

TEST(a_search_stops_when_the_tolerance_is_met) {
    Reflected host(RITZ_REAL64, RITZ_GENERAL, multipliers(1000));
    const Solver loose = host.solve(4, "tol=1e-3 completeness=off");
    const Solver tight = host.solve(4, "tol=1e-12 completeness=off");
    check_result(tight, RITZ_UNKNOWN, host.values, 4, {"largest-magnitude"}, 1e-11);
    CHECK(ritz_status(loose.get()) == RITZ_CONVERGED);
    CHECK_AT_MOST(products(loose), 0.7 * products(tight));
}

TEST(residuals_from_a_few_products_are_the_true_ones) {
    for (int scalar : kScalars) {
        for (int structure : {RITZ_HERMITIAN, RITZ_GENERAL}) {
            const Context context(std::to_string(scalar) + " " + std::to_string(structure));
            const double tol = is_single(scalar) ? 1e-3 : 1e-7;
            const double rounding = is_single(scalar) ? 2e-6 : 1e-14;
            Reflected host(scalar, structure, multipliers(500));
            if (structure == RITZ_HERMITIAN) host.values = graded(500, 3, 1, 0.3);
            const Solver solver = host.solve(
                12, std::string("which=largest-magnitude tol=") + (tol > 1e-4 ? "1e-3" : "1e-7"));
            CHECK(ritz_completeness(solver.get()) == RITZ_CHECKED);
            for (int i = 0; i < ritz_pairs(solver.get()); ++i) {
                const double own = host.residual(solver, i) / std::abs(values_of(solver)[i]);
                CHECK_AT_MOST(own, tol);
                CHECK_AT_MOST(std::abs(ritz_residual(solver.get(), i) - own),
                              0.01 * own + rounding);
            }
        }
    }
}

TEST(values_that_span_two_digits_in_single_precision_are_verified_together) {
    constexpr int kPairs = 30;
    Numbers values = graded(400, 1e-3, 0.1);
    for (int i = 0; i < kPairs; ++i) values[i] = 100 * std::pow(0.85, i);
    Reflected host(RITZ_REAL32, RITZ_HERMITIAN, values);
    const Solver solver = host.solve(kPairs, "which=largest tol=1e-3 completeness=off");
    CHECK(ritz_status(solver.get()) == RITZ_CONVERGED);
    CHECK_AT_MOST(ritz_work(solver.get(), RITZ_APPLY_A), 2 * kPairs);
    for (int i = 0; i < ritz_pairs(solver.get()); ++i)
        CHECK_AT_MOST(host.residual(solver, i) / ritz_value(solver.get(), i), 1e-3);
}

TEST(products_that_are_not_linear_do_not_pass_for_converged) {
    Reflected host(RITZ_REAL64, RITZ_HERMITIAN, graded(500, 3, 1, 0.3));
    host.noise = 1e-5;
    const Solver solver = host.solve(12, "which=largest tol=1e-9 max-steps=400");
    CHECK(ritz_status(solver.get()) == RITZ_NOT_CONVERGED && ritz_pairs(solver.get()) == 0);
}

TEST(the_check_costs_far_less_than_a_second_search) {
    Reflected host(RITZ_REAL64, RITZ_HERMITIAN, energies());
    for (int nev : {1, 4, 10}) {
        const Context context(std::to_string(nev));
        const Solver checked = host.solve(nev, "");
        check_result(checked, RITZ_CHECKED, host.values, nev, {"smallest"}, 1e-10);
        CHECK_AT_MOST(products(checked), 1.5 * products(host.solve(nev, "completeness=off")));
    }
}

// A search on one vector finds one copy of each value, and its guards lie close behind.
TEST(the_cheap_check_fetches_every_copy) {
    Random random(7);
    for (int trial = 0; trial < 40; ++trial) {
        const Context context(std::to_string(trial));
        const int scalar = kScalars[trial % 4], nev = 2 + random.below(7);
        Numbers values = graded(400, 1, 30, random.uniform(0.4, 0.9));
        const int first = random.below(nev), copies = 1 + random.below(3);
        const double split = trial % 3 == 0 ? 0 : std::pow(10, random.uniform(-7, -2));
        for (int k = 1; k <= copies; ++k) values[400 - k] = values[first] * (1 + k * split);
        Reflected host(scalar, trial % 5 == 4 ? RITZ_GENERAL : RITZ_HERMITIAN, values, trial);
        const Solver solver = host.solve(nev, "which=smallest tol=1e-4");
        check_result(solver, RITZ_CHECKED, values, nev, {"smallest"}, 3e-4);
    }
}

// The lower one is hidden for most of the search, as both look like one value.
TEST(one_value_that_checks_itself_is_the_first_of_a_close_pair) {
    for (int seed = 1; seed <= 30; ++seed) {
        const Context context(std::to_string(seed));
        Reflected host(RITZ_REAL64, RITZ_HERMITIAN, energies(400), seed);
        host.values[1] = host.values[0] * (1 - 2e-5);
        const Solver solver = host.solve(1, "tol=3e-6 seed=" + std::to_string(seed));
        check_result(solver, RITZ_CHECKED, host.values, 1, {"smallest"}, 6e-6);
    }
}

TEST(costly_products_are_saved_by_every_method) {
    Reflected host(RITZ_REAL64, RITZ_HERMITIAN, graded(600, 2e4, 9e6, 0.9));
    for (const std::string method :
         {"lanczos", "arnoldi", "lobpcg", "brqmin", "gcg", "jd", "wave"}) {
        const Context context(method);
        const auto work = [&](const char *products_are) {
            const Solver solver =
                host.solve(8, "which=smallest tol=1e-8 method=" + method + products_are,
                           kProducts | RITZ_PRECONDITION);
            check_result(solver, RITZ_CHECKED, host.values, 8, {"smallest"}, 1e-8);
            return products(solver);
        };
        const double costly = work(" products=costly");
        CHECK_AT_MOST(costly, work(" products=cheap"));
        CHECK_AT_MOST(costly, work(""));
    }
}

TEST(only_a_host_that_states_a_gain_is_given_blocks) {
    Reflected host(RITZ_REAL64, RITZ_HERMITIAN, graded(800, 2e4, 9e9, 2));
    const auto widest_solve = [&](const char *options) {
        const Solver solver = host.start(20, options, kFactors);
        int64_t widest = 0;
        while (const ritz_request *request = ritz_next(solver.get())) {
            if (request->job == RITZ_SOLVE) widest = std::max(widest, request->columns);
            host.answer(solver.get(), *request);
        }
        check_result(solver, RITZ_PROVED, host.values, 20, {"smallest"}, 1e-9);
        return std::pair(widest, ritz_work(solver.get(), RITZ_SOLVE));
    };
    const auto silent = widest_solve("tol=1e-8"), stated = widest_solve("tol=1e-8 block-gain=4");
    CHECK(silent.first == 1 && stated.first == 8 && silent.second < stated.second);
}

TEST(a_few_values_take_no_more_vectors_than_arpack) {
    constexpr int kRows = 40000;
    constexpr double kSmallMatrices = 0.5;
    const Numbers values = energies(kRows);
    for (int structure : {RITZ_HERMITIAN, RITZ_GENERAL}) {
        for (int nev : {1, 4}) {
            const Context context(std::to_string(structure) + " " + std::to_string(nev));
            // A general problem's are kept for a stop, until the new ones have been tested.
            const int eigenvectors = structure == RITZ_GENERAL ? nev : 0;
            const int64_t before = most_bytes = bytes_in_use.load();
            const Solver solver = make_solver(RITZ_REAL64, structure, kRows, nev, kProducts,
                                              "which=smallest tol=1e-6");
            while (const ritz_request *r = ritz_next(solver.get()))
                for (int64_t j = 0; j < r->columns; ++j)
                    for (int i = 0; i < kRows; ++i)
                        static_cast<double *>(r->y)[i + j * r->ldy] =
                            values[i].real() * static_cast<const double *>(r->x)[i + j * r->ldx];
            CHECK_AT_MOST(double(most_bytes - before) / sizeof(double) / kRows,
                          24 + eigenvectors + kSmallMatrices);
            check_result(solver, RITZ_CHECKED, values, nev, {"smallest"}, 1e-6);
        }
    }
}

TEST(the_vectors_of_a_nearby_problem_save_work) {
    const auto compare = [](Reflected host, int nev, const Order &order, const char *method) {
        const Context context(method);
        const std::string options = order.options() + " tol=1e-8 method=" + method;
        const int offers = kProducts | RITZ_PRECONDITION;
        const Solver last = host.solve(nev, options, offers);
        host.turn(1e-5);
        const Solver cold = host.solve(nev, options, offers);
        const Solver warm = host.finish(started_from(last, host.start(nev, options, offers)));
        check_result(warm, RITZ_CHECKED, host.values, nev, order, 1e-8);
        CHECK_AT_MOST(products(warm), 0.9 * products(cold));
    };
    const Reflected hermitian(RITZ_REAL64, RITZ_HERMITIAN, graded(1000, 1, 400, 0.8));
    compare(hermitian, 50, {"smallest"}, "lobpcg");
    compare(hermitian, 6, {"smallest"}, "lanczos");
    compare({RITZ_REAL64, RITZ_GENERAL, multipliers(1000)}, 6, {"largest-magnitude"}, "arnoldi");
}

TEST(values_inside_the_spectrum_come_from_products_alone) {
    // Each value has a mirror image in 0.3, and the second target is a value itself.
    Numbers values;
    for (Number value : graded(500, 0.05, 3, 0.7))
        values.insert(values.end(), {0.3 + value, 0.3 - value});
    for (int scalar : {RITZ_REAL64, RITZ_COMPLEX128}) {
        for (Number target : {Number(0.3), values[0], Number(-2.55)}) {
            const Order order{"nearest", target};
            const Context context(order.options());
            Reflected host(scalar, RITZ_HERMITIAN, values);
            const Solver solver = host.solve(4, order.options() + " tol=1e-8");
            check_result(solver, RITZ_CHECKED, values, 4, order, 1e-8);
            CHECK_AT_MOST(products(solver), 20000);
        }
    }
}

TEST(dear_factors_are_not_made_for_what_products_do_sooner) {
    Reflected host(RITZ_REAL64, RITZ_HERMITIAN, graded(1000, 900, 1, 0.2));
    const Solver spared = host.solve(4, "which=largest factor-cost=100000", kFactors);
    check_result(spared, RITZ_CHECKED, host.values, 4, {"largest"}, 1e-10);
    CHECK(ritz_work(spared.get(), RITZ_FACTOR) == 0);

    const Solver proved =
        host.solve(4, "which=largest factor-cost=100000 completeness=proof", kFactors);
    check_result(proved, RITZ_PROVED, host.values, 4, {"largest"}, 1e-10);

    host.values = graded(1000, 1, 1e9, 3);  // here products are hopeless
    const Solver factored = host.solve(4, "tol=1e-6 factor-cost=3000", kFactors);
    check_result(factored, RITZ_PROVED, host.values, 4, {"smallest"}, 1e-6);
    CHECK_AT_MOST(products(factored), 3000);
}

TEST(an_interval_at_the_low_end_costs_about_as_much_as_the_lowest_values) {
    Reflected host(RITZ_REAL64, RITZ_HERMITIAN, graded(800, 2e5, 9e7, 0.9));
    for (int i = 0; i < host.rows(); ++i) host.masses.push_back(7.8e-3 * (1 + i % 7));
    const int offers = kProducts | RITZ_PRECONDITION;
    for (int count : {0, 5, 12, 30}) {
        const Context context(std::to_string(count));
        const double end =
            count == 0 ? 1e5 : (host.values[count - 1] + host.values[count]).real() / 2;
        const Solver solver = host.solve(0, "tol=1e-8 interval=0," + std::to_string(end), offers);
        CHECK(ritz_completeness(solver.get()) == RITZ_CHECKED && ritz_pairs(solver.get()) == count);
        CHECK_AT_MOST(set_error(values_of(solver), host.values, count, {"smallest"}), 1e-8);
        CHECK_AT_MOST(products(solver),
                      2.5 * products(host.solve(std::max(count, 12), "tol=1e-8", offers)));
    }
}

// Below it lies half of the spectrum, or else a null space.
TEST(an_interval_that_only_seems_low_is_solved_all_the_same) {
    for (bool has_null_space : {false, true}) {
        const Context context(std::to_string(has_null_space));
        Reflected host(RITZ_REAL64, RITZ_HERMITIAN, graded(900, -299.9, 599.1));
        if (has_null_space) std::fill_n(host.values.begin(), 300, 0.1);
        const Solver solver =
            host.solve(0, "tol=1e-8 interval=0.5,8.5", kProducts | RITZ_PRECONDITION);
        CHECK(ritz_completeness(solver.get()) == RITZ_CHECKED);
        CHECK_AT_MOST(set_error(values_of(solver), graded(8, 1.1, 8.1), 8, {"smallest"}), 1e-8);
        CHECK_AT_MOST(products(solver), 20000);
    }
}
