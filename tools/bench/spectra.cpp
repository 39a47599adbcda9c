// Spectra's side. It has ncv = 2 nev + 1, and the same threaded product as the other sides. For a
// pencil it has shift-invert at 0 on MUMPS, or with the option "eigen-factors" on Eigen's LDL^T.
#include <Spectra/SymEigsSolver.h>
#include <Spectra/SymGEigsShiftSolver.h>

#include <Eigen/SparseCholesky>
#include <functional>

#include "host.hpp"

namespace bench {
namespace {

struct Operator {
    using Scalar = double;

    Eigen::Index n;
    Cost *cost;
    std::function<void(const double *, double *)> apply;

    Eigen::Index rows() const { return n; }
    Eigen::Index cols() const { return n; }
    void set_shift(double /*zero*/) {}
    void perform_op(const double *x, double *y) const {
        cost->add(1, [&] { apply(x, y); });
    }
};

template <class Solver>
void run(Solver &&solver, Spectra::SortRule rule, Result &result) {
    constexpr int kRestarts = 100000;
    solver.init();
    solver.compute(rule, kRestarts, kTolerance);
    const auto vectors = std::make_shared<Eigen::MatrixXd>(solver.eigenvectors());
    result.storage = vectors;
    const Eigen::VectorXd values = solver.eigenvalues();
    for (Eigen::Index i = 0; i < values.size(); ++i) {
        result.values.emplace_back(values[i]);
        result.vectors.push_back(vectors->col(i).data());
    }
}

using Sparse = Eigen::SparseMatrix<double>;

Sparse stiffness(const Problem &problem) {
    const Matrices matrices = problem.matrices();
    return Eigen::Map<const Sparse>(problem.rows(), problem.rows(), std::ssize(matrices.a),
                                    matrices.starts.data(), matrices.columns.data(),
                                    matrices.a.data());
}

}  // namespace

Result solve(const Problem &problem, const std::string &options) {
    if (!problem.is_symmetric()) throw std::runtime_error("this side needs a symmetric problem");
    const Host host(problem);
    const bool by_eigen = options.find("eigen-factors") != std::string::npos;
    const Sparse a = by_eigen ? stiffness(problem) : Sparse();
    host.require(ritz_pencil_set_text(host.pencil, "pivoting", "always"));
    const int n = problem.rows(), nev = problem.skipped + problem.nev;

    Result result;
    const Clock clock;
    Operator product{n, &result.products, [&](const double *x, double *y) {
                         ritz_matrix_multiply(host.b ? host.b : host.a, 1, x, n, y, n);
                     }};
    if (host.b) {
        Eigen::SimplicialLDLT<Sparse> factors;
        result.factor.add(1, [&] {
            if (by_eigen) factors.compute(a);
            if (!by_eigen) host.require(ritz_pencil_factor(host.pencil, 0, 0, nullptr));
        });
        Operator inverse{n, &result.solve, [&](const double *x, double *y) {
                             if (!by_eigen)
                                 return host.require(ritz_pencil_solve(host.pencil, 1, x, n, y, n));
                             Eigen::VectorXd::Map(y, n) = factors.solve(Eigen::VectorXd::Map(x, n));
                         }};
        using Solver =
            Spectra::SymGEigsShiftSolver<Operator, Operator, Spectra::GEigsMode::ShiftInvert>;
        run(Solver(inverse, product, nev, 2 * nev + 1, 0), Spectra::SortRule::LargestMagn, result);
    } else {
        run(Spectra::SymEigsSolver<Operator>(product, nev, 2 * nev + 1),
            Spectra::SortRule::SmallestAlge, result);
    }
    result.seconds = clock.seconds();
    return result;
}

}  // namespace bench
