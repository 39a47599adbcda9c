// SIDE CASE SCALE [OPTIONS]: solves one workload, checks the result, and prints a row of the table.
#include <algorithm>
#include <cstdio>
#include <stdexcept>

#include "workload.hpp"

namespace bench {
namespace {

// The largest |A x - lambda B x| / (|lambda| |B x|)
template <class T>
double worst_residual(const Workload<T> &load, const Pairs<T> &pairs) {
    const auto n = size_t(load.rows);
    std::vector<T> ax(2 * n), bx(2 * n);
    double worst = 0;
    for (size_t j = 0; j < pairs.values.size();) {
        const Number value = pairs.values[j];
        const size_t parts = value.imag() == 0 ? 1 : 2;
        const T *x = pairs.vectors + j * n;
        load.a(int(parts), x, load.rows, ax.data(), load.rows);
        if (load.b) load.b(int(parts), x, load.rows, bx.data(), load.rows);
        const auto entry = [&](const T *y, size_t i) {
            return Number(y[i], parts == 2 ? y[n + i] : 0);
        };
        double difference = 0, size = 0;
        for (size_t i = 0; i < n; ++i) {
            const Number term = value * entry(load.b ? bx.data() : x, i);
            difference += std::norm(entry(ax.data(), i) - term);
            size += std::norm(term);
        }
        if (const double own = std::sqrt(difference / size); !(own <= worst)) worst = own;
        j += parts;
    }
    return worst;
}

// False means that the values are wrong. A sequence is timed whole, and judged by its last problem.
template <class T>
bool run(const Workload<T> &load, const std::string &options) {
    constexpr double kSlack = 10;  // a peer's tolerance is of an estimate, and in its own norm
    Result result;
    Pairs<T> pairs;
    for (int problem = 0; problem < load.problems; ++problem) {
        load.pose(problem);
        const Clock clock;
        pairs = solve(load, std::move(pairs), options, result);
        result.seconds += clock.seconds();
    }
    if (std::ssize(pairs.values) < load.nev)
        throw std::runtime_error("only " + std::to_string(pairs.values.size()) +
                                 " pairs converged");
    Verdict verdict{load.rows, peak_mebibytes(), {}, worst_residual(load, pairs), false};

    std::vector<Number> own = pairs.values;
    std::ranges::sort(own, {}, [](Number value) { return std::pair(value.real(), value.imag()); });
    const std::vector<Number> other = other_side(own);
    if (!other.empty()) verdict.error = other.size() == own.size() ? 0 : HUGE_VAL;
    for (size_t i = 0; i < std::min(own.size(), other.size()); ++i)
        verdict.error = std::max(verdict.error.value_or(0), std::abs(own[i] / other[i] - 1.0));
    verdict.right = verdict.error.value_or(0) <= kSlack * load.tol &&
                    (load.b || verdict.residual <= kSlack * load.tol);
    print_row(result, verdict);
    return verdict.right;
}

bool run_case(const std::string &name, double scale, const std::string &options) {
    constexpr int kMostPairs = 100;
    const size_t slash = std::min(name.find('/'), name.size() - 1);
    const std::string family = name.substr(0, slash);
    const int nev = int(std::strtol(&name[slash + 1], nullptr, 10));
    if (nev < 1 || nev > kMostPairs || !(scale > 0 && scale <= 3))
        throw std::runtime_error(
            "write the case as NAME/PAIRS, with 1 to 100 pairs, and a scale up to 3");
    if (family == "chain") return run(spin_chain(nev, scale), options);
    if (family == "kernel") return run(gaussian_kernel(nev, scale), options);
    if (family == "graph") return run(power_law_graph(nev, scale), options);
    if (family == "stepper") return run(time_stepper(nev, scale), options);
    if (family == "loop") return run(self_consistent_loop(nev, scale), options);
    if (family == "skyline") return run(skyline_membrane(nev, scale), options);
    throw std::runtime_error("there is no workload '" + family + "'; see tools/bench/bench.mk");
}

}  // namespace
}  // namespace bench

int main(int argc, char **argv) try {
    if (argc < 3 || argc > 4) throw std::runtime_error("give CASE SCALE [OPTIONS]");
    return bench::run_case(argv[1], std::strtod(argv[2], nullptr), argc > 3 ? argv[3] : "") ? 0 : 1;
} catch (const std::exception &error) {
    std::fprintf(stderr, "%s: %s\n", argv[0], error.what());
    return 2;
}
