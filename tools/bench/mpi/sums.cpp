// What each method asks of the processes, as a mean over the steps of a whole solve.
#include <cstdio>

#include "borders.hpp"
#include "host.hpp"

namespace bench {
namespace {

constexpr double kScale = 0.6;

struct Traffic {
    double steps = 0, sums = 0, bytes = 0;
    double exchanges = 0, vectors = 0;  // products on the finest level
    double inverses = 0;                // requests for a solve or a preconditioner
    BorderSums borders;

    void note(const ritz_request &request) {
        const int job = request.job;
        steps = std::max(steps, double(request.step));
        if (job == RITZ_SUM) ++sums, bytes += double(request.rows) * sizeof(double);
        if (job == RITZ_APPLY_A || job == RITZ_APPLY_B)
            ++exchanges, vectors += double(request.columns);
        inverses += job == RITZ_SOLVE || job == RITZ_SOLVE_B || job == RITZ_PRECONDITION;
        borders.note(request);
    }
};

void measure(const Problem &problem, const std::string &options, bool prints) {
    Part part = own_part(problem);
    const bool lumped = options.ends_with("matrix-free=on");  // so that B can be divided by
    for (int i = 0; lumped && i < part.rows; ++i)
        for (auto k = std::size_t(part.matrices.starts[std::size_t(i)]);
             k < std::size_t(part.matrices.starts[std::size_t(i) + 1]); ++k)
            part.matrices.b[k] *= part.matrices.columns[k] == part.first + i ? 27.0 / 8 : 0;
    const Host host(std::move(part));
    const kit::Solver solver =
        host.start(options.starts_with("method=wave") ? 0 : problem.nev, options);
    Traffic seen;
    while (const ritz_request *request = ritz_next(solver.get())) {
        seen.note(*request);
        ritz_pencil_answer(host.pencil.get(), solver.get(), request);
    }
    if (ritz_status(solver.get()) != RITZ_CONVERGED)
        throw std::runtime_error(ritz_message(solver.get()));
    if (!prints) return;
    const double steps = std::max(seen.steps, 1.0);
    std::printf("%-68s %6.0f %7.1f %8.1f %8.1f %8.1f %8.1f", options.c_str(), seen.steps,
                seen.sums / steps, seen.bytes / steps / 1024, seen.exchanges / steps,
                seen.vectors / steps, seen.inverses / steps);
    if (options.find("decoupling") != std::string::npos)
        std::printf("  %d sums in %d of the linear solver's products with A_Hh", seen.borders.sums,
                    seen.borders.products);
    std::puts("");
}

void measure_all(bool prints) {
    const Problem problem = find_problem("brick/20", kScale, "");
    if (prints)
        std::printf("brick/20, n = %d\n%-68s %6s %7s %8s %8s %8s %8s\n", problem.rows(), "",
                    "steps", "sums", "KiB", "products", "vectors", "inverses");
    for (const char *options :
         {"method=lanczos", "method=lanczos matrix-free=on",
          "method=arnoldi which=smallest-magnitude", "method=cayley which=leftmost",
          "method=wave interval=0,170 matrix-free=on"})
        measure(problem, options, prints);
    for (const std::string method :
         {"lobpcg", "lobpcg agreement=always", "brqmin", "jd", "gcg", "pase"})
        measure(problem, "method=" + method + " preconditioner=multigrid", prints);
    for (const std::string way : {"none", "a", "b", "b-a"})
        measure(problem,
                "method=pase variant=published preconditioner=multigrid completeness=off "
                "decoupling=" +
                    way,
                prints);
}

}  // namespace
}  // namespace bench

int main(int argc, char **argv) {
    int level = 0, rank = 0, status = 0;
    MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &level);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    try {
        bench::measure_all(rank == 0);
    } catch (const std::exception &error) {
        std::fprintf(stderr, "%s: %s\n", argv[0], error.what());
        status = 1;
    }
    MPI_Finalize();
    return status;
}
