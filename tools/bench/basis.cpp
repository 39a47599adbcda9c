// basis CASE SCALE polynomial|linearised: the memory that the solver itself takes for a damped
// structure, by TOAR or by Arnoldi on the first-order form. Both have the same factors, of order n.
#include <malloc.h>

#include <algorithm>
#include <cstdio>
#include <fstream>
#include <utility>

#include "host.hpp"

namespace bench {
namespace {

double mebibytes(const std::string &field) {
    std::ifstream status("/proc/self/status");
    double kibibytes = 0;
    for (std::string word; status >> word && word != field;) {
    }
    status >> kibibytes;
    return kibibytes / 1024;
}

// A = [0 I; -K -C] and B = [I 0; 0 M], at the shift 0. `work` has the rows of K.
void answer_linearised(const Host &host, const ritz_request &request, std::vector<double> &work) {
    const std::int64_t n = request.rows / 2;
    for (std::int64_t j = 0; j < request.columns; ++j) {
        const double *x = static_cast<const double *>(request.x) + j * request.ldx;
        double *y = static_cast<double *>(request.y) + j * request.ldy;
        const auto minus_sum = [](double p, double q) { return -(p + q); };
        if (request.job == RITZ_APPLY_B) {
            std::copy_n(x, n, y);
            ritz_matrix_multiply(host.b, 1, x + n, n, y + n, n);
        } else if (request.job == RITZ_APPLY_A) {
            std::copy_n(x + n, n, y);
            ritz_matrix_multiply(host.a, 1, x, n, y + n, n);
            ritz_matrix_multiply(host.c, 1, x + n, n, work.data(), n);
            std::transform(y + n, y + 2 * n, work.begin(), y + n, minus_sum);
        } else {
            std::copy_n(x, n, y + n);
            ritz_matrix_multiply(host.c, 1, x, n, y, n);
            std::transform(y, y + n, x + n, y, minus_sum);
        }
    }
    if (request.job == RITZ_SOLVE)
        host.require(ritz_pencil_solve(host.pencil, request.columns, request.y, request.ldy,
                                       request.y, request.ldy));
}

ritz_solver *linearised_solver(const Problem &problem, const ritz_solver *model) {
    ritz_solver *solver =
        ritz_create(RITZ_REAL64, RITZ_GENERAL, std::int64_t(2) * problem.rows(), problem.nev);
    ritz_offer(solver, RITZ_APPLY_A | RITZ_APPLY_B | RITZ_SOLVE);
    ritz_set_text(solver, "shift", "0");
    ritz_set_text(solver, "which", "smallest-magnitude");
    for (const char *name : {"product-cost", "block-gain"})
        ritz_set_text(solver, name, ritz_get_text(model, name));
    return solver;
}

void measure(const Problem &problem, const std::string &form) {
    const Host host(problem);
    if (!host.c) throw std::runtime_error("the case has no damping");
    ritz_solver *solver = ritz_pencil_solver(host.pencil, problem.nev);
    const bool is_linearised = form == "linearised";
    if (is_linearised) ritz_destroy(std::exchange(solver, linearised_solver(problem, solver)));
    ritz_set_real(solver, "tol", kTolerance);
    host.require(ritz_pencil_factor(host.pencil, 0, 0, nullptr));
    std::vector<double> work(static_cast<std::size_t>(problem.rows()));
    malloc_trim(0);
    std::ofstream("/proc/self/clear_refs") << "5";  // the peak begins anew

    const double before = mebibytes("VmRSS:");
    double search =
        0;  // the peak until the pairs are tested, which is the basis and its work space
    while (const ritz_request *request = ritz_next(solver)) {
        if (request->job == RITZ_SOLVE && request->converged == 0)
            search = mebibytes("VmHWM:") - before;
        if (is_linearised) answer_linearised(host, *request, work);
        if (!is_linearised) ritz_pencil_answer(host.pencil, solver, request);
    }
    const double peak = mebibytes("VmHWM:") - before;
    if (ritz_status(solver) != RITZ_CONVERGED) throw std::runtime_error(ritz_message(solver));
    const double vector = sizeof(double) * double(problem.rows()) / 0x1p20;
    std::printf("%-10s %3.0f vectors of n = %d in the search, %3.0f at the peak; %lld solves; %s\n",
                form.c_str(), search / vector, problem.rows(), peak / vector,
                static_cast<long long>(ritz_work(solver, RITZ_SOLVE)), ritz_message(solver));
    ritz_destroy(solver);
}

}  // namespace
}  // namespace bench

int main(int argc, char **argv) try {
    if (argc != 4) throw std::runtime_error("give CASE SCALE, and polynomial or linearised");
    bench::measure(bench::find_problem(argv[1], std::strtod(argv[2], nullptr), ""), argv[3]);
    return 0;
} catch (const std::exception &error) {
    std::fprintf(stderr, "%s: %s\n", argv[0], error.what());
    return 2;
}
