// How many vectors each method keeps.
#include "core/cube.hpp"
#include "support/allocator/allocator.hpp"
#include "support/test.hpp"

using namespace test;

namespace {

// The peak of a solve with a mass matrix, in vectors.
double peak_vectors(int nev, const std::string &options) {
    const Cube cube{20};
    const int64_t before = most_bytes = bytes_in_use.load();
    const Solver solver =
        cube.start(nev, "tol=1e-6 " + options, kProducts | RITZ_APPLY_B | RITZ_SOLVE_B);
    while (const ritz_request *r = ritz_next(solver.get())) {
        cube.answer(*r);
        for (int j = 0; j < r->columns && r->job != RITZ_APPLY_A; ++j)
            std::copy_n(static_cast<const double *>(r->x) + j * r->ldx, r->rows,
                        static_cast<double *>(r->y) + j * r->ldy);
    }
    check_result(solver, RITZ_CHECKED, cube.values(), nev, {"smallest"}, 1e-9);
    return double(most_bytes - before) / sizeof(double) / cube.rows();
}

}  // namespace

// The test of convergence works on two blocks of 8, and the kernels keep panels of a few more.
constexpr int kWorkVectors = 24;

TEST(lobpcg_keeps_within_ten_vectors_a_pair) {
    for (int p : {10, 20}) CHECK_AT_MOST(peak_vectors(p, "method=lobpcg"), 10 * p + kWorkVectors);
}

TEST(jd_keeps_within_the_pairs_and_three_search_spaces) {
    for (int p : {10, 20})
        CHECK_AT_MOST(peak_vectors(p, "method=jd"), p + 3 * (2 * p) + kWorkVectors);
}

TEST(option_basis_bounds_the_memory_of_lanczos) {
    CHECK_AT_MOST(peak_vectors(20, "method=lanczos basis=40"), 40 + kWorkVectors);
}
