// The multifrontal factors without pivoting, beside MUMPS and closed forms.
#include <omp.h>

#include <algorithm>
#include <random>

#include "models.hpp"

using namespace models;

namespace {

struct Solved {
    int64_t negative = -1;
    Vector y;
};

Solved solve(const Structure &model, int scalar, const char *pivoting, double shift,
             const Vector &x) {
    const Pencil pencil = model.pencil(scalar);
    ritz_pencil_set_text(pencil, "pivoting", pivoting);
    Solved solved;
    CHECK(ritz_pencil_factor(pencil, shift, 0, &solved.negative) == RITZ_OK);
    std::vector<double> y = pack(scalar, x);
    const int n = model.k.n;
    CHECK(ritz_pencil_solve(pencil, int64_t(x.size()) / n, y.data(), n, y.data(), n) == RITZ_OK);
    solved.y = unpack(scalar, y.data(), x.size());
    return solved;
}

double backward_error(const Structure &model, double shift, const Vector &x, const Vector &y) {
    const Entries shifted = model.k.plus(-shift, model.m);
    return distance(shifted.times(y), x) * std::sqrt(model.k.n) / (norm(shifted.values) * norm(y));
}

// A graph's Laplacian plus 1. It has several components, and rows of very different lengths.
Structure random_graph(int n, unsigned seed) {
    std::mt19937 random(seed);
    Structure graph{identity(n), identity(n)};
    const int part = 1 + int(random() % n), hub = int(random() % n);
    for (int edges = int(random() % (4 * n)); edges > 0; --edges) {
        const int i = edges % 5 == 0 ? hub : int(random() % n), j = int(random() % n);
        if (i == j || i / part != j / part) continue;
        graph.k.add_mirrored(i, j, -1);
        graph.k.add(i, i, 1);
        graph.k.add(j, j, 1);
    }
    return graph;
}

}  // namespace

TEST(unpivoted_factors_count_and_solve_on_any_number_of_threads) {
    const int usual = omp_get_max_threads();
    for (const Structure &model : {box(2, 70), box(3, 15)})
        for (const int threads : {1, 2, 5}) {
            omp_set_num_threads(threads);
            const test::Context which(std::to_string(model.k.n) + ", " + std::to_string(threads));
            const Vector x = random_vector(RITZ_REAL64, size_t(3 * threads - 2) * model.k.n, 1);
            const double shift = 1.001 * model.values[10];
            const Solved own = solve(model, RITZ_REAL64, "auto", shift, x);
            CHECK(own.negative ==
                  std::ranges::lower_bound(model.values, shift) - model.values.begin());
            CHECK_AT_MOST(backward_error(model, shift, x, own.y), 2000 * epsilon(RITZ_REAL64));
            CHECK(own.y != solve(model, RITZ_REAL64, "always", shift, x).y);  // it was not MUMPS
        }
    omp_set_num_threads(usual);
}

TEST(unpivoted_factors_take_any_pattern_in_every_type) {
    for (unsigned seed = 0; seed < 120; ++seed) {
        const test::Context which("seed " + std::to_string(seed));
        const int scalar = kScalars[seed % 4], n = 1 + int(seed * seed % 397);
        const Structure graph = random_graph(n, seed);
        const Vector x = random_vector(scalar, size_t(n) * (1 + seed % 10), seed);
        const Solved own = solve(graph, scalar, "auto", 0, x);
        CHECK(own.negative == 0);
        CHECK_AT_MOST(backward_error(graph, 0, x, own.y), 20 * epsilon(scalar));
    }
}

TEST(a_matrix_that_needs_pivoting_goes_to_mumps) {
    for (const double diagonal : {0.0, 1e-12}) {
        Structure path{identity(200).scaled(diagonal), identity(200)};
        for (int i = 1; i < 200; ++i) path.k.add_mirrored(i, i - 1, 1 + i / 300.0);
        const Vector x = random_vector(RITZ_REAL64, 200, 2);
        const Solved own = solve(path, RITZ_REAL64, "auto", 0, x);
        CHECK(own.negative == 100);
        CHECK(own.y == solve(path, RITZ_REAL64, "always", 0, x).y);
    }
}

TEST(unpivoted_factors_stay_accurate_deep_inside_the_spectrum) {
    const Structure model = box(3, 14);
    const Vector x = random_vector(RITZ_REAL64, 9 * size_t(model.k.n), 3);
    for (size_t i = 100; i < model.values.size(); i += 300) {
        const double shift = model.values[i] * (1 + 1e-5);
        const Solved own = solve(model, RITZ_REAL64, "auto", shift, x);
        CHECK(own.negative == std::ranges::lower_bound(model.values, shift) - model.values.begin());
        CHECK_AT_MOST(backward_error(model, shift, x, own.y), 2000 * epsilon(RITZ_REAL64));
    }
}

// The diagonal of the shifted matrix nearly vanishes there, so unpivoted factors grow enormously.
TEST(counts_are_right_beside_a_multiple_value_that_equals_the_diagonal) {
    for (const int side : {5, 7}) {
        const int n = side * side * side;
        Structure grid{identity(n).scaled(6), identity(n)};
        for (int i = 0; i < n; ++i)
            for (const int step : {1, side, side * side})
                if (i / step % side > 0) grid.k.add_mirrored(i, i - step, -1);
        const std::vector<double> values = hermitian_values(grid.k, grid.m);
        for (const int scalar : kScalars)
            for (const char *pivoting : {"auto", "always"})
                for (int k = 0; k < 24; ++k) {
                    const double gap = std::sqrt(epsilon(scalar)) * std::pow(1.2, k - 8);
                    const double shift = k % 2 == 0 ? 6 - gap : 6 + gap;
                    const test::Context which(std::to_string(scalar) + ", " + std::to_string(k));
                    const Pencil pencil = grid.pencil(scalar);
                    ritz_pencil_set_text(pencil, "pivoting", pivoting);
                    int64_t negative = -1;
                    ritz_pencil_factor(pencil, shift, 0, &negative);
                    CHECK(negative == std::ranges::lower_bound(values, shift) - values.begin());
                }
    }
}
