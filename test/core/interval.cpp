// Intervals, counts and filters, on problems with a closed form.
#include <algorithm>
#include <utility>

#include "core/cube.hpp"
#include "support/test.hpp"

using namespace test;

namespace {

Numbers between(Numbers values, double low, double high) {
    std::erase_if(values, [&](Number value) { return value.real() < low || value.real() > high; });
    return values;
}

bool check_exactly(const Solver &solver, int completeness, const Numbers &values) {
    const int count = int(values.size());
    return check_result(solver, completeness, values, count, {"smallest"}, 1e-9, 1e-4) &&
           CHECK(ritz_pairs(solver.get()) == count);
}

DenseHost string(int order) { return {RITZ_REAL64, RITZ_HERMITIAN, tridiagonal(order, -1, 2, -1)}; }

struct Way {
    const char *options;
    int offers;
    int completeness;
};
constexpr Way kWays[] = {{"method=dense", kProducts, RITZ_PROVED},
                         {"method=lanczos", kFactors, RITZ_PROVED},
                         {"method=wave", kProducts, RITZ_CHECKED}};

}  // namespace

TEST(values_on_the_ends_are_included_and_marked) {
    DenseHost host = string(59);  // its values 20 and 30 are 1 and 2
    for (const Way &way : kWays) {
        const Context context(way.options);
        const Solver solver = host.solve(0, way.offers, std::string(way.options) + " interval=1,2");
        if (!check_exactly(solver, way.completeness, between(string_values(59), 0.99, 2.01)))
            continue;
        for (int i = 0; i < 11; ++i)
            CHECK(((ritz_remarks(solver.get(), i) & RITZ_ON_END) != 0) == (i % 10 == 0));
        const Solver point = host.solve(0, way.offers, std::string(way.options) + " interval=2,2");
        check_exactly(point, way.completeness, {2.0});
    }
}

TEST(an_empty_interval_is_a_success) {
    DenseHost host = string(59);
    for (const Way &way : kWays)
        for (const char *ends : {" interval=1.01,1.02", " interval=-3,-2", " interval=5,inf"}) {
            const Context context(way.options + std::string(ends));
            check_exactly(host.solve(0, way.offers, way.options + std::string(ends)),
                          way.completeness, {});
        }
}

TEST(a_wrong_interval_is_named) {
    DenseHost host = string(20);
    const auto message = [&](int nev, const char *options) -> std::string {
        const Solver solver = host.solve(nev, kFactors, options);
        CHECK(ritz_status(solver.get()) == RITZ_BAD_ARGUMENT);
        return ritz_message(solver.get());
    };
    CHECK_CONTAINS(message(0, "interval=2,1"), "reversed; give 1,2");
    CHECK_CONTAINS(message(0, "interval=1"), "LO,HI");
    CHECK_CONTAINS(message(0, "interval=nan,1"), "LO,HI");
    CHECK_CONTAINS(message(3, "interval=1,2"), "give no nev");
    CHECK_CONTAINS(message(0, "interval=1,2 which=largest"), "no meaning");
    CHECK_CONTAINS(message(0, "interval=1,2 method=lobpcg"), "takes no interval");
    CHECK_CONTAINS(message(2, "count-only=on"), "needs an \"interval\"");
}

TEST(an_interval_beyond_the_memory_is_refused_with_its_count) {
    const Cube cube{20};
    const Solver solver = cube.solve(0, "interval=3,5 memory=10");
    CHECK(ritz_status(solver.get()) == RITZ_OUT_OF_MEMORY);
    CHECK_CONTAINS(ritz_message(solver.get()), "the interval holds about");
    const auto count = double(between(cube.values(), 3, 5).size());
    CHECK_AT_MOST(std::abs(ritz_count(solver.get()) - count), 0.1 * count);

    DenseHost host = string(299);
    const Solver exact = host.solve(0, kFactors, "method=lanczos interval=0,5 memory=1");
    CHECK_CONTAINS(ritz_message(exact.get()), "holds 299 eigenvalues");
    CHECK(ritz_work(exact.get(), RITZ_SOLVE) == 0);
}

