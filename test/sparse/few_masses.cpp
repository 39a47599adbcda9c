// A long string on springs, with a few point masses and next to none elsewhere. The masses are so
// far apart that each swings alone, against the string's stiffness of sqrt(5) at one point.
#include "models.hpp"
#include "support/test.hpp"

using namespace models;

namespace {

constexpr int kOrder = 20000, kMasses = 12, kPairs = 4;

Solver solve(int scalar, double other_masses, const std::string &options, double fixed_masses = 0,
             double penalty = 1e20) {
    Entries k{kOrder}, m{kOrder};
    for (int i = 0, point = 0; i < kOrder; ++i) {
        const bool fixed = fixed_masses > 0 && i % (kOrder / kMasses) > 1500;  // by a penalty
        k.add(i, i, fixed ? penalty : 3);
        if (i > 0) k.add(i, i - 1, -1), k.add(i - 1, i, -1);
        m.add(i, i,
              i % (kOrder / kMasses) == 100 ? 1.0 / ++point
              : fixed                       ? fixed_masses
                                            : other_masses);
    }
    return ritz_sparse_solve(k.handle(scalar), m.handle(scalar), kPairs, options.c_str());
}

// The mode falls off by r from node to node. The other masses count to first order.
double exact(int point, double other_masses) {
    const double r = (3 - std::sqrt(5)) / 2;
    return std::sqrt(5) / (1.0 / point + other_masses * 2 * r * r / (1 - r * r));
}

void check_values(const Solver &solver, int scalar, double other_masses) {
    if (!CHECK(ritz_status(solver) == RITZ_CONVERGED)) return;
    for (int i = 0; i < kPairs; ++i) {
        CHECK_AT_MOST(std::abs(ritz_value(solver, i) / exact(i + 1, other_masses) - 1),
                      scalar == RITZ_REAL64 ? 1e-10 : 1e-5);
        CHECK((ritz_remarks(solver, i) & RITZ_CUT_CLUSTER) == 0);
    }
}

}  // namespace

TEST(rows_without_mass_let_no_rough_pair_pass) {
    for (const int scalar : {RITZ_REAL32, RITZ_COMPLEX64, RITZ_REAL64})
        for (const double other_masses : {0.0, 1e-6})
            for (const std::string way : {"lanczos", "lobpcg block=1 preconditioner=ssor"}) {
                const test::Context context(way + " " + std::to_string(scalar));
                const Solver solver = solve(scalar, other_masses, "method=" + way);
                check_values(solver, scalar, other_masses);
            }
}

// Some codes leave a 1 on the fixed rows of B, whatever the size of the real masses.
TEST(heavy_penalty_rows_let_no_rough_pair_pass) {
    for (const int scalar : {RITZ_REAL32, RITZ_REAL64})
        for (const double fixed_masses : {1.0, 1e3, 1e6}) {
            const test::Context context(std::to_string(fixed_masses) + " " +
                                        std::to_string(scalar));
            check_values(solve(scalar, 0, "method=lanczos", fixed_masses), scalar, 0);
        }
}

// These rows are too soft to pass for penalty rows, so the massless ones still seem faint.
TEST(heavy_stiff_rows_let_no_rough_pair_pass) {
    const Solver solver = solve(RITZ_REAL32, 0, "method=lanczos", 1e4, 1e13);
    CHECK(ritz_status(solver) == RITZ_CONVERGED);
    for (int i = 0; i < ritz_pairs(solver); ++i)
        CHECK_AT_MOST(std::abs(ritz_value(solver, i) / exact(i + 1, 0) - 1), 1e-5);
}

TEST(a_search_space_beyond_the_rank_of_b_is_named) {
    for (const int scalar : {RITZ_REAL32, RITZ_REAL64}) {
        const Solver solver = solve(scalar, 0, "method=lobpcg preconditioner=diagonal");
        CHECK(ritz_status(solver) == RITZ_NOT_CONVERGED);
        CHECK_CONTAINS(ritz_message(solver), "too few rows with mass");
    }
}
