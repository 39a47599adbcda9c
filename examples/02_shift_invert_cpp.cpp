// Shift-invert, with the host's own direct solver: here MUMPS. The solver chooses the shifts. The
// host reports the inertia of each factorisation, and that proves that no value was missed.
//
// The problem is a taut string of linear elements, K x = lambda M x, and the wanted values lie
// inside the spectrum, around a target.
#include <dmumps_c.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdio>
#include <ritzpack.hpp>

namespace {

constexpr int kRows = 500, kWanted = 5;
constexpr double h = 1.0 / (kRows + 1);

struct Tridiagonal {
    double diagonal, beside;

    void multiply(ritz::Block<const double> x, ritz::Block<double> y) const {
        for (int j = 0; j < x.columns; ++j)
            for (int i = 0; i < kRows; ++i)
                y(i, j) = diagonal * x(i, j) +
                          beside * ((i > 0 ? x(i - 1, j) : 0) + (i + 1 < kRows ? x(i + 1, j) : 0));
    }
};

// MUMPS's guide counts from 1, so ICNTL(k) is icntl[k - 1]. Negative results are its errors.
class Mumps {
public:
    static constexpr int kSingular = -10;

    Mumps() {
        mumps_.sym = 2;  // symmetric and indefinite, as a shifted matrix is
        mumps_.par = 1;
        mumps_.comm_fortran = -987654;
        run(kOpen);
        std::fill_n(mumps_.icntl, 3, -1);     // print nothing
        for (int k = 0; k < kEntries; ++k) {  // the lower triangle: (1, 1), (2, 1), (2, 2), ...
            rows_[k] = (k + 1) / 2 + 1;
            columns_[k] = k / 2 + 1;
        }
        mumps_.n = kRows;
        mumps_.nnz = kEntries;
        mumps_.irn = rows_;
        mumps_.jcn = columns_;
        mumps_.a = values_;
    }
    Mumps(const Mumps &) = delete;
    Mumps &operator=(const Mumps &) = delete;
    ~Mumps() { run(kClose); }

    // Gives the number of negative pivots.
    int factor(Tridiagonal a) {
        for (int k = 0; k < kEntries; ++k) values_[k] = k % 2 == 0 ? a.diagonal : a.beside;
        int error = run(kAnalyseAndFactor);
        // Pivoting at an interior shift often outgrows the workspace that MUMPS estimated.
        while ((error == kShortOfIntegers || error == kShortOfReals) && mumps_.icntl[13] < 10000) {
            mumps_.icntl[13] *= 2;
            error = run(kAnalyseAndFactor);
        }
        return error < 0 ? error : mumps_.infog[11];
    }

    // The whole block goes in one call, which reads the factors once.
    int solve(ritz::Block<const double> x, ritz::Block<double> y) {
        for (int j = 0; j < x.columns; ++j) std::copy_n(&x(0, j), kRows, &y(0, j));
        mumps_.rhs = y.data;
        mumps_.nrhs = static_cast<MUMPS_INT>(y.columns);
        mumps_.lrhs = static_cast<MUMPS_INT>(y.ld);
        return run(kSolve);
    }

private:
    static constexpr int kOpen = -1, kClose = -2, kSolve = 3, kAnalyseAndFactor = 4;
    static constexpr int kShortOfIntegers = -8, kShortOfReals = -9;
    static constexpr int kEntries = 2 * kRows - 1;

    int run(int job) {
        mumps_.job = job;
        dmumps_c(&mumps_);
        return mumps_.infog[0];
    }

    DMUMPS_STRUC_C mumps_{};
    MUMPS_INT rows_[kEntries], columns_[kEntries];
    double values_[kEntries];
};

void report(ritz::Solver<double> &solver, double shift, int negative) {
    if (negative == Mumps::kSingular) return solver.report_singular();
    if (negative < 0) return solver.report_failure(RITZ_HOST_FAILED, "MUMPS could not factor");
    solver.report_inertia(negative);
    std::printf("%d values lie below %g\n", negative, shift);
}

double exact(int mode) {
    const double c = std::cos(mode * std::acos(-1.0) * h);
    return 6 / (h * h) * (1 - c) / (2 + c);
}

}  // namespace

int main() {
    const Tridiagonal k{2 / h, -1 / h}, m{4 * h / 6, h / 6};
    const std::array<int, kWanted> nearest_modes{32, 31, 33, 30, 34};
    Mumps mumps;

    ritz::Solver<double> solver(RITZ_HERMITIAN, kRows, kWanted);
    solver.offer(RITZ_APPLY_A | RITZ_APPLY_B | RITZ_FACTOR | RITZ_SOLVE);
    solver.set("which", "nearest").set("target", 1e4);

    for (const auto &request : solver) {
        const double shift = request.shift.real();
        switch (request.job) {
        case RITZ_APPLY_A: k.multiply(request.x, request.y); break;
        case RITZ_APPLY_B: m.multiply(request.x, request.y); break;
        case RITZ_FACTOR:
            report(solver, shift,
                   mumps.factor({k.diagonal - shift * m.diagonal, k.beside - shift * m.beside}));
            break;
        case RITZ_SOLVE:
            if (mumps.solve(request.x, request.y) < 0)
                solver.report_failure(RITZ_HOST_FAILED, "MUMPS could not solve");
            break;
        }
    }

    std::puts(solver.message());
    bool right = solver.status() == RITZ_CONVERGED && solver.completeness() == RITZ_PROVED;
    for (int i = 0; i < kWanted; ++i) {
        const double wanted = exact(nearest_modes[i]);
        std::printf("%18.10f  exact %18.10f\n", solver.value(i), wanted);
        right = right && std::abs(solver.value(i) - wanted) < 1e-9 * wanted;
    }
    return right ? 0 : 1;
}
