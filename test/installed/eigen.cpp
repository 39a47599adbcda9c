// A C++ host with Eigen's sparse matrices: a string of linear elements. It answers the requests
// with Eigen's own factors, and then makes each of the header's short calls.
#include <Eigen/SparseCholesky>
#include <cstdio>
#include <ritzpack_eigen.hpp>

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
    ritz::Solver<double> solver(RITZ_HERMITIAN, kRows, kWanted);
    solver.offer(RITZ_APPLY_A | RITZ_APPLY_B | RITZ_FACTOR | RITZ_SOLVE);
    Eigen::SimplicialLDLT<Eigen::SparseMatrix<double>> factors;
    for (const auto &r : solver) {
        const ritz::ConstMap<double> x = ritz::map(r.x);
        ritz::Map<double> y = ritz::map(r.y);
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

// Eigenvalue i of the second difference, over 4
double wave(int i, int n = kRows) {
    return std::pow(std::sin((i + 1) * std::acos(0.0) / (n + 1)), 2);
}
double mode(int i) { return 2 * wave(i) / (3 - 2 * wave(i)); }

int failures = 0;
void check(bool holds, const char *what) {
    if (!holds) std::printf("failed: %s\n", what);
    failures += !holds;
}
bool near(std::complex<double> x, std::complex<double> y) { return std::abs(x / y - 1.0) < 1e-9; }

void hermitian_problems() {
    const Sparse k = tridiagonal(2, -1), m = tridiagonal(4, 1);
    const ritz::Solver<double> own = with_eigen(k, m);
    check(own.completeness() == RITZ_PROVED && near(own.value(7), mode(7)), "Eigen's factors");
    const auto modes = ritz::eigsh(k, Eigen::SparseMatrix<double>(m), kWanted);
    check(modes && near(modes.values[7], mode(7)), "a pencil by rows and by columns");
    check((k * modes.vectors - m * modes.vectors * modes.values.asDiagonal()).norm() < 1e-11,
          "its vectors");
    const auto top = ritz::eigsh<double>(
        kRows, [&](const ritz::ConstMap<double> &x, ritz::Map<double> &y) { y.noalias() = k * x; },
        2, "which=largest");
    check(top && near(top.values[1], 4 * wave(kRows - 2)), "a callable");
    const auto refused = ritz::eigsh(k, 2, "which=best");
    check(!refused && refused.message.find("which") != std::string::npos, "a bad option");
}

// The difference of a matrix's two sides has the eigenvalues 2 i cos(k pi / (n + 1)).
void general_problems() {
    const Sparse upper = tridiagonal(0, 1).triangularView<Eigen::Upper>();
    const Eigen::SparseMatrix<double> a = upper - Sparse(upper.transpose());
    const std::complex<double> top(0, 2 - 4 * wave(0));
    const auto pairs = ritz::eigs(a, 0, "disc=0,2,2e-5");
    check(pairs && pairs.values.size() == 1 && near(pairs.values[0], top), "half of a pair");
    check((a * pairs.vectors - top * pairs.vectors).norm() < 1e-9, "its vector");
}

void singular_values() {
    const Sparse lower = tridiagonal(1, -1).triangularView<Eigen::Lower>();
    const Eigen::SparseMatrix<double> a = lower.leftCols(kRows - 1);
    const auto least = ritz::svds(a, 2, "which=smallest");
    check(least && near(least.values[1], 2 * std::sqrt(wave(1, kRows - 1))), "a rectangle");
    check((a * least.vectors - least.left_vectors * least.values.asDiagonal()).norm() < 1e-11,
          "its vectors");
    const auto most = ritz::svds<double>(
        kRows, kRows - 1, [&](const ritz::ConstMap<double> &x, ritz::Map<double> &y) { y = a * x; },
        [&](const ritz::ConstMap<double> &x, ritz::Map<double> &y) { y = a.transpose() * x; }, 1);
    check(most && near(most.values[0], 2 * std::sqrt(wave(kRows - 2, kRows - 1))), "two callables");
}

}  // namespace

int main() {
    hermitian_problems();
    general_problems();
    singular_values();
    return failures;
}
