// Problems that tempt a solver into a false claim, at sizes where it restarts. All are seeded.
#include <algorithm>
#include <numbers>

#include "core/pencils.hpp"
#include "support/test.hpp"

using namespace test;

namespace {

constexpr int kAllFactors = kFactors | RITZ_COMPLEX_SHIFT | RITZ_ADJOINT;

// Q D Q^T for a few sweeps of plane rotations Q, which it leaves in `q`.
Dense rotated(const Numbers &values, Random &random, Dense &q) {
    const int n = int(values.size());
    q = identity(n);
    for (int k = 0; k < 2 * n; ++k) {
        const int i = random.below(n), j = (i + 1 + random.below(n - 1)) % n;
        const double angle = random.uniform(0, 6), c = std::cos(angle), s = std::sin(angle);
        for (int column = 0; column < n; ++column) {
            const Number top = q(i, column), bottom = q(j, column);
            q(i, column) = c * top + s * bottom;
            q(j, column) = c * bottom - s * top;
        }
    }
    return q * diagonal(values) * adjoint(q);
}

Numbers toeplitz_values(int n, double below, double middle, double above) {
    Numbers values;
    for (int k = 1; k <= n; ++k)
        values.push_back(middle +
                         2 * std::sqrt(below * above) * std::cos(k * std::numbers::pi / (n + 1)));
    return values;
}

// The distance of each value from the nearest true one is within its estimate, give or take.
void check_errors(const Solver &solver, const Numbers &exact, double slack) {
    const Numbers found = values_of(solver);
    for (size_t i = 0; i < found.size(); ++i) {
        double nearest = HUGE_VAL;
        for (Number value : exact) nearest = std::min(nearest, std::abs(value - found[i]));
        CHECK_AT_MOST(nearest, slack * ritz_error(solver.get(), int64_t(i)));
    }
}

// A chain of masses with springs and dampers, as [0 I; -K -C] z = value [I 0; 0 M] z. The damping
// is proportional, so each of the chain's modes gives the roots of one quadratic.
struct DampedChain {
    Dense a, b;
    Numbers values;

    DampedChain(int masses, double stiffness, double mass, bool free)
        : a(2 * masses, 2 * masses), b(identity(2 * masses)) {
        const double damping = 1e-2 * std::sqrt(mass / stiffness);
        Dense k = stiffness * tridiagonal(masses, -1, 2, -1);
        if (free) k(0, 0) = k(masses - 1, masses - 1) = stiffness;
        for (int i = 0; i < masses; ++i) {
            a(i, masses + i) = 1;
            b(masses + i, masses + i) = mass;
            for (int j = 0; j < masses; ++j)
                a(masses + i, j) = -k(i, j), a(masses + i, masses + j) = -damping * k(i, j);
            const double angle =
                free ? std::numbers::pi * i / masses : std::numbers::pi * (i + 1) / (masses + 1);
            const double square = stiffness / mass * (2 - 2 * std::cos(angle)),
                         half = damping * square / 2;
            for (const double sign : {1, -1})
                values.emplace_back(-half, sign * std::sqrt(square - half * half));
        }
    }
};

// A string of n unknowns with its last ones tied to zero by multipliers, whose rows are `rows`.
Dense with_multipliers(const Dense &k, const std::vector<std::vector<double>> &rows) {
    const int n = k.rows, m = int(rows.size());
    Dense whole(n + m, n + m);
    for (int j = 0; j < n; ++j)
        for (int i = 0; i < n; ++i) whole(i, j) = k(i, j);
    for (int c = 0; c < m; ++c)
        for (int j = 0; j < int(rows[c].size()); ++j)
            whole(n + c, n - 1 - j) = whole(n - 1 - j, n + c) = rows[c][j];
    return whole;
}

}  // namespace

