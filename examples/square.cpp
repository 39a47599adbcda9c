// Many modes of the Laplacian on the unit square or cube, by the augmented subspace method on
// nested grids. The elements are products of linear ones, so the discrete eigenvalues have a closed
// form.
#include <sys/resource.h>

#include <algorithm>
#include <chrono>
#include <cstdio>
#include <numbers>
#include <stdexcept>

#include "kit/library.hpp"

namespace {

constexpr std::size_t kCoarsestCells = 4;

struct Triplets {
    int height = 1, width = 1;
    std::vector<int> rows, columns;
    std::vector<double> values;

    void add(int i, int j, double value) {
        if (i < 0 || i >= height || j < 0 || j >= width) return;  // a node on the boundary
        rows.push_back(i);
        columns.push_back(j);
        values.push_back(value);
    }
};

// The same stencil around every `stride`-th inner node of a line of cells.
Triplets on_line(int cells, int stride, double middle, double side) {
    Triplets line{cells - 1, cells / stride - 1, {}, {}, {}};
    for (int j = 0; j < line.width; ++j)
        for (int offset = -1; offset <= 1; ++offset)
            line.add(stride * (j + 1) - 1 + offset, j, offset == 0 ? middle : side);
    return line;
}

// The Kronecker product of a matrix for each direction.
Triplets product(const std::vector<Triplets> &lines) {
    Triplets all{1, 1, {0}, {0}, {1}};
    for (const Triplets &line : lines) {
        Triplets next{all.height * line.height, all.width * line.width, {}, {}, {}};
        for (std::size_t p = 0; p < all.values.size(); ++p)
            for (std::size_t q = 0; q < line.values.size(); ++q)
                next.add(all.rows[p] * line.height + line.rows[q],
                         all.columns[p] * line.width + line.columns[q],
                         all.values[p] * line.values[q]);
        all = std::move(next);
    }
    return all;
}

kit::Matrix to_matrix(const Triplets &matrix) {
    return kit::Matrix(ritz_matrix_from_triplets(RITZ_REAL64, matrix.height,
                                                 std::ssize(matrix.values), matrix.rows.data(),
                                                 matrix.columns.data(), matrix.values.data(), 0));
}

kit::Pencil laplacian(int cells, std::size_t dimension, const kit::Options &options) {
    const double h = 1.0 / cells;
    const std::vector<Triplets> masses(dimension, on_line(cells, 1, 4 * h / 6, h / 6));
    const Triplets mass = product(masses);
    Triplets stiffness = mass;
    std::ranges::fill(stiffness.values, 0);
    for (std::size_t d = 0; d < dimension; ++d) {
        std::vector<Triplets> lines = masses;
        lines[d] = on_line(cells, 1, 2 / h, -1 / h);
        std::ranges::transform(stiffness.values, product(lines).values, stiffness.values.begin(),
                               std::plus());
    }
    return kit::make_pencil(to_matrix(stiffness), to_matrix(mass), options);
}

void add_levels(const kit::Pencil &pencil, int cells, std::size_t dimension) {
    for (; cells % 2 == 0 && cells / 2 >= int(kCoarsestCells); cells /= 2) {
        const Triplets p = product(std::vector(dimension, on_line(cells, 2, 1, 0.5)));
        ritz_pencil_add_level(pencil.get(), RITZ_REAL64, p.width, std::ssize(p.values),
                              p.rows.data(), p.columns.data(), p.values.data(), 0);
    }
}

std::vector<double> closed_form(int cells, std::size_t dimension, std::size_t count) {
    std::vector<double> sums{0};
    for (std::size_t d = 0; d < dimension; ++d) {
        std::vector<double> next;
        for (int k = 1; k < cells; ++k) {
            const double sine = std::pow(std::sin(std::numbers::pi * k / (2 * cells)), 2);
            for (double sum : sums)
                next.push_back(sum + 12.0 * cells * cells * sine / (3 - 2 * sine));
        }
        std::ranges::sort(next);
        next.resize(std::min(count, next.size()));
        sums = std::move(next);
    }
    return sums;
}

void example(kit::Flags &flags, kit::Checks &checks) {
    const std::size_t dimension = flags.given("cube", "the cube in place of the square") ? 3 : 2;
    const bool algebraic = flags.given("algebraic", "levels by aggregation, not from the grids");
    const std::size_t cells =
        flags.count("cells", dimension == 2 ? 128 : 32, "cells along an edge");
    const std::size_t nev = flags.count("nev", 20, "the number of modes");
    const kit::Options options =
        flags.finish({{"method", "pase"}, {"preconditioner", "multigrid"}});
    if (cells < 2 || std::pow(3.0 * double(cells), dimension) > 2e9)
        throw std::invalid_argument("--cells must be at least 2, and the entries must fit 32 bits");

    const kit::Pencil pencil = laplacian(int(cells), dimension, options);
    const auto begin = std::chrono::steady_clock::now();
    if (!algebraic) add_levels(pencil, int(cells), dimension);
    const kit::Solver solver = kit::make_solver(pencil, nev, options);
    ritz_offer(solver.get(), RITZ_TAKE_PAIRS);
    std::int64_t steps = 0;
    while (const ritz_request *request = ritz_next(solver.get())) {
        if (request->job == RITZ_TAKE_PAIRS)  // a real program would write request->x to a file
            std::printf("A batch of %d modes, up to %.6f\n", int(request->columns),
                        request->values[2 * (request->columns - 1)]);
        if (request->job == RITZ_RESTRICT) steps = request->step;
        ritz_pencil_answer(pencil.get(), solver.get(), request);
    }
    require_converged(solver);
    const std::chrono::duration<double> seconds = std::chrono::steady_clock::now() - begin;

    double error = 0;
    std::int64_t i = 0;
    for (const double exact : closed_form(int(cells), dimension, nev))
        error = kit::worse(error, std::abs(ritz_value(solver.get(), i++) / exact - 1));
    rusage usage{};
    getrusage(RUSAGE_SELF, &usage);
    std::printf("%zu modes of %d unknowns by %s: %d outer steps, %.2f s, %ld MiB\n", nev,
                int(ritz_rows(solver.get())), ritz_method(solver.get()), int(steps),
                seconds.count(), usage.ru_maxrss / 1024);
    std::printf("That no lower mode is missing is %s.\n", completeness(solver));
    checks.expect("relative difference from the closed form", error, tolerance(solver));
}

}  // namespace

int main(int argc, char **argv) {
    return kit::run(argc, argv, "The lowest modes of the square or the cube, on several grids.",
                    example);
}
