// Regions of the plane, and the choices of "which" that go by a side or by the imaginary part.
#include <algorithm>
#include <numbers>

#include "core/polynomial_host.hpp"
#include "support/test.hpp"

using namespace test;

namespace {

constexpr int kAllJobs = kFactors | RITZ_SOLVE_B | RITZ_ADJOINT | RITZ_COMPLEX_SHIFT;

// Oscillators k = 1, 2, ... with the values -damping(k) +- i k, mixed by a rotation
template <class Damping>
Dense oscillators(int count, Damping damping) {
    Dense t(2 * count, 2 * count);
    for (int k = 1, i = 0; k <= count; ++k, i += 2) {
        t(i, i) = t(i + 1, i + 1) = -damping(k);
        t(i, i + 1) = k, t(i + 1, i) = -k;
    }
    const Dense q = Random(3).unitary(2 * count, true);
    return q * t * adjoint(q);
}

Dense damped_oscillators() {
    return oscillators(60, [](int k) { return 0.01 * k; });
}

// A stiffness, and a geometric stiffness of a structure that is partly in tension
DenseHost mixed_load(int n) {
    Numbers loads;
    for (int i = 0; i < n; ++i) loads.emplace_back(i < n / 5 ? 3e-7 : -2e-6 * (1 + i % 3));
    return {RITZ_REAL64, RITZ_HERMITIAN, 2e9 * tridiagonal(n, -1, 2.01, -1), diagonal(loads)};
}

}  // namespace

TEST(a_region_holds_half_of_a_pair_and_marks_its_boundary) {
    for (const char *method : {"method=arnoldi", "method=dense"}) {
        const Context context(method);
        DenseHost host(RITZ_REAL64, RITZ_GENERAL, damped_oscillators());
        const Solver solver =
            host.solve(0, kAllJobs, std::string("box=-1,0,-7,-4.5 form=both ") + method);
        CHECK(ritz_completeness(solver.get()) != RITZ_UNKNOWN);
        CHECK(ritz_count(solver.get()) == 3 && ritz_pairs(solver.get()) == 6);
        CHECK_CONTAINS(ritz_message(solver.get()), "3 pairs converged");
        CHECK_AT_MOST(host.worst_residual(solver), 1e-10);
        const Numbers values = values_of(solver);
        for (int i = 0; i < int(values.size()); ++i) {
            const int remarks = ritz_remarks(solver.get(), i);
            const double k = std::round(values[i].imag());
            CHECK_AT_MOST(std::abs(values[i] - Number(-0.01 * std::abs(k), k)), 1e-9);
            CHECK(((remarks & RITZ_OUTSIDE) != 0) == (k > 0));
            CHECK(((remarks & RITZ_ON_END) != 0) == (k == -7));
            CHECK_AT_MOST(std::abs(ritz_condition(solver.get(), i) - 1), 1e-6);
        }
    }
}

TEST(an_empty_region_is_a_success) {
    DenseHost host(RITZ_COMPLEX64, RITZ_GENERAL, damped_oscillators());
    for (const char *region : {"disc=2,3,1", "box=0.5,inf,-inf,inf", "box=-inf,inf,61,inf"}) {
        const Solver solver = host.solve(0, kAllJobs, std::string("method=arnoldi ") + region);
        CHECK(ritz_status(solver.get()) == RITZ_CONVERGED && ritz_pairs(solver.get()) == 0);
        CHECK(ritz_completeness(solver.get()) == RITZ_CHECKED && ritz_count(solver.get()) == 0);
    }
}