TEST(loose_tolerances_wrong_starts_and_restarts_lose_no_value) {
    const std::pair<const char *, int> ways[] = {{"lanczos", kFactors},
                                                 {"lanczos", kProducts},
                                                 {"arnoldi", kAllFactors},
                                                 {"arnoldi", kProducts},
                                                 {"cayley", kAllFactors}};
    for (unsigned seed = 0; seed < 10; ++seed) {
        Random random(seed);
        const int n = 120 + random.below(60), nev = 2 + random.below(5);
        const double unit = std::pow(10, random.uniform(-9, 9)),
                     tol = std::pow(10, -3 - random.below(6));
        Numbers values;
        for (int i = 0; i < n; ++i)
            values.push_back(i > 0 && random.below(3) == 0
                                 ? values.back()
                                 : unit * (1 + 0.05 * (i + random.uniform(0, 0.5))));
        Dense q;
        const Dense a = rotated(values, random, q);
        for (const auto &[method, offers] : ways) {
            DenseHost host(RITZ_COMPLEX128, method[0] == 'l' ? RITZ_HERMITIAN : RITZ_GENERAL, a);
            host.reports_inertia = seed % 2 == 0;
            const Context context(std::string(method) + " seed " + std::to_string(seed) +
                                  " offers " + std::to_string(offers));
            Solver solver = host.start(nev, offers,
                                       std::string("which=leftmost method=") + method +
                                           " basis=" + std::to_string(nev + 20));
            ritz_set_real(solver.get(), "tol", tol);
            if (seed % 3 > 0) ritz_start(solver.get(), nev, &q(0, 1), n);  // all but the first
            solver = host.finish(std::move(solver));
            const bool counts = method[0] == 'l' && offers == kFactors && host.reports_inertia;
            check_result(solver, counts ? RITZ_PROVED : RITZ_CHECKED, values, nev,
                         {"leftmost", 0, false}, 5 * tol);
            check_errors(solver, values, 10);
        }
    }
}

TEST(a_random_vector_does_not_pass_for_a_copy_of_a_crowded_value) {
    constexpr int kOrder = 20'000;
    for (const std::string method : {"lanczos", "arnoldi", "wave"}) {
        const Context context(method);
        const Solver solver = make_solver(RITZ_REAL64, RITZ_HERMITIAN, kOrder, 2, kProducts,
                                          "tol=1e-3 which=smallest method=" + method);
        while (const ritz_request *r = ritz_next(solver.get()))
            for (int64_t j = 0; j < r->columns; ++j)
                for (int i = 0; i < kOrder; ++i)
                    static_cast<double *>(r->y)[i + j * r->ldy] =
                        (i == 777 ? 0.95 : 1) * static_cast<const double *>(r->x)[i + j * r->ldx];
        check_result(solver, RITZ_CHECKED, {0.95, 1, 1, 1}, 2, {"smallest"}, 2e-3);
    }
}

TEST(without_inertia_a_value_far_below_the_shift_is_found_or_nothing_is_claimed) {
    Numbers values = string_values(150);
    values[149] = -3;
    Random random(1);
    Dense q;
    DenseHost host(RITZ_REAL64, RITZ_HERMITIAN, rotated(values, random, q));
    host.reports_inertia = false;
    check_result(host.solve(3, kFactors, "method=lanczos shift=0"), RITZ_CHECKED, values, 3,
                 {"smallest"}, 1e-9);
    host.factor(0);
    CHECK(
        ritz_completeness(host.solve(3, kProducts | RITZ_SOLVE, "method=lanczos shift=0").get()) ==
        RITZ_UNKNOWN);
}

TEST(an_unstable_value_on_one_large_row_is_the_rightmost) {
    for (const bool singular : {false, true})
        for (const double far : {1e5, 1e8}) {
            Dense a = tridiagonal(150, 1, -2.1, 1), b = identity(150);
            a(70, 70) = far;
            b(149, 149) = singular ? 0 : 1;
            DenseHost host(RITZ_REAL64, RITZ_GENERAL, a, b);
            const Context context(std::to_string(far) + (singular ? " singular" : ""));
            check_result(host.solve(2, kAllFactors | (singular ? 0 : RITZ_SOLVE_B),
                                    "method=cayley which=rightmost"),
                         RITZ_CHECKED, finite_eigenvalues(a, b), 2, {"rightmost"}, 1e-6);
        }
}

