// SIDE CASE SCALE [OPTIONS]: solves one case, checks the result, and prints a row of the table.
#include "side.hpp"

#include <algorithm>
#include <cstdio>
#include <optional>
#include <stdexcept>

namespace bench {
namespace {

// Each value must be near an exact one. Its modulus must also be that of the exact value of the
// same rank, which exposes a missed copy. There is no error without values to compare with.
std::optional<double> value_error(const Problem &problem, std::vector<Number> found) {
    const auto nev = std::size_t(problem.nev);
    if (found.size() < nev)
        throw std::runtime_error("only " + std::to_string(found.size()) + " pairs converged");
    std::sort(found.begin(), found.end(),
              [](Number left, Number right) { return std::norm(left) < std::norm(right); });
    std::vector<Number> exact =
        problem.has_closed_form() ? problem.eigenvalues() : other_side(found);
    if (exact.empty()) return std::nullopt;
    if (problem.skipped > 0) {  // a peer finds the lower values too
        const bool all = found.size() >= nev + std::size_t(problem.skipped);
        if (all) found.erase(found.begin(), found.begin() + problem.skipped);
        if (!all && found.size() > nev) return HUGE_VAL;
        exact.erase(exact.begin(), exact.begin() + problem.skipped);
    }
    double worst = 0;
    for (std::size_t i = 0; i < nev; ++i) {
        double nearest = HUGE_VAL;
        for (std::size_t j = 0; j < std::min(2 * nev, exact.size()); ++j)
            nearest = std::min(nearest, std::abs(found[i] - exact[j]));
        const double by_rank = std::abs(std::abs(found[i]) - std::abs(exact[i]));
        worst = std::max(worst, std::max(nearest, by_rank) / std::abs(exact[i]));
    }
    return worst;
}

// |A x - lambda B x| / (|lambda| |B x|), where with dashpots -(C + lambda M) stands for B
double residual(const Matrices &matrices, Number value, const double *real, const double *imag) {
    const bool complex = !matrices.imaginary.empty();
    const auto x = [&](std::size_t i) {
        return complex ? Number(real[2 * i], real[2 * i + 1]) : Number(real[i], imag ? imag[i] : 0);
    };
    double difference = 0, size = 0;
    for (std::size_t i = 0, k = 0; i + 1 < matrices.starts.size(); ++i) {
        Number ax = 0, bx = matrices.b.empty() ? x(i) : 0;
        for (; k < std::size_t(matrices.starts[i + 1]); ++k) {
            const Number entry = x(std::size_t(matrices.columns[k]));
            ax += Number(matrices.a[k], complex ? matrices.imaginary[k] : 0) * entry;
            if (!matrices.b.empty()) bx += matrices.b[k] * entry;
        }
        if (!matrices.dashpots.empty()) bx = -(matrices.dashpots[i] * x(i) + value * bx);
        difference += std::norm(ax - value * bx);
        size += std::norm(value * bx);
    }
    return std::sqrt(difference / size);
}

double worst_residual(const Problem &problem, const Result &result) {
    const Matrices matrices = problem.matrices();
    double worst = 0;
    for (std::size_t i = 0; i < result.values.size(); ++i) {
        const Number value = result.values[i];
        const double *real = result.vectors.at(i);
        const double *imag = value.imag() == 0 ? nullptr : result.vectors.at(++i);
        const double own = residual(matrices, value, real, imag);
        if (!(own <= worst)) worst = own;
        if (std::isnan(own)) break;
    }
    return worst;
}

// False means that the values are wrong.
bool run(const Problem &problem, const std::string &options) {
    constexpr double kWrong = 100 * kTolerance;  // leaves room for the values' condition numbers
    constexpr double kNoEigenpair = 1e-5;  // rounding alone leaves the sheet's residuals near 1e-7
    const Result result = solve(problem, options);
    const double memory = peak_mebibytes(), residual = worst_residual(problem, result);
    const std::optional<double> error = value_error(problem, result.values);
    const bool right =
        error.value_or(0) <= kWrong && (problem.has_closed_form() || residual <= kNoEigenpair);
    print_row(result, {problem.rows(), memory, error, residual, right});
    return right;
}

}  // namespace
}  // namespace bench

int main(int argc, char **argv) try {
    if (argc < 3 || argc > 4) throw std::runtime_error("give CASE SCALE [OPTIONS]");
    const std::string program = argv[0], folder = program.substr(0, program.rfind('/') + 1);
    const bench::Problem problem =
        bench::find_problem(argv[1], std::strtod(argv[2], nullptr), folder);
    return bench::run(problem, argc > 3 ? argv[3] : "") ? 0 : 1;
} catch (const std::exception &error) {
    std::fprintf(stderr, "%s: %s\n", argv[0], error.what());
    return 2;
}