TEST(a_region_of_a_polynomial_in_awkward_units) {
    const Coefficients p = damped_chain(60);
    Numbers inside = finite_eigenvalues(p);
    std::ranges::sort(inside, {}, [](Number value) { return -value.imag(); });
    const double low = (inside[29] + inside[30]).imag() / 2,
                 high = (inside[9] + inside[10]).imag() / 2;
    PolynomialHost host(RITZ_REAL64, in_units(p, 1e5, 1e-7));
    Solver solver = host.start(0, kAllPolynomialJobs, "method=arnoldi");
    ritz_set_box(solver.get(), -HUGE_VAL, HUGE_VAL, 1e5 * low, 1e5 * high);
    solver = host.finish(std::move(solver));
    CHECK(ritz_completeness(solver.get()) == RITZ_CHECKED && ritz_count(solver.get()) == 20);
    const Numbers found = values_of(solver);
    for (int k = 10; k < 30 && !found.empty(); ++k) {
        const auto error = [&](Number value) { return std::abs(value / 1e5 / inside[k] - 1.0); };
        CHECK_AT_MOST(error(std::ranges::min(found, {}, error)), 1e-8);
    }
}

TEST(determinants_count_a_region_without_a_solve) {
    DenseHost host(RITZ_REAL64, RITZ_GENERAL, damped_oscillators());
    for (const bool reports : {true, false}) {
        host.reports_determinant = reports;
        const Solver solver =
            host.solve(0, kAllJobs, "method=arnoldi disc=0,20,10.5 count-only=on");
        CHECK_CONTAINS(ritz_message(solver.get()), "eigenvalues in the region: 21");
        CHECK(ritz_count_error(solver.get()) == 0 && ritz_pairs(solver.get()) == 0);
        CHECK(ritz_completeness(solver.get()) == RITZ_CHECKED);
        CHECK((ritz_work(solver.get(), RITZ_SOLVE) == 0) == reports);
    }
}

TEST(a_vast_region_is_counted_rightly_or_refused) {
    DenseHost host(RITZ_REAL64, RITZ_GENERAL, damped_oscillators());
    host.reports_determinant = true;
    for (const char *box : {"-0.105,1e7,-1e7,1e7", "-0.105,1e20,-1e20,1e20"}) {
        const Solver solver =
            host.solve(0, kAllJobs, std::string("method=arnoldi count-only=on box=") + box);
        CHECK(ritz_count(solver.get()) == 20);
    }
    expect_error(host.solve(0, kAllJobs, "disc=1e17,0,1e17"), RITZ_BAD_ARGUMENT, "rounding hides");
    DenseHost massless(RITZ_REAL64, RITZ_GENERAL, diagonal({1, 2, 3}), diagonal({1, 1, 0}));
    expect_error(massless.solve(0, kFactors, "disc=1e13,0,1e12"), RITZ_BAD_ARGUMENT,
                 "infinite ones");
    DenseHost string(RITZ_REAL64, RITZ_HERMITIAN, tridiagonal(40, -1, 2, -1));
    expect_error(string.solve(2, kFactors, "which=below target=1e30"), RITZ_BAD_ARGUMENT,
                 "lies so far");
}

TEST(the_rightmost_of_many_lightly_damped_modes) {
    const auto damping = [](int k) { return k == 97 ? 0.001 : k == 41 ? 0.002 : 0.003 + 1e-5 * k; };
    DenseHost host(RITZ_REAL64, RITZ_GENERAL, oscillators(160, damping));
    const Solver solver = host.solve(4, kAllJobs, "which=rightmost shift=0");
    check_result(solver, RITZ_CHECKED, {{-0.001, 97}, {-0.001, -97}, {-0.002, 41}, {-0.002, -41}},
                 4, {"rightmost"}, 1e-9);
}

TEST(a_region_of_a_hermitian_problem_is_an_interval) {
    DenseHost host(RITZ_REAL64, RITZ_HERMITIAN, tridiagonal(90, -1, 2, -1));
    const Solver solver = host.solve(0, kFactors, "method=lanczos disc=1,0.3,0.5");
    Numbers inside = string_values(90);
    std::erase_if(inside, [](Number value) { return std::abs(value - Number(1, 0.3)) > 0.5; });
    check_result(solver, RITZ_PROVED, inside, int(inside.size()), {"smallest"}, 1e-10);
    const Solver none = host.solve(0, kFactors, "box=0,4,1,2");
    CHECK(ritz_status(none.get()) == RITZ_CONVERGED && ritz_count(none.get()) == 0);
}