TEST(points_of_the_pseudospectrum_are_remarked_on_and_not_claimed) {
    for (const auto &[offers, which] : {std::pair{kProducts, "rightmost"},
                                        {kProducts, "largest-magnitude"},
                                        {kFactors, "smallest-magnitude"}}) {
        const Context context(which);
        DenseHost host(RITZ_REAL64, RITZ_GENERAL, tridiagonal(160, 1.6, -2, 0.4));
        const Solver solver = host.solve(4, offers, std::string("method=arnoldi which=") + which);
        CHECK(ritz_pairs(solver.get()) > 0);
        CHECK(ritz_completeness(solver.get()) == RITZ_UNKNOWN);
        int remarks = 0;
        for (int i = 0; i < ritz_pairs(solver.get()); ++i) remarks |= ritz_remarks(solver.get(), i);
        CHECK(remarks & RITZ_INACCURATE);
    }
}

// A short basis shows little of the pseudospectrum. A claimed value is as accurate as it says.
TEST(no_strength_of_convection_gives_a_false_claim) {
    constexpr int kOrder = 120;
    Random random(3);
    int claims = 0;
    for (int trial = 0; trial < 40; ++trial) {
        const double drift = std::pow(10, random.uniform(-1.7, -0.05));
        const int nev = 1 + random.below(4);
        const Order order{trial % 2 == 0 ? "rightmost" : "largest-magnitude"};
        const Context context(std::to_string(trial));
        DenseHost host(RITZ_REAL64, RITZ_GENERAL, tridiagonal(kOrder, 1 + drift, -2, 1 - drift));
        const Solver solver =
            host.solve(nev, kProducts,
                       "method=arnoldi" + order.options() + (trial % 3 == 0 ? " tol=1e-6" : ""));
        if (ritz_completeness(solver.get()) == RITZ_UNKNOWN) continue;
        ++claims;
        const Numbers exact = toeplitz_values(kOrder, 1 + drift, -2, 1 - drift);
        CHECK_AT_MOST(set_error(values_of(solver), exact, nev, order), 0.01);
        check_errors(solver, exact, 100);
    }
    CHECK(claims >= 15);
}

// Beside such a shift the wanted pairs converge only by refinement, which leaves the guards behind.
TEST(a_shift_among_the_unwanted_values_hides_none_in_single_precision) {
    constexpr int kOrder = 150;
    int claims = 0;
    for (unsigned seed = 0; seed < 20; ++seed) {
        Random random(seed);
        Numbers values;
        for (int i = 0; i < kOrder; ++i)
            values.emplace_back(18 * std::pow(random.uniform(0, 1), 2));
        Dense t = 0.1 * random.matrix(kOrder, kOrder, true);
        for (int j = 0; j < kOrder; ++j)
            for (int i = j; i < kOrder; ++i) t(i, j) = i == j ? values[i] : 0;
        const Dense q = random.unitary(kOrder, true),
                    b = tridiagonal(kOrder, 1.0 / 6, 4.0 / 6, 1.0 / 6);
        DenseHost host(RITZ_COMPLEX64, RITZ_GENERAL, b * q * t * adjoint(q), b);
        const Solver solver =
            host.solve(6, kFactors, "method=arnoldi which=largest-magnitude shift=12");
        if (ritz_completeness(solver.get()) == RITZ_UNKNOWN) continue;
        const Context context("seed " + std::to_string(seed));
        CHECK_AT_MOST(set_error(values_of(solver), values, 6, {"largest-magnitude"}), 2e-3);
        ++claims;
    }
    CHECK(claims >= 10);
}

