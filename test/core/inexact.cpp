// Less than the usual accuracy, on request: estimates, an absolute tolerance, and noisy products.
#include "core/reflected.hpp"
#include "support/test.hpp"

using namespace test;

namespace {

constexpr int kWanted = 6;
constexpr int kHelped = kProducts | RITZ_PRECONDITION;

// Two values converge long before the others.
Numbers two_apart(int structure) {
    Numbers values = graded(1500, 3e4, 5e7, 1.2);
    values[0] = -4e7;
    values[1] = -2e7;
    if (structure == RITZ_GENERAL) values[3] = std::conj(values[2] += Number(0, 1e4));
    return values;
}

void check_estimates(const Reflected &host, const Solver &solver) {
    const ritz_solver *handle = solver.get();
    const int pairs = int(ritz_pairs(handle)), all = pairs + int(ritz_estimates(handle));
    CHECK(ritz_completeness(handle) == RITZ_UNKNOWN && pairs < kWanted);
    CHECK(all == kWanted || (all == kWanted + 1 && ritz_value_imag(handle, kWanted) < 0));
    for (int i = 0; i < all; ++i) {
        const Number value(ritz_value(handle, i), ritz_value_imag(handle, i));
        const double own = host.residual(solver, i) / std::abs(value);
        CHECK((ritz_remarks(handle, i) == RITZ_UNCONVERGED) == (i >= pairs));
        CHECK_AT_MOST(std::abs(ritz_residual(handle, i) - own), 0.01 * own + 1e-5);
        CHECK_AT_MOST(value.real(), 5e6);  // a random vector's quotient is four times that
    }
    CHECK(ritz_vector(handle, all) == nullptr && std::isnan(ritz_value(handle, all)));
}

}  // namespace

TEST(estimates_follow_the_converged_pairs_after_the_limit_on_the_steps) {
    for (int scalar : kScalars) {
        for (const std::string method : {"lanczos", "arnoldi", "lobpcg", "gcg", "jd"}) {
            const Context context(std::to_string(scalar) + " " + method);
            const int structure = method == "arnoldi" ? RITZ_GENERAL : RITZ_HERMITIAN;
            Reflected host(scalar, structure, two_apart(structure));
            const std::string options = "which=smallest method=" + method + " max-steps=" +
                                        (method == "gcg"  ? "4"
                                         : method == "jd" ? "20"
                                                          : "60");
            const Solver solver = host.solve(kWanted, options + " estimates=on");
            CHECK(ritz_status(solver.get()) == RITZ_NOT_CONVERGED);
            check_estimates(host, solver);

            const Solver plain = host.solve(kWanted, options);
            CHECK(ritz_estimates(plain.get()) == 0 && values_of(plain) == values_of(solver));
        }
    }
}

TEST(a_host_may_wind_up_at_any_request) {
    for (const std::string method : {"lanczos", "arnoldi", "lobpcg"}) {
        for (int last = 1; last < 200; last += 1 + last / 3) {
            const Context context(method + " " + std::to_string(last));
            const int structure = method == "arnoldi" ? RITZ_GENERAL : RITZ_HERMITIAN;
            Reflected host(RITZ_REAL64, structure, two_apart(structure));
            const Solver solver =
                host.start(kWanted, "which=smallest estimates=on method=" + method);
            int requests = 0;
            while (const ritz_request *request = ritz_next(solver.get())) {
                if (++requests == last) ritz_wind_up(solver.get());
                host.answer(solver.get(), *request);
            }
            CHECK(ritz_status(solver.get()) == RITZ_STOPPED);
            CHECK_AT_MOST(requests, last + 30);
            if (last < 60) continue;
            check_estimates(host, solver);
            CHECK(ritz_pairs(solver.get()) == 2);
        }
    }
}

TEST(a_finished_solve_has_no_estimates_and_one_block_of_vectors) {
    Reflected host(RITZ_COMPLEX128, RITZ_HERMITIAN, graded(501, 1, 400, 0.8));
    const Solver solver = host.start(kWanted, "estimates=on", kHelped);
    CHECK(ritz_vectors(solver.get()) == nullptr);
    while (const ritz_request *request = ritz_next(solver.get()))
        host.answer(solver.get(), *request);
    CHECK(ritz_wind_up(solver.get()) >= RITZ_OK && ritz_estimates(solver.get()) == 0);
    check_result(solver, RITZ_CHECKED, host.values, kWanted, {"smallest"}, 1e-10);
    const Dense x = read_block(host.scalar, ritz_vectors(solver.get()), host.rows(), kWanted,
                               ritz_leading_dimension(solver.get()));
    CHECK_AT_MOST(norm(host.times_a(x) - x * diagonal(values_of(solver))), 1e-8);
}

TEST(an_absolute_tolerance_does_not_depend_on_the_zero_of_the_energy) {
    constexpr double kHartree = 4.36e-18;
    for (const std::string method : {"lanczos", "arnoldi", "lobpcg", "jd"}) {
        std::vector<double> work;
        for (double zero : {0.0, -1e4}) {
            const Context context(method + " " + std::to_string(zero));
            Reflected host(RITZ_REAL64, RITZ_HERMITIAN,
                           graded(800, zero * kHartree, (zero + 20) * kHartree, 0.6));
            const Solver solver =
                host.solve(3, "which=smallest absolute-tol=4.36e-24 method=" + method);
            CHECK(ritz_completeness(solver.get()) == RITZ_CHECKED && ritz_pairs(solver.get()) == 3);
            for (int i = 0; i < ritz_pairs(solver.get()); ++i) {
                CHECK_AT_MOST(host.residual(solver, i), 1e-6 * kHartree);
                CHECK_AT_MOST(std::abs(values_of(solver)[i] - host.values[i]), 1e-6 * kHartree);
                CHECK(ritz_remarks(solver.get(), i) == 0);
            }
            work.push_back(double(ritz_work(solver.get(), RITZ_APPLY_A)));
        }
        CHECK_AT_MOST(std::abs(work[0] - work[1]), 0.25 * work[0]);
    }
}

TEST(a_stated_noise_bounds_what_is_asked_of_the_products) {
    for (const std::string method : {"lanczos", "arnoldi", "lobpcg"}) {
        for (const char *noise : {"1e-8", "1e-5"}) {
            const Context context(method + " " + noise);
            const int structure = method == "arnoldi" ? RITZ_GENERAL : RITZ_HERMITIAN;
            Reflected host(RITZ_REAL64, structure, graded(800, 7e3, 1e3, 0.3));
            host.noise = std::stod(noise);
            const Solver solver =
                host.solve(4, "which=largest max-steps=500 method=" + method + " noise=" + noise);
            check_result(solver, RITZ_CHECKED, host.values, 4, {"largest"}, 20 * host.noise);
            for (int i = 0; i < ritz_pairs(solver.get()); ++i) {
                CHECK_AT_MOST(host.residual(solver, i), 30 * host.noise * 7e3);
                CHECK(ritz_remarks(solver.get(), i) == RITZ_AT_ROUNDING);
            }
        }
    }
}
