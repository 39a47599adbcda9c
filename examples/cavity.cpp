// The resonances of a cavity with conducting walls, after Arbenz, "A Comparison of
// Factorization-Free Eigensolvers with Application to Cavity Resonators":
//
//     curl curl e = lambda e,   div e = 0,   and n x e = 0 on the wall.
//
// Every gradient solves the first equation with lambda = 0. The pencil gets a basis Y of the
// gradients and keeps them out, and the solvers never factor A.
#include <algorithm>
#include <chrono>
#include <cstdio>
#include <numbers>
#include <stdexcept>

#include "kit/cavities.hpp"
#include "kit/gmsh.hpp"
#include "kit/library.hpp"
#include "kit/nedelec.hpp"

namespace {

constexpr double kLightSpeed = 299792458;  // m/s

// The box with this many cells across has about the paper's 6,292, 45,040 and 119,758 unknowns.
constexpr std::array<std::size_t, 3> kPaperCells = {8, 15, 21};

struct Problem {
    explicit Problem(const kit::Cavity &cavity)
        : space(cavity.mesh),
          gradients(space.gradients()),
          exact(cavity.exact),
          cell_size(cavity.cell_size) {
        const kit::ElementPencil elements = space.discretise();
        a = assemble(elements.a);
        b = assemble(elements.b);
        std::printf("%s: %zu tetrahedra, %zu unknowns, %zu of first order, %zu gradients\n",
                    cavity.description.c_str(), cavity.mesh.cells(), space.unknowns(),
                    space.first_order_unknowns(), gradients.width);
    }

    kit::EdgeSpace space;
    kit::Sparse a, b, gradients;
    std::vector<double> exact;
    double cell_size;
};

using Seconds = std::chrono::duration<double>;

struct Result {
    kit::Pencil pencil;
    kit::Solver solver;
    long long steps = 0;
    long long solves = 0;  // with H = Y^T B Y, in the projector or else in the reduced B
    Seconds solving = {};  // in those requests

    double value(std::size_t i) const { return value_of(solver, i); }
    long long work(int job) const { return ritz_work(solver.get(), job); }