TEST(a_tolerance_too_loose_for_the_condition_is_tightened) {
    DenseHost host(RITZ_REAL64, RITZ_GENERAL, tridiagonal(100, 1.08, -2, 0.92));
    const Solver solver = host.solve(2, kProducts, "method=arnoldi which=rightmost tol=3e-2");
    CHECK(ritz_completeness(solver.get()) == RITZ_CHECKED);
    CHECK_AT_MOST(host.worst_residual(solver), 3e-5);
    check_errors(solver, toeplitz_values(100, 1.08, -2, 0.92), 10);
}

TEST(a_balance_from_the_host_or_from_the_entries_gives_the_true_values) {
    constexpr int kOrder = 160;
    const Numbers exact = toeplitz_values(kOrder, 1.6, -2, 0.4);
    DenseHost host(RITZ_REAL64, RITZ_GENERAL, tridiagonal(kOrder, 1.6, -2, 0.4));
    check_result(host.solve(4, kProducts, "method=dense which=rightmost"), RITZ_PROVED, exact, 4,
                 {"rightmost"}, 1e-10);

    std::vector<double> d(kOrder);
    for (int i = 0; i < kOrder; ++i) d[i] = std::ldexp(1, i - kOrder / 2);
    Solver solver = host.start(4, kProducts, "method=arnoldi which=rightmost");
    ritz_balance(solver.get(), d.data());
    solver = host.finish(std::move(solver));
    check_result(solver, RITZ_CHECKED, exact, 4, {"rightmost"}, 1e-9);
    check_errors(solver, exact, 10);
    CHECK_AT_MOST(host.worst_residual(solver), 1.1e-10);
    CHECK_AT_MOST(std::abs(norm(column(vectors_of(solver), 0)) - 1), 1e-12);
}

TEST(a_balance_that_keeps_pairs_from_converging_is_given_up) {
    constexpr int kOrder = 100;
    Dense a = tridiagonal(kOrder, 0.1, 0, 0.1);
    for (int i = 0; i < kOrder; ++i) a(i, i) = -i;
    std::vector<double> d(kOrder, 1);
    std::fill(d.begin() + kOrder / 2, d.end(), 1e40);
    DenseHost host(RITZ_REAL64, RITZ_GENERAL, a);
    Solver solver = host.start(3, kProducts, "method=arnoldi which=rightmost");
    ritz_balance(solver.get(), d.data());
    check_result(host.finish(std::move(solver)), RITZ_CHECKED,
                 finite_eigenvalues(a, identity(kOrder)), 3, {"rightmost"}, 1e-9);
}

TEST(a_wrong_balance_is_named) {
    const std::vector<double> d{1, 0, 1};
    const Solver general = make_solver(RITZ_REAL64, RITZ_GENERAL, 3, 1, kProducts, "");
    ritz_balance(general.get(), d.data());
    expect_error(general, RITZ_BAD_ARGUMENT, "got 0 for row 1");
    const Solver hermitian = make_solver(RITZ_REAL64, RITZ_HERMITIAN, 3, 1, kProducts, "");
    ritz_balance(hermitian.get(), d.data());
    expect_error(hermitian, RITZ_BAD_ARGUMENT, "is for general problems");
}

constexpr std::pair<double, double> kStiffnessesAndMasses[] = {
    {1, 1}, {2e10, 0.05}, {1e4, 1e-12}, {1e-3, 1e6}};

TEST(a_damped_structure_in_first_order_form_converges_in_any_units) {
    for (const auto &[stiffness, mass] : kStiffnessesAndMasses)
        for (const int offers : {kAllFactors, kFactors})
            for (const double share : {0.0, -0.3}) {
                const DampedChain chain(60, stiffness, mass, false);
                const Order order{"nearest", share * std::abs(chain.values[2])};
                const Context context(order.options() + "offers " + std::to_string(offers));
                DenseHost host(RITZ_REAL64, RITZ_GENERAL, chain.a, chain.b);
                const Solver solver = host.solve(8, offers, "method=arnoldi" + order.options());
                check_result(solver, RITZ_CHECKED, chain.values, 8, order, 1e-8, 0);
                check_errors(solver, chain.values, 100);
            }
}

