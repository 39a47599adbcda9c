// Convection and diffusion, whose real eigenvalues are hidden by an exponential condition number.
#include <algorithm>
#include <cmath>
#include <numbers>

#include "models.hpp"

using namespace models;

namespace {

// On a grid of `length` by `width` nodes, with the flow along its length. The values descend.
Structure channel(int length, int width, double peclet, double unit) {
    Structure flow{{length * width}, identity(length * width)};
    for (int y = 0; y < width; ++y)
        for (int x = 0; x < length; ++x) {
            const int i = x + length * y;
            flow.k.add(i, i, -4 * unit);
            if (x > 0)
                flow.k.add(i, i - 1, (1 + peclet) * unit),
                    flow.k.add(i - 1, i, (1 - peclet) * unit);
            if (y > 0) flow.k.add_mirrored(i, i - length, unit);
            const auto wave = [](int k, int nodes) {
                return 2 * std::cos(std::numbers::pi * (k + 1) / (nodes + 1));
            };
            flow.values.push_back(
                unit * (-4 + std::sqrt(1 - peclet * peclet) * wave(x, length) + wave(y, width)));
        }
    std::sort(flow.values.rbegin(), flow.values.rend());
    return flow;
}

void check_nearest(const Structure &flow, double target, int scalar, const std::string &options,
                   double tolerance) {
    const Solver solver = ritz_sparse_solve(flow.k.handle(scalar), nullptr, 4, options.c_str());
    const test::Context context(std::to_string(flow.k.n) + " " + options + ": " +
                                ritz_message(solver));
    if (!CHECK(ritz_status(solver) == RITZ_CONVERGED && ritz_completeness(solver) != RITZ_UNKNOWN))
        return;
    std::vector<double> exact = flow.values;
    std::sort(exact.begin(), exact.end(),
              [&](double x, double y) { return std::abs(x - target) < std::abs(y - target); });
    for (int i = 0; i < 4; ++i) {
        const double error =
            std::abs(Number(ritz_value(solver, i), ritz_value_imag(solver, i)) - exact[i]);
        CHECK_AT_MOST(error, tolerance * std::abs(exact[i]));
        CHECK_AT_MOST(error, 10 * ritz_error(solver, i));
    }
}

}  // namespace

TEST(convection_is_balanced_away_in_any_units) {
    for (const Structure &flow :
         {channel(200, 1, 0.3, 1), channel(700, 1, 0.3, 1), channel(60, 11, 0.7, 1)}) {
        for (const char *options :
             {"which=rightmost", "which=smallest-magnitude", "which=rightmost matrix-free=on"})
            check_nearest(flow, 0, RITZ_REAL64, options, 1e-9);
        check_nearest(flow, -3.1, RITZ_REAL64, "target=-3.1", 1e-9);
        check_nearest(flow, -9, RITZ_COMPLEX128, "which=largest-magnitude", 1e-9);
    }
    check_nearest(channel(60, 11, 0.7, 3e12), 0, RITZ_REAL64, "which=rightmost", 1e-9);
    check_nearest(channel(60, 11, 0.5, 1e-7), 0, RITZ_REAL32, "which=smallest-magnitude", 1e-4);
}

// No diagonal similarity helps it, and even the whole Schur form gives only its pseudospectrum.
TEST(grcars_matrix_is_not_claimed) {
    for (const int n : {250, 400}) {
        Entries a{n};
        for (int i = 0; i < n; ++i)
            for (int j = std::max(i - 1, 0); j < std::min(i + 4, n); ++j)
                a.add(i, j, j < i ? -1 : 1);
        const Solver solver = ritz_sparse_solve(a.handle(), nullptr, 4, "which=rightmost");
        CHECK(ritz_completeness(solver) == RITZ_UNKNOWN &&
              (ritz_remarks(solver, 0) & RITZ_INACCURATE));
    }
}

TEST(convection_beyond_the_range_of_the_scalar_type_is_not_claimed) {
    const Structure flow = channel(600, 1, 0.8, 1);
    const Solver solver =
        ritz_sparse_solve(flow.k.handle(RITZ_REAL32), nullptr, 4, "which=smallest-magnitude");
    CHECK(ritz_completeness(solver) == RITZ_UNKNOWN);
}

// A multiplier, like the pressure of a flow, keeps the host from balancing the convection away.
TEST(values_beyond_the_precision_are_marked_without_a_whole_check) {
    for (const auto &[length, width, peclet, nev] :
         {std::tuple{100, 5, 0.5, 16}, {50, 10, 0.6, 20}, {40, 20, 0.8, 24}, {150, 4, 0.2, 12}}) {
        const test::Context context(std::to_string(length));
        Structure flow = channel(length, width, peclet, 7e3);
        const int n = flow.k.n;
        flow.k.n = flow.m.n = n + 2;
        flow.k.add(n, n, -7e3), flow.k.add_mirrored(n, n + 1, 7e3), flow.m.add(n, n, 1);
        const Solver solver =
            ritz_sparse_solve(flow.k.handle(), flow.m.handle(), nev, "target=0 tol=1e-8");
        CHECK(ritz_status(solver) == RITZ_CONVERGED && ritz_completeness(solver) == RITZ_UNKNOWN);
        CHECK_AT_MOST(ritz_work(solver, RITZ_SOLVE), 17 * nev);
        for (int i = 0; i < ritz_pairs(solver); ++i) {
            double error = HUGE_VAL;
            for (const double exact : flow.values)
                error = std::min(
                    error, std::hypot(ritz_value(solver, i) - exact, ritz_value_imag(solver, i)));
            CHECK_AT_MOST(error, ritz_error(solver, i));
        }
    }
}