    // The reduction's vectors are short, so the pencil maps them back.
    std::vector<double> vector(std::size_t i, std::size_t unknowns) const {
        std::vector<double> x(unknowns);
        ritz_pencil_scatter(pencil.get(), 1, vector_of(solver, i), ritz_pencil_rows(pencil.get()),
                            x.data(), std::ssize(x));
        return x;
    }
};

Result solve(const Problem &problem, std::size_t nev, kit::Options options) {
    options.emplace("first-level", std::to_string(problem.space.first_order_unknowns()));
    Result result{make_pencil(to_matrix(problem.a), to_matrix(problem.b), options), nullptr};

    const kit::Sparse &y = problem.gradients;
    const std::vector<std::int32_t> rows = row_indices(y);
    ritz_pencil_set_nullspace(result.pencil.get(), RITZ_REAL64, static_cast<std::int64_t>(y.width),
                              std::ssize(rows), rows.data(), y.columns.data(), y.values.data(), 0);

    result.solver = make_solver(result.pencil, nev, options);
    const int through_h = options["constraint"] == "reduction" ? RITZ_APPLY_B : RITZ_PROJECT;
    while (const ritz_request *request = ritz_next(result.solver.get())) {
        result.steps = std::max<long long>(result.steps, request->step);
        const auto start = std::chrono::steady_clock::now();
        ritz_pencil_answer(result.pencil.get(), result.solver.get(), request);
        if (request->job == through_h) result.solving += std::chrono::steady_clock::now() - start;
    }
    result.solves = result.work(through_h);
    return result;
}

// Second-order elements leave a relative error of C (k h)^4, where k^2 = lambda. Returns the
// largest C, which a missed or a spurious value makes large.
double error_constant(const Problem &problem, const Result &result) {
    double largest = 0;
    for (std::size_t i = 0; i < problem.exact.size(); ++i) {
        const double kh = std::sqrt(problem.exact[i]) * problem.cell_size;
        largest =
            kit::worse(largest, std::abs(result.value(i) / problem.exact[i] - 1) / std::pow(kh, 4));
    }
    return largest;
}
constexpr double kErrorConstant = 2e-3;  // a few times that of the meshes here

void print_frequencies(const Problem &problem, const Result &result) {
    const bool known = !problem.exact.empty();
    std::printf("\nmode        frequency           lambda%s\n",
                known ? "            exact   rel. error" : "");
    for (std::size_t i = 0; i < pairs(result.solver); ++i) {
        const double value = result.value(i);
        std::printf("%4zu %12.4f MHz %16.10g", i + 1,
                    1e-6 * kLightSpeed * std::sqrt(value) / (2 * std::numbers::pi), value);
        if (known) std::printf(" %16.10g %+12.2e", problem.exact[i], value / problem.exact[i] - 1);
        std::printf("\n");
    }
    std::printf("\nMethod %s: %lld steps, %lld preconditioner calls. Completeness: %s.\n",
                ritz_method(result.solver.get()), result.steps, result.work(RITZ_PRECONDITION),
                completeness(result.solver));
}

void find_modes(const Problem &problem, std::size_t nev, const kit::Options &options,
                kit::Checks &checks) {
    const Result result = solve(problem, nev, options);
    require_converged(result.solver);
    print_frequencies(problem, result);

    std::vector<kit::Field> fields;
    double worst = 0;
    for (std::size_t i = 0; i < pairs(result.solver); ++i) {
        const std::vector<double> x = result.vector(i, problem.space.unknowns());
        worst = kit::worse(worst, residual(problem.a, problem.b, result.value(i), x.data()));
        for (const kit::Field &field : problem.space.fields('_' + std::to_string(i + 1), x.data()))
            fields.push_back(field);
    }
    write_vtk("cavity.vtk", problem.space.mesh(), fields);
    std::printf("The fields are in cavity.vtk.\n\n");

    checks.expect("residuals with the assembled matrices", worst, tolerance(result.solver));
    check_claim(result.solver, checks);
    if (!problem.exact.empty())
        checks.expect("relative error over (k h)^4", error_constant(problem, result),
                      kErrorConstant);
}

// Prints one row of the comparison.
Result measure(const Problem &problem, std::size_t nev, const kit::Options &options) {
    const auto start = std::chrono::steady_clock::now();
    Result result = solve(problem, nev, options);
    const Seconds time = std::chrono::steady_clock::now() - start;
    const int status = ritz_status(result.solver.get());
    if (status < 0) require_converged(result.solver);
    std::printf("%-11s %-17s %-7s %6lld %9lld %9lld %9lld %8.2f %8.2f%s\n",
                options.at("constraint").c_str(), options.at("preconditioner").c_str(),
                options.at("method").c_str(), result.steps, result.work(RITZ_APPLY_A),
                result.work(RITZ_PRECONDITION), result.solves, result.solving.count(), time.count(),
                status == RITZ_CONVERGED ? "" : "  not converged");
    return result;
}

void compare(const Problem &problem, std::size_t nev, const kit::Options &given,
             kit::Checks &checks) {
    // An option from the command line selects its own rows.
    const auto choices = [&](const char *name, const std::vector<std::string> &all) {
        return given.contains(name) ? std::vector{given.at(name)} : all;
    };
    std::printf(
        "\nconstraint  preconditioner    method   steps  products  precond.  H solves  their s  "
        "seconds\n");
    bool converged = true;
    double constant = 0, difference = 0, allowed = 0;
    std::vector<double> first;
    kit::Options options = given;
    for (const std::string &constraint : choices("constraint", {"nullspace", "reduction"}))
        for (const std::string &preconditioner :
             choices("preconditioner", {"two-level-ssor", "two-level-jacobi", "diagonal", "none"}))
            for (const std::string &method : choices("method", {"lobpcg", "brqmin", "jd"})) {
                options["constraint"] = constraint;
                options["preconditioner"] = preconditioner;
                options["method"] = method;
                const Result result = measure(problem, nev, options);
                converged &= ritz_status(result.solver.get()) == RITZ_CONVERGED;
                constant = kit::worse(constant, error_constant(problem, result));
                allowed = 2 * tolerance(result.solver);
                for (std::size_t i = 0; i < nev; ++i) {
                    if (i == first.size()) first.push_back(result.value(i));
                    difference = kit::worse(difference, std::abs(result.value(i) / first[i] - 1));
                }
            }
    checks.expect("every row has converged", converged);
    checks.expect("relative difference between the rows", difference, allowed);
    if (!problem.exact.empty())
        checks.expect("relative error over (k h)^4", constant, kErrorConstant);
    std::printf("\n");
}

void write_matrices(const std::string &prefix, const Problem &problem) {
    for (const auto &[name, matrix] : {std::pair{"_A.mtx", &problem.a},
                                       {"_B.mtx", &problem.b},
                                       {"_Y.mtx", &problem.gradients}}) {
        write_matrix_market(prefix + name, *matrix);
        std::printf("wrote %s%s\n", prefix.c_str(), name);
    }
}

void example(kit::Flags &flags, kit::Checks &checks) {
    const bool full = flags.given("full", "the paper's largest size");
    const bool comparing = flags.given("compare", "the paper's comparison, at its three sizes");
    const std::string mesh = flags.text("mesh", "box", "box, pillbox, or a Gmsh file in metres");
    const bool sized = full || flags.mentions("cells") || (mesh != "box" && mesh != "pillbox");
    const std::size_t cells = flags.count("cells", full ? kPaperCells[2] : kPaperCells[0],
                                          "cells across the box or pillbox");
    const std::size_t nev = flags.count("nev", 10, "how many modes");
    const std::string prefix =
        flags.text("matrices", "", "only write VALUE_A.mtx, _B.mtx and _Y.mtx");
    kit::Options options = flags.finish({{"which", "smallest"}, {"tol", "1e-8"}});

    const auto problem = [&](std::size_t across) {
        if (mesh == "box") return Problem(kit::box(across, nev));
        if (mesh == "pillbox") return Problem(kit::pillbox(across, nev));
        return Problem({mesh, kit::read_gmsh(mesh), {}});
    };
    if (!prefix.empty()) return write_matrices(prefix, problem(cells));
    if (!comparing) {
        options.emplace("preconditioner", "two-level-ssor");
        return find_modes(problem(cells), nev, options, checks);
    }
    if (sized) return compare(problem(cells), nev, options, checks);
    for (const std::size_t across : kPaperCells) compare(problem(across), nev, options, checks);
}

}  // namespace

int main(int argc, char **argv) {
    return kit::run(argc, argv, "The resonant modes of an electromagnetic cavity.", example);
}
