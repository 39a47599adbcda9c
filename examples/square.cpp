// Many modes of the Laplacian on the unit square or cube, by the augmented subspace method on
// nested grids. The elements are products of linear ones, so the discrete eigenvalues have a closed
// form. With --variable it is problem (20) of Liao, Liu, Xie and Wang's PASE, on the cube:
//
//     -div (I + d d^T) grad u + exp(d1 d2 d3) u = lambda u,   where d = x - (1/2, 1/2, 1/2).
#include <sys/resource.h>

#include <algorithm>
#include <chrono>
#include <cstdio>
#include <numbers>
#include <stdexcept>

#include "kit/library.hpp"
#include "kit/references.hpp"

namespace {

constexpr std::size_t kCoarsestCells = 4;

using Clock = std::chrono::steady_clock;
double seconds_since(Clock::time_point begin) {
    return std::chrono::duration<double>(Clock::now() - begin).count();
}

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

// Linear interpolation to the inner nodes of a line of cells, from every second one.
Triplets interpolation(int cells) {
    Triplets line{cells - 1, cells / 2 - 1, {}, {}, {}};
    for (int j = 0; j < line.width; ++j)
        for (int offset = -1; offset <= 1; ++offset)
            line.add(2 * j + 1 + offset, j, offset == 0 ? 1 : 0.5);
    return line;
}

// The integrand (x - 1/2)^power u v on the unit interval, with or without derivatives on u and v.
struct Form {
    int power = 0;
    bool du = false, dv = false;
};

// Its matrix for the hat functions, by two Gauss points in each cell.
Triplets on_line(int cells, Form form) {
    Triplets line{cells - 1, cells - 1, {}, {}, {}};
    const double h = 1.0 / cells;
    const auto hat = [&](int end, double t, bool derivative) {
        return derivative ? (2 * end - 1) / h : end * t + (1 - end) * (1 - t);
    };
    for (int i = 1; i < cells; ++i)
        for (int j = i - 1; j <= i + 1; ++j) {
            double sum = 0;
            for (int cell = std::max(i, j) - 1; cell <= std::min(i, j); ++cell)
                for (const double t : {0.5 - 0.5 / std::sqrt(3.0), 0.5 + 0.5 / std::sqrt(3.0)})
                    sum += h / 2 * std::pow((cell + t) * h - 0.5, form.power) *
                           hat(i - cell, t, form.du) * hat(j - cell, t, form.dv);
            line.add(i - 1, j - 1, sum);
        }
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

// The integral of a product of one form in each direction is a Kronecker product.
void add_term(Triplets &sum, int cells, const std::vector<Form> &forms, double factor = 1) {
    std::vector<Triplets> lines;
    lines.reserve(forms.size());
    for (const Form form : forms) lines.push_back(on_line(cells, form));
    Triplets term = product(lines);
    sum.values.resize(term.values.size());
    for (std::size_t k = 0; k < term.values.size(); ++k)
        term.values[k] = sum.values[k] + factor * term.values[k];
    sum = std::move(term);
}

kit::Matrix mass(int cells, std::size_t dimension) {
    return to_matrix(product(std::vector(dimension, on_line(cells, {}))));
}

kit::Matrix stiffness(int cells, std::size_t dimension, bool variable) {
    constexpr int kSeriesTerms = 11;  // of exp(s), which reach the rounding for |s| <= 1/8
    Triplets sum;
    for (std::size_t i = 0; i < dimension; ++i)
        for (std::size_t j = 0; j < dimension; ++j) {
            std::vector<Form> forms(dimension);
            forms[i].du = forms[j].dv = true;
            if (i == j) add_term(sum, cells, forms);
            ++forms[i].power;
            ++forms[j].power;
            if (variable) add_term(sum, cells, forms);
        }
    for (int k = 0; variable && k < kSeriesTerms; ++k)
        add_term(sum, cells, std::vector(dimension, Form{k}), 1 / std::tgamma(k + 1));
    return to_matrix(sum);
}

void add_levels(const kit::Pencil &pencil, int cells, std::size_t dimension) {
    for (; cells % 2 == 0 && cells / 2 >= int(kCoarsestCells); cells /= 2) {
        const Triplets p = product(std::vector(dimension, interpolation(cells)));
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

struct Model {
    kit::Matrix a, b;

    // |A x - value B x| / |value B x|
    double residual(double value, const double *x) const {
        const std::int64_t n = ritz_matrix_rows(a.get());
        std::vector<double> ax(static_cast<std::size_t>(n)), bx = ax;
        ritz_matrix_multiply(a.get(), 1, x, n, ax.data(), n);
        ritz_matrix_multiply(b.get(), 1, x, n, bx.data(), n);
        double difference = 0, size = 0;
        for (std::size_t i = 0; i < ax.size(); ++i) {
            difference += std::pow(ax[i] - value * bx[i], 2);
            size += std::pow(value * bx[i], 2);
        }
        return std::sqrt(difference / size);
    }

    // By Lanczos on the factors, with a proof that none is missing.
    std::vector<double> by_factors(std::size_t nev) const {
        const kit::Options options{{"preconditioner", "none"}, {"method", "lanczos"}};
        const kit::Pencil pencil = kit::make_pencil(a, b, options);
        const kit::Solver solver = kit::make_solver(pencil, nev, options);
        answer_requests(pencil, solver);
        std::vector<double> values(nev);
        for (std::size_t i = 0; i < nev; ++i) values[i] = value_of(solver, i);
        return values;
    }
};

double largest_difference(const kit::Solver &solver, const std::vector<double> &reference) {
    double error = 0;
    for (std::size_t i = 0; i < reference.size(); ++i)
        error = kit::worse(error, std::abs(value_of(solver, i) / reference[i] - 1));
    return error;
}

// Trilinear elements raise a value of the Laplacian by between 1/36 and 1/12 of value h^2,
// relatively. The coefficient is at most 7/4, and may lower the first figure by as much.
void compare_with_polynomials(const kit::Solver &solver, std::size_t cells, kit::Checks &checks) {
    const std::vector<double> exact = kit::variable_cube_values();
    double least = HUGE_VAL, most = 0;
    for (std::size_t i = 0; i < std::min(exact.size(), pairs(solver)); ++i) {
        const double excess =
            (value_of(solver, i) / exact[i] - 1) * double(cells * cells) / exact[i];
        least = std::min(least, excess);
        most = kit::worse(most, excess);
    }
    std::printf("Galerkin's method with polynomials gives %.7f for the lowest; here it is %.7f.\n",
                exact[0], value_of(solver, 0));
    checks.expect("relative excess over the polynomials' values, over value h^2", most, 1.0 / 12);
    checks.expect("the least of those is over 1/63", least > 1.0 / 63);
}

struct Tally {
    std::int64_t steps = 0;
    double residual = 0, checking = 0;  // the largest, and the seconds spent on them

    void check(const Model &model, double value, const double *x) {
        const auto begin = Clock::now();
        residual = kit::worse(residual, model.residual(value, x));
        checking += seconds_since(begin);
    }
};

// Answers the solver. A real program would write each finished batch to a file.
Tally run(const Model &model, const kit::Pencil &pencil, const kit::Solver &solver) {
    Tally tally;
    ritz_offer(solver.get(), RITZ_TAKE_PAIRS);
    while (const ritz_request *r = ritz_next(solver.get())) {
        if (r->job == RITZ_RESTRICT || ritz_work(solver.get(), RITZ_RESTRICT) == 0)
            tally.steps = r->step;
        ritz_pencil_answer(pencil.get(), solver.get(), r);
        if (r->job != RITZ_TAKE_PAIRS) continue;
        std::printf("A batch of %d modes, up to %.6f\n", int(r->columns),
                    r->values[2 * (r->columns - 1)]);
        for (std::int64_t j = 0; j < r->columns; ++j)
            tally.check(model, r->values[2 * j], static_cast<const double *>(r->x) + j * r->ldx);
    }
    require_converged(solver);
    for (std::size_t i = 0; i < pairs(solver) && vector_of(solver, i) != nullptr; ++i)
        tally.check(model, value_of(solver, i), vector_of(solver, i));
    return tally;
}

void example(kit::Flags &flags, kit::Checks &checks) {
    const bool variable = flags.given("variable", "the cube, with variable coefficients");
    const bool cube = flags.given("cube", "the cube in place of the square");
    const bool algebraic = flags.given("algebraic", "levels by aggregation, not from the grids");
    const bool comparing = flags.given("compare", "compare with Lanczos on the factors too");
    const std::size_t dimension = cube || variable ? 3 : 2;
    const std::size_t cells =
        flags.count("cells", dimension == 2 ? 128 : 32, "cells along an edge");
    const std::size_t nev = flags.count("nev", 20, "the number of modes");
    const kit::Options options =
        flags.finish({{"method", "pase"}, {"preconditioner", "multigrid"}});
    const bool has_levels = options.at("preconditioner") == "multigrid";
    if (cells < 2 || std::pow(3.0 * double(cells), dimension) > 2e9)
        throw std::invalid_argument("--cells must be at least 2, and the entries must fit 32 bits");

    if (!algebraic && (cells % 2 != 0 || cells < 2 * kCoarsestCells))
        throw std::invalid_argument(
            "nested grids need an even --cells from 8 up; or use --algebraic");

    const Model model{stiffness(int(cells), dimension, variable), mass(int(cells), dimension)};
    const kit::Pencil pencil = kit::make_pencil(model.a, model.b, options);
    const auto begin = Clock::now();
    if (!algebraic && has_levels) add_levels(pencil, int(cells), dimension);
    const kit::Solver solver = kit::make_solver(pencil, nev, options);
    const Tally tally = run(model, pencil, solver);

    rusage usage{};
    getrusage(RUSAGE_SELF, &usage);
    std::printf("%zu modes of %d unknowns by %s, up to %.10f: %d outer steps, %.2f s, %ld MiB\n",
                nev, int(ritz_rows(solver.get())), ritz_method(solver.get()),
                value_of(solver, nev - 1), int(tally.steps), seconds_since(begin) - tally.checking,
                usage.ru_maxrss / 1024);
    std::printf("That no lower mode is missing is %s.\n", completeness(solver));

    // Rounding in A x grows with the square of the cells, and is what a fine grid can attain.
    const double rounding = 30 * std::numeric_limits<double>::epsilon() * double(cells * cells);
    checks.expect("residuals", tally.residual, std::max(tolerance(solver), rounding));
    check_claim(solver, checks);
    if (variable)
        compare_with_polynomials(solver, cells, checks);
    else
        checks.expect("relative difference from the closed form",
                      largest_difference(solver, closed_form(int(cells), dimension, nev)),
                      tolerance(solver));
    if (comparing)
        checks.expect("relative difference from Lanczos",
                      largest_difference(solver, model.by_factors(nev)), tolerance(solver));
}

}  // namespace

int main(int argc, char **argv) {
    return kit::run(argc, argv, "The lowest modes of the square or the cube, on several grids.",
                    example);
}