TEST(a_bad_region_is_refused_by_name) {
    DenseHost host(RITZ_REAL64, RITZ_GENERAL, damped_oscillators());
    const std::pair<const char *, const char *> cases[] = {
        {"disc=0,0,0", "has no area"},
        {"box=1,0,0,1", "has no area"},
        {"box=0,1,inf,inf", "has no area"},
        {"box=-inf,inf,-inf,inf", "no bound on its values"},
        {"disc=0,0,inf", "X,Y,R"},
        {"box=0,1,2", "X0,X1,Y0,Y1"},
        {"disc=0,0,1 box=0,1,0,1", "only one of"},
        {"disc=0,0,1 which=rightmost", "no meaning beside \"disc\""},
        {"disc=0,0,1 method=cayley", "leftmost or rightmost"}};
    for (const auto &[options, part] : cases)
        expect_error(host.solve(0, kAllJobs, options), RITZ_BAD_ARGUMENT, part);
    expect_error(host.solve(3, kAllJobs, "disc=0,0,1"), RITZ_BAD_ARGUMENT, "give no nev");
    expect_error(host.solve(0, kProducts, "disc=0,0,1 method=arnoldi"), RITZ_BAD_ARGUMENT,
                 "a region needs RITZ_FACTOR");
    expect_error(host.solve(3, kAllJobs, "which=above"), RITZ_BAD_ARGUMENT, "for Hermitian");
}

// A diagonal matrix with the values 1, 2, ..., of which 300 are in the disc
TEST(a_region_beyond_the_memory_is_refused_before_any_solve) {
    constexpr int kOrder = 2000;
    const Solver solver = make_solver(RITZ_COMPLEX128, RITZ_GENERAL, kOrder, 0, kFactors,
                                      "disc=200.5,0,150 memory=5");
    while (const ritz_request *request = ritz_next(solver.get())) {
        Number log = 0;
        for (int i = 1; i <= kOrder && request->job == RITZ_FACTOR; ++i)
            log += std::log(double(i) - Number(request->shift[0], request->shift[1]));
        if (request->job == RITZ_FACTOR)
            ritz_report_determinant(solver.get(), log.real(), log.imag());
        if (!CHECK(request->job != RITZ_SOLVE)) return;
        for (int64_t j = 0; j < request->columns; ++j)
            for (int i = 0; i < kOrder; ++i)
                static_cast<Number *>(request->y)[i + j * request->ldy] =
                    double(i + 1) * static_cast<const Number *>(request->x)[i + j * request->ldx];
    }
    expect_error(solver, RITZ_OUT_OF_MEMORY, "the region holds 300 eigenvalues");
}

TEST(values_by_their_imaginary_parts) {
    for (const int scalar : {RITZ_REAL64, RITZ_COMPLEX128})
        for (const char *which : {"largest-imaginary", "smallest-imaginary"})
            for (const int offers : {kProducts, kAllJobs})
                for (const char *method : {"method=arnoldi", "method=dense"}) {
                    const Context context(std::to_string(scalar) + which + method +
                                          std::to_string(offers));
                    DenseHost host(scalar, RITZ_GENERAL,
                                   oscillators(50, [](int k) { return 3.0 * (k * 7 % 11); }));
                    const Order order{which, 0, is_real(scalar)};
                    const Solver solver = host.solve(4, offers, order.options() + method);
                    check_result(solver, method[7] == 'd' ? RITZ_PROVED : RITZ_CHECKED,
                                 finite_eigenvalues(host.a, host.mass()), 4, order, 1e-8);
                }
}