// Its zero is defective, and so exact only to the root of the rounding.
TEST(a_free_damped_structure_converges_from_any_start_in_any_units) {
    constexpr int kSeeds = 6;
    for (const auto &[stiffness, mass] : kStiffnessesAndMasses)
        for (const int offers : {kAllFactors, kFactors}) {
            const DampedChain chain(40, stiffness, mass, true);
            const double slowest = std::abs(chain.values[2]);
            const Context context(std::to_string(slowest) + " offers " + std::to_string(offers));
            DenseHost host(RITZ_REAL64, RITZ_GENERAL, chain.a, chain.b);
            for (int seed = 0; seed < kSeeds; ++seed) {
                const Solver solver =
                    host.solve(8, offers, "method=arnoldi target=0 seed=" + std::to_string(seed));
                check_result(solver, RITZ_CHECKED, chain.values, 8, {"nearest"}, 1e-5, slowest);
            }
        }
}

TEST(a_redundant_constraint_in_the_hosts_own_factors_is_refused_or_harmless) {
    constexpr int kOrder = 120;
    for (unsigned seed = 0; seed < 12; ++seed) {
        Random random(seed);
        const std::vector<double> one{random.uniform(0.5, 1), random.uniform(0.1, 0.4)},
            two{random.uniform(0.1, 0.4), random.uniform(0.5, 1)};
        const double p = random.uniform(0.3, 3), q = random.uniform(0.3, 3);
        const Dense a =
            with_multipliers(tridiagonal(kOrder, -1, 2, -1),
                             {one, two, {p * one[0] + q * two[0], p * one[1] + q * two[1]}});
        DenseHost host(RITZ_REAL64, RITZ_HERMITIAN, a,
                       with_multipliers(identity(kOrder), {{}, {}, {}}));
        const Context context("seed " + std::to_string(seed));
        const Solver solver = host.solve(6, kFactors, "method=lanczos");
        if (ritz_status(solver.get()) == RITZ_BAD_PROBLEM)
            CHECK_CONTAINS(ritz_message(solver.get()), "redundant constraint");
        else if (ritz_completeness(solver.get()) != RITZ_UNKNOWN)
            CHECK_AT_MOST(set_error(values_of(solver), string_values(kOrder - 2), 6, {"smallest"}),
                          1e-6);
    }
}

TEST(buckling_with_multipliers_is_hermitian_and_proved) {
    constexpr int kOrder = 120;
    Numbers loads(kOrder);
    for (int i = 0; i < kOrder; ++i) loads[i] = 1e-4 * std::cos(0.05 * i);
    const Dense k = 3e5 * tridiagonal(kOrder, -1, 2, -1);
    DenseHost host(RITZ_REAL64, RITZ_HERMITIAN, with_multipliers(k, {{1, 0.3}, {0.2, 1}}),
                   with_multipliers(diagonal(loads), {{}, {}}));
    loads.resize(kOrder - 2);
    Numbers exact = finite_eigenvalues(3e5 * tridiagonal(kOrder - 2, -1, 2, -1), diagonal(loads));
    for (const std::string method : {"lanczos", "dense"}) {
        const Context context(method);
        check_result(host.solve(5, kFactors, "problem=buckling method=" + method), RITZ_PROVED,
                     exact, 5, {"smallest-magnitude"}, 1e-8);
        const Order near{"nearest", 3e8};
        check_result(host.solve(5, kFactors, "problem=buckling method=" + method + near.options()),
                     RITZ_PROVED, exact, 5, near, 1e-8);
    }
    std::erase_if(exact, [](Number value) { return value.real() < -1e8 || value.real() > 2e8; });
    CHECK(exact.size() > 3);
    check_result(host.solve(0, kFactors, "problem=buckling method=lanczos interval=-1e8,2e8"),
                 RITZ_PROVED, exact, int(exact.size()), {"smallest"}, 1e-8);
}

