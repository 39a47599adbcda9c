// What each method asks of the processes, as a mean over the steps of a whole solve.
#include <cstdio>

#include "host.hpp"

namespace bench {
namespace {

constexpr double kScale = 0.6;

struct Traffic {
    double steps = 0, sums = 0, bytes = 0;
    double exchanges = 0, vectors = 0;  // products on the finest level
    double inverses = 0;                // requests for a solve or a preconditioner
    double coarse_products = 0, sums_behind_them = 0;

    void note(const ritz_request &request) {
        const int job = request.job;
        steps = std::max(steps, double(request.step));
        if (job == RITZ_SUM) {
            ++sums;
            bytes += double(request.rows) * sizeof(double);
            sums_behind_them += last_job_ == RITZ_COARSE_A;
            return;
        }
        last_job_ = job;
        if (job == RITZ_APPLY_A || job == RITZ_APPLY_B)
            ++exchanges, vectors += double(request.columns);
        inverses += job == RITZ_SOLVE || job == RITZ_SOLVE_B || job == RITZ_PRECONDITION;
        coarse_products += job == RITZ_COARSE_A;
    }

private:
    int last_job_ = 0;
};

void measure(const Problem &problem, const std::string &options, bool prints) {
    Part part = own_part(problem);
    const bool lumped = options.starts_with("method=wave");  // which divides by B
    for (int i = 0; lumped && i < part.rows; ++i)
        for (auto k = std::size_t(part.matrices.starts[std::size_t(i)]);
             k < std::size_t(part.matrices.starts[std::size_t(i) + 1]); ++k)
            part.matrices.b[k] *= part.matrices.columns[k] == part.first + i ? 27.0 / 8 : 0;
    const Host host(std::move(part));
    const kit::Solver solver = host.start(lumped ? 0 : problem.nev, options);
    Traffic seen;
    while (const ritz_request *request = ritz_next(solver.get())) {
        seen.note(*request);
        ritz_pencil_answer(host.pencil.get(), solver.get(), request);
    }
    if (ritz_status(solver.get()) != RITZ_CONVERGED)
        throw std::runtime_error(ritz_message(solver.get()));
    if (!prints) return;
    const double steps = std::max(seen.steps, 1.0);
    std::printf("%-58s %6.0f %7.1f %8.1f %8.1f %8.1f %8.1f", options.c_str(), seen.steps,
                seen.sums / steps, seen.bytes / steps / 1024, seen.exchanges / steps,
                seen.vectors / steps, seen.inverses / steps);
    if (seen.coarse_products > 0)
        std::printf("  %.0f products with A_H, and %.0f sums behind them", seen.coarse_products,
                    seen.sums_behind_them);
    std::puts("");
}

void measure_all(bool prints) {
    const Problem problem = find_problem("brick/20", kScale, "");
    if (prints)
        std::printf("brick/20, n = %d\n%-58s %6s %7s %8s %8s %8s %8s\n", problem.rows(), "",
                    "steps", "sums", "KiB", "products", "vectors", "inverses");
    for (const char *options : {"method=lanczos", "method=lanczos matrix-free=on",
                                "method=arnoldi which=smallest-magnitude",
                                "method=cayley which=leftmost", "method=wave interval=0,125"})
        measure(problem, options, prints);
    for (const std::string method :
         {"lobpcg", "lobpcg agreement=always", "brqmin", "jd", "gcg", "pase decoupling=none",
          "pase decoupling=a", "pase decoupling=b", "pase decoupling=b-a"})
        measure(problem, "method=" + method + " preconditioner=multigrid", prints);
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