TEST(a_count_is_exact_by_inertia_and_within_its_error_by_products) {
    DenseHost host = string(59);
    const Solver exact = host.solve(0, kFactors, "method=lanczos interval=1,2 count-only=on");
    CHECK(ritz_status(exact.get()) == RITZ_CONVERGED && ritz_pairs(exact.get()) == 0);
    CHECK(ritz_count(exact.get()) == 11 && ritz_count_error(exact.get()) == 0);

    const Cube cube{12};
    for (const double low : {-1.0, 0.7, 2.9, 5.5}) {
        const Solver rough = cube.solve(
            0, "count-only=on interval=" + std::to_string(low) + "," + std::to_string(low + 2));
        const auto count = double(between(cube.values(), low, low + 2).size());
        CHECK_AT_MOST(std::abs(ritz_count(rough.get()) - count), ritz_count_error(rough.get()));
        CHECK_AT_MOST(ritz_count_error(rough.get()), 2 * std::sqrt(count) + 1);
    }
}

TEST(the_host_takes_slices_in_order_and_they_are_orthogonal) {
    const Cube cube{6};
    const int n = cube.rows();
    Dense a(n, n);
    for (int j = 0; j < n; ++j) {
        std::vector<double> x(n), y(n);
        x[j] = 1;
        cube.multiply(x.data(), y.data());
        std::copy(y.begin(), y.end(), &a(0, j));
    }
    DenseHost host(RITZ_REAL64, RITZ_HERMITIAN, a);
    const Solver solver = host.start(0, kFactors | RITZ_TAKE_PAIRS, "interval=3,7 batch=24");
    Dense x(n, 0);
    Numbers values;
    int slices = 0;
    while (const ritz_request *r = ritz_next(solver.get())) {
        if (r->job != RITZ_TAKE_PAIRS) {
            host.answer(solver.get(), *r);
            continue;
        }
        const Dense some = read_block(r->scalar, r->x, r->rows, r->columns, r->ldx);
        x.entries.insert(x.entries.end(), some.entries.begin(), some.entries.end());
        x.cols += some.cols;
        for (int64_t j = 0; j < r->columns; ++j) values.emplace_back(r->values[2 * j]);
        ++slices;
    }
    check_exactly(solver, RITZ_PROVED, between(cube.values(), 3, 7));
    CHECK(slices >= 3 && values == values_of(solver) && ritz_vector(solver.get(), 0) == nullptr);
    CHECK_AT_MOST(norm(a * x - x * diagonal(values)), 1e-8);
    CHECK_AT_MOST(norm(adjoint(x) * x - identity(x.cols)), 1e-9);
}

TEST(wave_finds_every_copy_on_the_cube_in_each_of_its_forms) {
    const Cube cube{10};
    for (const char *form : {"", "block=1", "block=6", "iteration=subspace", "weight=triangle",
                             "weight=gauss", "basis=30", "end-time=40 time-step=0.4"}) {
        const Context context(form);
        const Solver solver = cube.solve(0, std::string("interval=1.1,1.6 ") + form);
        check_exactly(solver, RITZ_CHECKED, between(cube.values(), 1.1, 1.6));
        CHECK(std::string(ritz_method(solver.get())) == "wave");
        CHECK_AT_MOST(std::abs(ritz_filter(solver.get(), 6)), ritz_filter(solver.get(), 1.3) / 10);
    }
}

TEST(wave_takes_the_hosts_weight_function) {
    const Cube cube{10};
    const Solver solver =
        cube.start(0, "interval=1.1,1.6 weight=host end-time=40", kProducts | RITZ_WEIGH);
    while (const ritz_request *r = ritz_next(solver.get())) {
        cube.answer(*r);
        for (int64_t i = 0; r->job == RITZ_WEIGH && i < r->rows; ++i) {
            const double t = static_cast<const double *>(r->x)[i];
            static_cast<double *>(r->y)[i] = std::cos(1.18 * t) * std::exp(-t * t / 200);
        }
    }
    check_exactly(solver, RITZ_CHECKED, between(cube.values(), 1.1, 1.6));
    CHECK(ritz_work(solver.get(), RITZ_WEIGH) > 0);
}

