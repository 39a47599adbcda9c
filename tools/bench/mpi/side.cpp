// SIDE CASE SCALE OPTIONS: solves one case on all processes, checks it, and prints a row of the
// table.
#include "side.hpp"

#include <sys/resource.h>

#include <algorithm>
#include <cstdio>
#include <stdexcept>

namespace bench {
namespace {

double over_all(MPI_Op operation, double own) {
    MPI_Allreduce(MPI_IN_PLACE, &own, 1, MPI_DOUBLE, operation, MPI_COMM_WORLD);
    return own;
}

// By rank, which exposes a missed copy
double value_error(const Problem &problem, std::vector<Number> found) {
    if (std::ssize(found) < problem.nev)
        throw std::runtime_error("only " + std::to_string(found.size()) + " pairs converged");
    std::ranges::sort(found, {}, [](Number value) { return value.real(); });
    const std::vector<Number> exact = problem.eigenvalues();
    double worst = 0;
    for (std::size_t i = 0; i < std::size_t(problem.nev); ++i)
        if (const double error = std::abs(found[i] / exact[i] - 1.0); !(error <= worst))
            worst = std::isnan(error) ? HUGE_VAL : error;
    return worst;
}

// The largest |A x - lambda B x| / (|lambda| |B x|)
double worst_residual(const Problem &problem, const Result &result) {
    const auto [first, rows, matrices] = own_part(problem);
    double worst = 0;
    for (std::size_t j = 0; j < result.values.size(); ++j) {
        std::vector<double> x(std::size_t(problem.rows()));
        std::copy_n(result.vectors.at(j), rows, x.begin() + first);
        MPI_Allreduce(MPI_IN_PLACE, x.data(), problem.rows(), MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
        double difference = 0, size = 0;
        for (std::size_t i = 0, k = 0; i < std::size_t(rows); ++i) {
            double ax = 0, bx = 0;
            for (; k < std::size_t(matrices.starts[i + 1]); ++k) {
                ax += matrices.a[k] * x[std::size_t(matrices.columns[k])];
                bx += matrices.b[k] * x[std::size_t(matrices.columns[k])] * result.values[j].real();
            }
            difference += (ax - bx) * (ax - bx);
            size += bx * bx;
        }
        difference = over_all(MPI_SUM, difference);
        const double own = std::sqrt(difference / over_all(MPI_SUM, size));
        worst = std::isnan(own) ? HUGE_VAL : std::max(worst, own);
    }
    return worst;
}

// False means that the pairs are wrong. The parts of the time are those of the first process.
bool run(const Problem &problem, const std::string &options) {
    constexpr double kWrong = 100 * kTolerance, kNoEigenpair = 1e-5;
    const Result result = solve(problem, own_part(problem), options);
    rusage usage{};
    getrusage(RUSAGE_SELF, &usage);
    const double memory = over_all(MPI_MAX, double(usage.ru_maxrss) / 1024);
    const double seconds = over_all(MPI_MAX, result.seconds);
    const double error = value_error(problem, result.values);
    const double residual = worst_residual(problem, result);
    const bool right = error <= kWrong && residual <= kNoEigenpair;
    if (int rank = 0; MPI_Comm_rank(MPI_COMM_WORLD, &rank), rank > 0) return right;
    std::printf("%8.2f %6.0f %8.1e %8.1e", seconds, memory, error, residual);
    double itself = seconds;
    for (const Cost &cost : {result.factor, result.solve, result.products}) {
        std::printf(" %7.2f %-7s", cost.seconds, ('(' + std::to_string(cost.count) + ')').c_str());
        itself -= cost.seconds;
    }
    std::printf(" %7.2f  %s%s\n", itself, result.remark.c_str(), right ? "" : " WRONG PAIRS");
    return right;
}

}  // namespace
}  // namespace bench

int main(int argc, char **argv) {
    int level = 0, status = 2;
    MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &level);
    try {
        if (argc != 4) throw std::runtime_error("give CASE SCALE OPTIONS");
        status =
            !bench::run(bench::find_problem(argv[1], std::strtod(argv[2], nullptr), ""), argv[3]);
    } catch (const std::exception &error) {
        std::fprintf(stderr, "%s: %s\n", argv[0], error.what());
    }
    MPI_Finalize();
    return status;
}