TEST(the_lowest_positive_load_factors) {
    DenseHost host = mixed_load(120);
    const Numbers all = finite_eigenvalues(1e-15 * host.a, host.b);
    Numbers values;
    for (const Number value : all) values.emplace_back(1e15 * value.real());
    for (const bool inertia : {true, false})
        for (const char *which : {"above", "below"}) {
            const Context context(which + std::to_string(inertia));
            host.reports_inertia = inertia;
            const Order order{which};
            const Solver solver =
                host.solve(5, kFactors, order.options() + "problem=buckling method=lanczos");
            check_result(solver, inertia ? RITZ_PROVED : RITZ_CHECKED, values, 5, order, 1e-9);
        }
}

TEST(values_on_one_side_by_every_way) {
    Random random(11);
    const std::pair<int, const char *> ways[] = {{kFactors, "method=lanczos"},
                                                 {kProducts, "method=lanczos"},
                                                 {kProducts, "method=dense"},
                                                 {kProducts, "method=wave"},
                                                 {kProducts | RITZ_PRECONDITION, "method=jd"}};
    for (int trial = 0; trial < 30; ++trial) {
        const auto [offers, method] = ways[trial % 5];
        Numbers values;  // in two bands, and some of them double
        for (int i = 0; i < 80; ++i)
            values.push_back(i % 7 == 1 ? values.back()
                                        : 1e3 * (random.uniform(1, 2) + 3 * (i % 2)));
        const Dense q = random.unitary(80, true), a = q * diagonal(values) * adjoint(q);
        DenseHost host(RITZ_REAL64, RITZ_HERMITIAN, 0.5 * (a - (-1.0) * adjoint(a)));
        const Order order{random.below(2) == 0 ? "above" : "below", random.uniform(500, 5500)};
        const Context context(std::to_string(trial) + order.options() + method);
        const int nev = 1 + random.below(6);
        const int there =
            int(std::ranges::count_if(values, [&](Number x) { return order.key(x) < HUGE_VAL; }));
        const Solver solver = host.solve(nev, offers, order.options() + method);
        CHECK(ritz_completeness(solver.get()) != RITZ_UNKNOWN);
        CHECK(ritz_pairs(solver.get()) == std::min(nev, there));
        CHECK_AT_MOST(set_error(values_of(solver), values, std::min(nev, there), order), 1e-9);
        if (there < nev) expect_error(solver, RITZ_NOT_CONVERGED, "on that side of the target");
    }
}

TEST(a_value_on_the_target_is_on_both_sides) {
    DenseHost host(RITZ_REAL64, RITZ_HERMITIAN, tridiagonal(71, -1, 2, -1));  // value 36 is 2
    for (const int offers : {kFactors, kProducts})
        for (const int side : {1, -1}) {
            const Solver solver = host.solve(
                2, offers,
                std::string("method=lanczos target=2 which=") + (side > 0 ? "above" : "below"));
            CHECK(ritz_completeness(solver.get()) != RITZ_UNKNOWN);
            CHECK((ritz_remarks(solver.get(), 0) & RITZ_ON_END) != 0);
            CHECK_AT_MOST(std::abs(ritz_value(solver.get(), 0) - 2), 1e-10);
            CHECK_AT_MOST(std::abs(ritz_value(solver.get(), 1) - string_values(71)[35 + side]),
                          1e-10);
        }
}

