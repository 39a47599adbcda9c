// The library's own multifrontal factors, beside MUMPS and closed forms.
#include <omp.h>

#include <algorithm>
#include <numeric>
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

TEST(frontal_factors_count_and_solve_on_any_number_of_threads) {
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

TEST(frontal_factors_take_any_pattern_in_every_type) {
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

TEST(frontal_factors_pivot_on_a_vanishing_diagonal) {
    for (const double diagonal : {0.0, 1e-12}) {
        Structure path{identity(200).scaled(diagonal), identity(200)};
        for (int i = 1; i < 200; ++i) path.k.add_mirrored(i, i - 1, 1 + i / 300.0);
        const Vector x = random_vector(RITZ_REAL64, 200, 2);
        const Solved own = solve(path, RITZ_REAL64, "auto", 0, x);
        CHECK(own.negative == 100);
        CHECK_AT_MOST(backward_error(path, 0, x, own.y), 20 * epsilon(RITZ_REAL64));
        CHECK(own.y != solve(path, RITZ_REAL64, "always", 0, x).y);  // it was not MUMPS
    }
}

// Rows and columns are exchanged together, and so a cycle offers no pivot.
TEST(a_matrix_with_no_symmetric_pivots_goes_to_mumps) {
    Structure cycle{Entries{30}, identity(30)};
    for (int i = 0; i < 30; ++i) cycle.k.add(i, (i + 1) % 30, 1 + i / 7.0);
    const Vector x = random_vector(RITZ_REAL64, 30, 2);
    const Solved own = solve(cycle, RITZ_REAL64, "auto", 0, x);
    CHECK_AT_MOST(backward_error(cycle, 0, x, own.y), 20 * epsilon(RITZ_REAL64));
}

// Half of the diagonal is zero, so pivots are paired and delayed, in fronts of several tiles.
TEST(delayed_pivots_give_stable_solves_and_the_inertia_in_every_type) {
    for (unsigned seed = 0; seed < 16; ++seed) {
        const test::Context which("seed " + std::to_string(seed));
        const int scalar = kScalars[seed % 4];
        const bool hermitian = seed / 4 % 2 == 0;
        const Structure mesh = seed < 8 ? box(2, 14 + int(seed)) : box(3, 9 + int(seed));
        const int n = mesh.k.n;
        const Vector values = random_vector(scalar, 2 * mesh.k.values.size(), seed);
        Structure model{Entries{n}, identity(n)};
        for (size_t k = 0; k < mesh.k.values.size(); ++k) {
            const int i = mesh.k.rows[k], j = mesh.k.columns[k];
            if (i == j && i % 2 == 0) model.k.add(i, i, values[k].real());
            if (i <= j) continue;
            model.k.add(i, j, values[k]);
            model.k.add(j, i, hermitian ? std::conj(values[k]) : values[values.size() - 1 - k]);
        }
        const Vector x = random_vector(scalar, size_t(n) * (1 + seed % 9), seed);
        const Solved own = solve(model, scalar, "auto", 0, x);
        const Solved mumps = solve(model, scalar, "always", 0, x);
        CHECK_AT_MOST(backward_error(model, 0, x, own.y), 2000 * epsilon(scalar));
        CHECK(own.negative == mumps.negative && own.y != mumps.y);
        if (!hermitian || seed >= 8) continue;
        const std::vector<double> exact = hermitian_values(model.k, model.m);
        CHECK(own.negative == std::ranges::lower_bound(exact, 0.0) - exact.begin());
    }
}

// Its leaves have one pattern, but are no node. As one, they would need 40 GB.
TEST(a_star_keeps_its_sparse_factors) {
    constexpr int kLeaves = 100'000;
    Structure star{Entries{kLeaves + 1}, identity(kLeaves + 1)};
    for (int i = 1; i <= kLeaves; ++i) star.k.add_mirrored(i, 0, 1);
    const Vector x = random_vector(RITZ_REAL64, kLeaves + 1, 1);
    CHECK(solve(star, RITZ_REAL64, "auto", -1, x).negative == 1);
}

// Two plates, one with three unknowns at a node, and some loose rows, in a random numbering or not.
TEST(the_dissection_takes_meshes_in_pieces_and_in_any_numbering) {
    const Structure plate = box(2, 50);
    const int m = plate.k.n, n = 4 * m + 40;
    for (const bool shuffled : {false, true}) {
        std::vector<int> row(n);
        std::iota(row.begin(), row.end(), 0);
        if (shuffled) std::shuffle(row.begin(), row.end(), std::mt19937(1));
        Structure model{Entries{n}, Entries{n}};
        for (const auto &[from, to] : {std::pair{&plate.k, &model.k}, {&plate.m, &model.m}})
            for (size_t k = 0; k < from->values.size(); ++k) {
                const int i = from->rows[k], j = from->columns[k];
                to->add(row[3 * m + i], row[3 * m + j], from->values[k]);
                for (int p = 0; p < 9; ++p)
                    to->add(row[3 * i + p / 3], row[3 * j + p % 3],
                            from->values[k] * (p % 4 == 0 ? 3.0 : 1.0));
            }
        for (int i = 4 * m; i < n; ++i)
            model.k.add(row[i], row[i], 1), model.m.add(row[i], row[i], 1);
        const double shift = 1.001 * plate.values[5];
        const Vector x = random_vector(RITZ_REAL64, size_t(n), 4);
        const Solved own = solve(model, RITZ_REAL64, "auto", shift, x);
        CHECK(own.negative == 4 * 6 + 40);
        CHECK_AT_MOST(backward_error(model, shift, x, own.y), 100 * epsilon(RITZ_REAL64));
    }
}

TEST(frontal_factors_stay_accurate_deep_inside_the_spectrum) {
    const Structure model = box(3, 14);
    const Vector x = random_vector(RITZ_REAL64, 9 * size_t(model.k.n), 3);
    for (size_t i = 100; i < model.values.size(); i += 300) {
        const double shift = model.values[i] * (1 + 1e-5);
        const Solved own = solve(model, RITZ_REAL64, "auto", shift, x);
        CHECK(own.negative == std::ranges::lower_bound(model.values, shift) - model.values.begin());
        CHECK_AT_MOST(backward_error(model, shift, x, own.y), 2000 * epsilon(RITZ_REAL64));
    }
}

// The diagonal of the shifted matrix nearly vanishes there, so factors without pivoting grow
// enormously.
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
