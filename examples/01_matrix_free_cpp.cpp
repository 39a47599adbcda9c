// The smallest loop: the host only multiplies by A.
// A is tridiagonal, a discrete harmonic oscillator, and its eigenvalues are 1, 3, 5, ...
#include <cmath>
#include <cstdio>
#include <ritzpack.hpp>

constexpr int kRows = 1000, kWanted = 5;

static void multiply(ritz::Span<const double> x, ritz::Span<double> y) {
    const auto coupling = [](int i) { return -std::sqrt(i * (kRows - i)); };
    for (int i = 0; i < kRows; ++i) {
        y[i] = kRows * x[i];
        if (i > 0) y[i] += coupling(i) * x[i - 1];
        if (i + 1 < kRows) y[i] += coupling(i + 1) * x[i + 1];
    }
}

int main() {
    ritz::Solver<double> solver(RITZ_HERMITIAN, kRows, kWanted);
    solver.offer(RITZ_APPLY_A).set("which", "smallest");

    for (const auto &request : solver)
        for (int j = 0; j < request.x.columns; ++j)
            multiply(request.x.column(j), request.y.column(j));

    std::printf("%s: %s\n", solver.method(), solver.message());
    bool right = solver.status() == RITZ_CONVERGED && solver.pairs() == kWanted;
    for (int i = 0; i < solver.pairs(); ++i) {
        std::printf("%16.12f  residual %.1e\n", solver.value(i), solver.residual(i));
        right = right && std::abs(solver.value(i) - (2 * i + 1)) < 1e-9;
    }
    return right ? 0 : 1;
}