TEST(fixed_rows_with_the_smallest_mass_do_not_overflow) {
    constexpr int kFree = 120;
    Dense a = with_multipliers(tridiagonal(kFree, -1, 2, -1), std::vector<std::vector<double>>(20)),
          b = identity(kFree + 20);
    for (int i = kFree; i < a.rows; ++i) a(i, i) = 1, b(i, i) = std::numeric_limits<double>::min();
    DenseHost host(RITZ_REAL64, RITZ_HERMITIAN, a, b);
    for (const std::string method : {"lanczos", "dense", "lobpcg"})
        check_result(host.solve(4, kFactors | RITZ_SOLVE_B, "method=" + method),
                     method == "lobpcg" ? RITZ_CHECKED : RITZ_PROVED, string_values(kFree), 4,
                     {"smallest"}, 1e-9);
}

TEST(a_general_b_is_solved_with_by_iteration_and_a_singular_one_is_named) {
    for (const int scalar : {RITZ_REAL64, RITZ_COMPLEX64}) {
        const Dense a = tridiagonal(70, -1.05, 2, -0.95);
        DenseHost host(scalar, RITZ_GENERAL, a, tridiagonal(70, 0.2, 1, 0.15));
        check_result(host.solve(3, kProducts, "method=arnoldi which=rightmost"), RITZ_CHECKED,
                     finite_eigenvalues(a, host.b), 3, {"rightmost"},
                     is_single(scalar) ? 1e-3 : 1e-8);
        for (int j = 0; j < 70; ++j) host.b(9, j) = 0;
        expect_error(host.solve(3, kProducts, "method=arnoldi which=rightmost"), RITZ_BAD_PROBLEM,
                     "B is singular");
    }
}

TEST(a_proof_is_given_or_refused_with_the_reason) {
    DenseHost host(RITZ_REAL64, RITZ_HERMITIAN, tridiagonal(310, -1, 2, -1));
    check_result(
        host.solve(3, kFactors | RITZ_PRECONDITION, "completeness=proof factor-cost=1000000"),
        RITZ_PROVED, string_values(310), 3, {"smallest"}, 1e-9);
    expect_error(host.solve(3, kProducts, "completeness=proof"), RITZ_BAD_ARGUMENT,
                 "a proof needs lanczos with factors");
    host.reports_inertia = false;
    expect_error(host.solve(3, kFactors, "completeness=proof"), RITZ_BAD_ARGUMENT,
                 "needs the inertia");
}

TEST(an_interval_from_zero_holds_a_rigid_motion_that_rounding_has_made_negative) {
    constexpr int kOrder = 120;
    Dense a(kOrder, kOrder);
    for (int i = 0; i + 1 < kOrder; ++i) {
        const double spring = i % 10 == 0 ? 1e7 : 1;
        a(i, i) += spring * (1 - 3e-14), a(i + 1, i + 1) += spring * (1 - 3e-14);
        a(i, i + 1) = a(i + 1, i) = -spring;
    }
    DenseHost host(RITZ_REAL64, RITZ_HERMITIAN, a);
    for (const std::string method : {"lanczos", "dense"}) {
        const Context context(method);
        const Solver solver = host.solve(0, kFactors, "interval=0,0.01 method=" + method);
        CHECK(ritz_completeness(solver.get()) == RITZ_PROVED && ritz_pairs(solver.get()) == 4);
        CHECK(ritz_value(solver.get(), 0) < 0 && (ritz_remarks(solver.get(), 0) & RITZ_ON_END));
    }
}