TEST(both_ends_ascend_and_are_orthogonal) {
    const Numbers all = string_values(70);
    for (const char *method : {"method=lanczos", "method=lobpcg", "method=dense"}) {
        DenseHost host(RITZ_COMPLEX128, RITZ_HERMITIAN, tridiagonal(70, {0, 1}, 2, {0, -1}));
        const Solver solver = host.solve(5, kFactors, std::string("which=both-ends ") + method);
        CHECK(ritz_completeness(solver.get()) != RITZ_UNKNOWN);
        CHECK_AT_MOST(set_error(values_of(solver), {all[0], all[1], all[67], all[68], all[69]}, 5,
                                {"smallest"}),
                      1e-9);
        CHECK_AT_MOST(host.orthogonality(solver, host.mass()), 1e-8);
    }
    DenseHost real(RITZ_REAL64, RITZ_HERMITIAN, tridiagonal(400, -1, 2, -1));
    const Solver unchecked = real.solve(4, kFactors, "which=both-ends completeness=off");
    CHECK(ritz_status(unchecked.get()) == RITZ_CONVERGED);
    DenseHost flat(RITZ_REAL64, RITZ_HERMITIAN, identity(60));
    const Solver solver = flat.solve(4, kProducts, "which=both-ends method=lanczos");
    CHECK(ritz_pairs(solver.get()) == 4);
    CHECK_AT_MOST(flat.orthogonality(solver, flat.mass()), 1e-10);
}

// Each oscillator of the upper half is there twice.
TEST(a_host_takes_the_finished_parts_of_a_region_once_each) {
    constexpr int kOscillators = 400;
    const auto frequency = [](int k) { return k < kOscillators / 2 ? k + 1 : k / 2 * 2 + 1; };
    const auto apply = [&](const ritz_request &r, auto *x, auto *y) {
        const Number shift(r.shift[0], r.shift[1]);
        for (int k = 0; k < kOscillators; ++k, x += 2, y += 2) {
            const double w = frequency(k);
            const Number d = -1e-3 * w - (r.job == RITZ_SOLVE ? shift : 0);
            const Number p = x[0], q = x[1], sign = r.job == RITZ_SOLVE ? -1 : 1;
            const Number factor = r.job == RITZ_SOLVE ? 1.0 / (d * d + w * w) : 1;
            const Number image[] = {factor * (d * p + sign * w * q),
                                    factor * (d * q - sign * w * p)};
            for (int i = 0; i < 2; ++i)
                if constexpr (std::is_same_v<decltype(y), double *>)
                    y[i] = image[i].real();
                else
                    y[i] = image[i];
        }
    };
    const Solver solver =
        make_solver(RITZ_REAL64, RITZ_GENERAL, 2 * kOscillators, 0,
                    kFactors | RITZ_COMPLEX_SHIFT | RITZ_TAKE_PAIRS, "box=-1,0,50.5,350.5");
    Numbers taken;
    int parts = 0;
    while (const ritz_request *r = ritz_next(solver.get())) {
        parts += r->job == RITZ_TAKE_PAIRS;
        for (int64_t j = 0; j < r->columns; ++j) {
            const double *x = static_cast<const double *>(r->x) + j * r->ldx;
            if (r->job == RITZ_TAKE_PAIRS) {  // each column lies in the plane of its oscillators
                taken.emplace_back(r->values[2 * j], r->values[2 * j + 1]);
                double outside = 0;
                for (int i = 0; i < 2 * kOscillators; ++i)
                    if (frequency(i / 2) != std::lround(std::abs(taken.back().imag())))
                        outside += x[i] * x[i];
                CHECK_AT_MOST(outside, 1e-14);
            } else if (r->scalar == RITZ_REAL64) {
                apply(*r, x, static_cast<double *>(r->y) + j * r->ldy);
            } else {
                apply(*r, static_cast<const Number *>(r->x) + j * r->ldx,
                      static_cast<Number *>(r->y) + j * r->ldy);
            }
        }
    }
    CHECK(ritz_completeness(solver.get()) == RITZ_CHECKED && ritz_count(solver.get()) == 300);
    CHECK(parts >= 2 && taken == values_of(solver) && ritz_vectors(solver.get()) == nullptr);
    std::vector<long> found, expected;
    for (const Number value : taken)
        if (value.imag() > 0) found.push_back(std::lround(value.imag()));
    for (int k = 50; k < 350; ++k) expected.push_back(frequency(k));
    std::ranges::sort(found);
    CHECK(found == expected);
}
