// The library takes all its blocks from the aligned operator new, which is replaced here in order
// to weigh them, and to refuse one.
#include <malloc.h>

#include <atomic>
#include <cstdlib>

#include "core/cube.hpp"
#include "support/test.hpp"

using namespace test;

namespace {

std::atomic<int64_t> bytes_in_use;
std::atomic<int64_t> most_bytes;
std::atomic<int64_t> blocks_until_failure{-1};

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

void *operator new(size_t size, std::align_val_t alignment) {
    void *block = nullptr;
    if (blocks_until_failure-- == 0 || posix_memalign(&block, size_t(alignment), size + 1) != 0)
        throw std::bad_alloc();
    most_bytes = std::max(most_bytes.load(), bytes_in_use += int64_t(malloc_usable_size(block)));
    return block;
}

void operator delete(void *block, std::align_val_t /*alignment*/) noexcept {
    bytes_in_use -= int64_t(malloc_usable_size(block));
    std::free(block);
}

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

TEST(running_out_of_memory_keeps_the_pairs_and_leaks_nothing) {
    const Cube cube{5};
    const int64_t before = bytes_in_use;
    for (const std::string method : {"lanczos basis=20", "lobpcg", "arnoldi", "dense"}) {
        int64_t most_kept = 0;
        for (int64_t blocks = 0;; blocks += 1 + blocks / 20) {
            const Context context(method + " with " + std::to_string(blocks) + " blocks");
            blocks_until_failure = blocks;
            const Solver solver = cube.solve(4, "method=" + method);
            if (blocks_until_failure.exchange(-1) >= 0) break;
            CHECK(ritz_status(solver.get()) == RITZ_OUT_OF_MEMORY);
            most_kept = std::max(most_kept, ritz_pairs(solver.get()));
            if (ritz_pairs(solver.get()) > 0)
                CHECK_AT_MOST(std::abs(values_of(solver)[0] - cube.values()[0]), 1e-12);
        }
        CHECK(most_kept > 0 || method == "dense");
    }
    CHECK(bytes_in_use == before);
}
