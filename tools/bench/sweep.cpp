// sweep CASE SCALE [STEPS]: a design loop, in which each step stiffens one end of the body and
// lightens the other by 0.1%. Every step is solved cold, and by an updated pencil from the last
// vectors.
#include <cstdio>

#include "host.hpp"

namespace bench {
namespace {

using Solver = std::unique_ptr<ritz_solver, void (*)(ritz_solver *)>;

// The stiffening is an elastic bed, in proportion to the mass and to the lowest value.
Matrices at_step(Matrices given, int step, double lowest) {
    const double change = 1e-3 * step, rows = double(given.starts.size() - 1);
    for (std::size_t i = 0, k = 0; i + 1 < given.starts.size(); ++i)
        for (; k < std::size_t(given.starts[i + 1]); ++k) {
            const double along = (double(i) + given.columns[k]) / (2 * rows);
            given.a[k] += change * along * lowest * given.b[k];
            given.b[k] *= 1 - change * (1 - along);
        }
    return given;
}

Solver solve(ritz_pencil *pencil, int nev, const ritz_solver *last) {
    Solver solver(ritz_pencil_solver(pencil, nev), ritz_destroy);
    ritz_set_real(solver.get(), "tol", kTolerance);
    for (int i = 0; last && i < nev; ++i)
        ritz_start(solver.get(), 1, ritz_vector(last, i), ritz_pencil_rows(pencil));
    while (const ritz_request *request = ritz_next(solver.get()))
        ritz_pencil_answer(pencil, solver.get(), request);
    if (ritz_status(solver.get()) != RITZ_CONVERGED ||
        ritz_completeness(solver.get()) == RITZ_UNKNOWN)
        throw std::runtime_error(ritz_message(solver.get()));
    return solver;
}

void sweep(const char *name, const Problem &problem, long steps) {
    const Matrices first = problem.matrices();
    if (first.b.empty() || !problem.is_symmetric())
        throw std::runtime_error("the case must be a symmetric pencil");
    const Host kept(first);
    Solver last = solve(kept.pencil, problem.nev, nullptr);
    const double lowest = ritz_value(last.get(), 0);
    Cost cold, warm;
    for (int step = 1; step <= steps; ++step) {
        const Host host(at_step(first, step, lowest));
        Solver fresh(nullptr, ritz_destroy);
        cold.add(1, [&] { fresh = solve(host.pencil, problem.nev, nullptr); });
        warm.add(1, [&] {
            kept.require(ritz_pencil_update(kept.pencil, host.a, host.b));
            last = solve(kept.pencil, problem.nev, last.get());
        });
        for (int i = 0; i < problem.nev; ++i)
            if (!(std::abs(ritz_value(last.get(), i) / ritz_value(fresh.get(), i) - 1) < 1e-6))
                throw std::runtime_error("the warm and the cold values differ");
    }
    std::printf("%-16s %ld steps by %s: %.2f s cold, %.2f s warm, a share of %.2f\n", name, steps,
                ritz_method(last.get()), cold.seconds, warm.seconds, warm.seconds / cold.seconds);
}

}  // namespace
}  // namespace bench

int main(int argc, char **argv) try {
    if (argc < 3 || argc > 4) throw std::runtime_error("give CASE SCALE [STEPS]");
    const std::string program = argv[0], folder = program.substr(0, program.rfind('/') + 1);
    bench::sweep(argv[1], bench::find_problem(argv[1], std::strtod(argv[2], nullptr), folder),
                 argc > 3 ? std::strtol(argv[3], nullptr, 10) : 20);
} catch (const std::exception &error) {
    std::fprintf(stderr, "%s: %s\n", argv[0], error.what());
    return 2;
}