TEST(the_filter_of_wave_as_published_is_the_papers_sum_over_time_steps) {
    constexpr double kStep = 0.25, kLow = 1, kHigh = 1.25;
    constexpr int kSteps = 120;
    const auto filter = [&](double value) {  // (10), (14) and (15)
        double sum = kHigh - kLow, before = 1, now = 1;
        for (int l = 1; l < kSteps; ++l) {
            before = std::exchange(now, (2 - kStep * kStep * value) * now - before);
            const double t = kStep * l;
            sum +=
                2 / t * std::sin(t * (kHigh - kLow) / 2) * std::cos(t * (kHigh + kLow) / 2) * now;
        }
        return sum;
    };
    const Cube cube{10};
    const Solver solver = cube.solve(
        0, "method=wave variant=published interval=1,1.5625 time-step=0.25 end-time=29.9");
    check_exactly(solver, RITZ_CHECKED, between(cube.values(), 1, 1.5625));
    for (const double value : {0.0, 0.4, 1.0, 1.5, 2.0, 7.0, 11.5})
        CHECK_AT_MOST(std::abs(ritz_filter(solver.get(), value) / ritz_filter(solver.get(), 1.3) -
                               filter(value) / filter(1.3)),
                      1e-7);
}

TEST(an_unstable_time_step_is_named_with_the_limit) {
    const Solver solver = Cube{10}.solve(0, "interval=1.1,1.6 time-step=0.6");
    CHECK(ritz_status(solver.get()) == RITZ_BAD_ARGUMENT);
    CHECK_CONTAINS(ritz_message(solver.get()), "unstable");
    CHECK_CONTAINS(ritz_message(solver.get()), "at most 0.58");  // 2 / sqrt(11.76)
}

TEST(a_time_step_that_rounding_would_hide_is_refused) {
    expect_error(Cube{10}.solve(0, "interval=1.1,1.6 time-step=1e-300"), RITZ_BAD_ARGUMENT,
                 "so short");
}

TEST(wave_passes_over_a_large_null_space) {
    Numbers values = string_values(100);
    values.resize(400, 0.0);
    const Dense q = Random(5).unitary(8, true);
    Dense mixing = identity(400);
    for (int i = 0; i < 400; ++i)
        for (int k = 0; k < 8; ++k) mixing(i, i % 50 + 50 * k) = q(i / 50, k);
    DenseHost host(RITZ_REAL64, RITZ_HERMITIAN, mixing * diagonal(values) * adjoint(mixing));
    check_exactly(host.solve(0, kProducts, "interval=0.05,0.3"), RITZ_CHECKED,
                  between(values, 0.05, 0.3));
}

TEST(the_polynomial_filter_saves_steps_and_costly_products_are_saved) {
    const Cube cube{18};
    for (const char *which : {"smallest", "largest"}) {
        const Context context(which);
        const std::string options = std::string("method=lanczos which=") + which;
        const Solver cheap = cube.start(10, options + " product-cost=8", kProducts | RITZ_PROGRESS);
        const Solver costly =
            cube.start(10, options + " products=costly", kProducts | RITZ_PROGRESS);
        for (const Solver *solver : {&cheap, &costly}) {
            while (const ritz_request *request = ritz_next(solver->get())) cube.answer(*request);
            check_result(*solver, RITZ_CHECKED, cube.values(), 10, {which}, 1e-9);
        }
        CHECK_AT_MOST(ritz_work(cheap.get(), RITZ_PROGRESS),
                      ritz_work(costly.get(), RITZ_PROGRESS) / 3.0);
        CHECK_AT_MOST(ritz_work(costly.get(), RITZ_APPLY_A), ritz_work(cheap.get(), RITZ_APPLY_A));
    }
}

TEST(auto_tries_the_preconditioner_and_falls_back_on_factors) {
    DenseHost host = string(320);
    const int offers = kFactors | RITZ_PRECONDITION;
    const Solver poor = host.solve(3, offers, "factor-cost=400");
    check_result(poor, RITZ_PROVED, string_values(320), 3, {"smallest"}, 1e-9);
    CHECK_CONTAINS(ritz_reason(poor.get()), "converged too slowly");
    CHECK_AT_MOST(ritz_work(poor.get(), RITZ_PRECONDITION), 450);

    for (int i = 0; i < 320; ++i)  // the inverse, in closed form
        for (int j = 0; j < 320; ++j)
            host.preconditioner(i, j) = (std::min(i, j) + 1) * (320 - std::max(i, j)) / 321.0;
    const Solver good = host.solve(3, offers, "factor-cost=400");
    check_result(good, RITZ_CHECKED, string_values(320), 3, {"smallest"}, 1e-9);
    CHECK(ritz_work(good.get(), RITZ_FACTOR) == 0);
    CHECK(ritz_work(host.solve(3, offers, "factor-cost=20").get(), RITZ_PRECONDITION) == 0);
}
