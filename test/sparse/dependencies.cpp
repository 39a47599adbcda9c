// What differs between the versions of MUMPS, and what METIS would do to its host's signals.
#include <omp.h>

#include <algorithm>
#include <atomic>
#include <csignal>
#include <random>
#include <thread>

#include "sparse/models.hpp"

using namespace models;

// The first pivots are too small, so the threshold must be raised from wherever MUMPS starts.
TEST(stricter_pivoting_comes_to_an_end) {
    constexpr int kOrder = 4000;
    std::mt19937 random(1);  // NOLINT(cert-msc32-c,cert-msc51-cpp)
    Entries a = identity(kOrder).scaled(0.02);
    for (int k = 0; k < 3 * kOrder; ++k) {
        const int i = k / 3, j = int(random() % kOrder);
        if (i != j) a.add_mirrored(i, j, double(random()) * 0x1p-31 - 1);
    }
    const Pencil pencil = ritz_pencil_create(a.handle(), nullptr);
    ritz_pencil_set_text(pencil, "pivoting", "always");
    const Vector side = random_vector(RITZ_REAL64, kOrder, 1);
    std::vector<double> x = pack(RITZ_REAL64, side);
    CHECK(ritz_pencil_factor(pencil, 0, 0, nullptr) == RITZ_OK);
    CHECK(ritz_pencil_solve(pencil, 1, x.data(), kOrder, x.data(), kOrder) == RITZ_OK);
    const Vector solution = unpack(RITZ_REAL64, x.data(), kOrder);
    CHECK_AT_MOST(distance(a.times(solution), side), 1e-11 * norm(solution));
}

TEST(a_solve_may_have_other_threads_than_the_analysis) {
    constexpr int kWidth = 60, kOrder = kWidth * 61;
    Entries a = identity(kOrder).scaled(4);
    for (int i = 0; i < kOrder; ++i) {
        if (i % kWidth > 0) a.add(i, i - 1, -1.05), a.add(i - 1, i, -0.95);
        if (i >= kWidth) a.add_mirrored(i, i - kWidth, -1);
    }
    const int before = omp_get_max_threads();
    omp_set_num_threads(2);
    const Solver solver = ritz_sparse_solve(a.handle(), nullptr, 1, "target=0");
    omp_set_num_threads(before);
    const double lowest =
        4 - 2 * std::sqrt(1.05 * 0.95) * std::cos(M_PI / 61) - 2 * std::cos(M_PI / 62);
    CHECK_AT_MOST(std::abs(ritz_value(solver, 0) / lowest - 1), 1e-8);
}

TEST(the_hosts_signal_handlers_stay_in_place_all_through_an_ordering) {
    const Pencil pencil = box(2, 150).pencil();
    const auto handler_of = [](int number) {
        struct sigaction action {};
        sigaction(number, nullptr, &action);
        return action.sa_handler;
    };
    const auto on_termination = handler_of(SIGTERM), on_abort = handler_of(SIGABRT);
    std::atomic<bool> done = false;
    std::thread ordering([&] {
        ritz_pencil_analyse(pencil);
        done = true;
    });
    bool kept = true;
    while (!done) kept &= handler_of(SIGTERM) == on_termination && handler_of(SIGABRT) == on_abort;
    ordering.join();
    CHECK(kept);

    int64_t below = 0;
    CHECK(ritz_pencil_factor(pencil, 60, 0, &below) == RITZ_OK && below == 3);  // 2, 5 and 5 pi^2
}
