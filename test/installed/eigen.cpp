// A C++ host with Eigen's sparse matrices: a string of linear elements. It answers the requests
// with Eigen's own factors, and then hands the same arrays to the sparse host.
#include <ritzpack_sparse.h>

#include <Eigen/SparseCholesky>
#include <cstdio>
#include <ritzpack.hpp>

namespace {

using Sparse = Eigen::SparseMatrix<double, Eigen::RowMajor>;
constexpr int kRows = 1000, kWanted = 8;

Sparse tridiagonal(double diagonal, double beside) {
    Sparse matrix(kRows, kRows);
    for (int i = 0; i < kRows; ++i)
        for (int j = std::max(0, i - 1); j < std::min(kRows, i + 2); ++j)
            matrix.insert(i, j) = i == j ? diagonal : beside;
    matrix.makeCompressed();
    return matrix;
}

ritz::Solver<double> with_eigen(const Sparse &k, const Sparse &m) {
    using Stride = Eigen::OuterStride<>;
    ritz::Solver<double> solver(RITZ_HERMITIAN, kRows, kWanted);
    solver.offer(RITZ_APPLY_A | RITZ_APPLY_B | RITZ_FACTOR | RITZ_SOLVE);
    Eigen::SimplicialLDLT<Eigen::SparseMatrix<double>> factors;
    for (const auto &r : solver) {
        const Eigen::Map<const Eigen::MatrixXd, 0, Stride> x(r.x.data, r.x.rows, r.x.columns,
                                                             Stride(r.x.ld));
        Eigen::Map<Eigen::MatrixXd, 0, Stride> y(r.y.data, r.y.rows, r.y.columns, Stride(r.y.ld));
        if (r.job != RITZ_FACTOR) {
            if (r.job == RITZ_SOLVE)
                y = factors.solve(x);
            else
                y.noalias() = (r.job == RITZ_APPLY_A ? k : m) * x;
        } else if (factors.compute(k - r.shift.real() * m).info() == Eigen::Success) {
            solver.report_inertia((factors.vectorD().array() < 0).count());
        } else {
            solver.report_singular();
        }
    }
    return solver;
}

ritz::Solver<double> with_sparse_host(const Sparse &k, const Sparse &m) {
    const auto copy = [](const Sparse &matrix) {
        return std::unique_ptr<ritz_matrix, void (*)(ritz_matrix *)>(
            ritz_matrix_from_csr(RITZ_REAL64, kRows, matrix.outerIndexPtr(), matrix.innerIndexPtr(),
                                 matrix.valuePtr(), 0),
            ritz_matrix_destroy);
    };
    return ritz::Solver<double>(ritz_sparse_solve(copy(k).get(), copy(m).get(), kWanted, nullptr));
}

bool is_right(const ritz::Solver<double> &solver) {
    std::puts(solver.message());
    bool right = solver.status() == RITZ_CONVERGED && solver.completeness() == RITZ_PROVED;
    for (int i = 0; i < kWanted; ++i) {
        const double s = std::pow(std::sin((i + 1) * std::acos(0.0) / (kRows + 1)), 2);
        right = right && std::abs(solver.value(i) * (3 - 2 * s) / (2 * s) - 1) < 1e-9;
    }
    return right;
}

}  // namespace

int main() {
    const Sparse k = tridiagonal(2, -1), m = tridiagonal(4, 1);
    return is_right(with_eigen(k, m)) && is_right(with_sparse_host(k, m)) ? 0 : 1;
}
