// Spectra's side, for the problems that have products only. It has ncv = 2 nev + 1, and the same
// threaded product as the other sides.
#include <Spectra/SymEigsSolver.h>

#include "host.hpp"

namespace bench {
namespace {

struct Product {
    using Scalar = double;

    const ritz_matrix *a;
    Eigen::Index n;
    Cost *cost;

    Eigen::Index rows() const { return n; }
    Eigen::Index cols() const { return n; }
    void perform_op(const double *x, double *y) const {
        cost->add(1, [&] { ritz_matrix_multiply(a, 1, x, n, y, n); });
    }
};

}  // namespace

Result solve(const Problem &problem, const std::string & /*options*/) {
    constexpr int kRestarts = 100000;
    if (problem.elements) throw std::runtime_error("this side takes no pencil");
    const Host host(problem);
    const int nev = problem.skipped + problem.nev;
    Result result;
    const Clock clock;
    Product product{host.a, problem.rows(), &result.products};
    Spectra::SymEigsSolver<Product> solver(product, nev, 2 * nev + 1);
    solver.init();
    solver.compute(Spectra::SortRule::SmallestAlge, kRestarts, kTolerance);
    const auto vectors = std::make_shared<Eigen::MatrixXd>(solver.eigenvectors());
    result.seconds = clock.seconds();

    result.storage = vectors;
    const Eigen::VectorXd values = solver.eigenvalues();
    for (Eigen::Index i = 0; i < values.size(); ++i) {
        result.values.emplace_back(values[i]);
        result.vectors.push_back(vectors->col(i).data());
    }
    return result;
}

}  // namespace bench
