// operations CASE SCALE: solves one case, and prints its rows, its seconds and its count of
// floating-point operations. The factors' part is that of the library's own assembly tree.
#include <cstdio>

#include "side.hpp"
#include "sparse/direct/frontal/tree.hpp"

namespace bench {
namespace {

struct FactorSize {
    double entries = 0, operations = 0;  // of one triangle
};

FactorSize size_of_factors(const Matrices &given) {
    namespace sparse = ritzpack::sparse;
    const auto rows = std::ssize(given.starts) - 1;
    const auto pattern = sparse::collect<float>(rows, rows, [&](auto add) {
        for (std::size_t i = 0, k = 0; i + 1 < given.starts.size(); ++i)
            for (; k < std::size_t(given.starts[i + 1]); ++k)
                add(sparse::Row(i), given.columns[k], 1);
    });
    const sparse::Sparsity terms[] = {sparse::Sparsity(pattern)};
    const auto starts = sparse::find_nodes(pattern);
    const sparse::Graph graph = sparse::graph_of(terms, starts);
    const auto ordering = sparse::nested_dissection(graph, double(rows) / graph.size());
    FactorSize size;
    for (const sparse::Front &front : sparse::assembly_tree(graph, starts, ordering, 1).fronts) {
        const double p = front.pivots, b = front.border;
        size.entries += p * (p / 2 + b);
        size.operations += p * (p * p / 3 + p * b + b * b);
    }
    return size;
}

// A cycle is as five products. A new vector meets the basis in two passes, and in lobpcg in eight.
double operations(const Problem &problem, const Result &result) {
    const Matrices matrices = problem.matrices();
    const bool cycles = result.remark.starts_with("lobpcg");
    const FactorSize factors = cycles ? FactorSize() : size_of_factors(matrices);
    const double product = 2 * double(matrices.columns.size());
    const double basis = 2.0 * problem.rows() * (cycles ? 8 * 3 : 2 * 2) * problem.nev;
    const double sides = problem.is_symmetric() || problem.is_complex() ? 1 : 2;
    const double real =
        double(result.factor.count) * sides * factors.operations +
        double(result.solve.count) * (basis + (cycles ? 5 * product : 4 * factors.entries)) +
        double(result.products.count) * product;
    return problem.is_complex() ? 4 * real : real;
}

}  // namespace
}  // namespace bench

int main(int argc, char **argv) try {
    if (argc != 3) throw std::runtime_error("give CASE SCALE");
    const std::string program = argv[0], folder = program.substr(0, program.rfind('/') + 1);
    const bench::Problem problem =
        bench::find_problem(argv[1], std::strtod(argv[2], nullptr), folder);
    const bench::Result result = bench::solve(problem, "");
    std::printf("%.4f %d %.4g %s\n", result.seconds, problem.rows(),
                bench::operations(problem, result), result.remark.c_str());
} catch (const std::exception &error) {
    std::fprintf(stderr, "%s: %s\n", argv[0], error.what());
    return 2;
}
