#include "stability.hpp"

#include <algorithm>
#include <cstdio>
#include <limits>
#include <stdexcept>

extern "C" void dggev_(const char *left, const char *right, const int *n, double *a, const int *lda,
                       double *b, const int *ldb, double *alpha_real, double *alpha_imag,
                       double *beta, double *vl, const int *ldvl, double *vr, const int *ldvr,
                       double *work, const int *lwork, int *info, std::size_t, std::size_t);

namespace kit {
namespace {

using Complex = std::complex<double>;

Square to_dense(const Sparse &matrix) {
    Square dense(matrix.rows());
    for (std::size_t i = 0; i < matrix.rows(); ++i)
        for (auto k = matrix.starts[i]; k < matrix.starts[i + 1]; ++k)
            dense(i, matrix.columns[k]) = matrix.values[k];
    return dense;
}

Values qz(Square a, Square b) {
    constexpr int kWorkPerRow = 128;  // enough for LAPACK's blocked QR
    const int n = static_cast<int>(a.order), one = 1, size = kWorkPerRow * n;
    std::vector<double> real(a.order), imag(a.order), beta(a.order), work(size);
    int info = 0;
    dggev_("N", "N", &n, a.entries.data(), &n, b.entries.data(), &n, real.data(), imag.data(),
           beta.data(), nullptr, &one, nullptr, &one, work.data(), &size, &info, 1, 1);
    if (info != 0) throw std::runtime_error("dggev failed with info = " + std::to_string(info));
    Values values(a.order, std::numeric_limits<double>::infinity());
    for (std::size_t i = 0; i < a.order; ++i)
        if (beta[i] != 0) values[i] = Complex(real[i], imag[i]) / beta[i];
    return values;
}

// The matrix times vector i, which for a conjugate pair's first value has its imaginary part next.
Values product(const Sparse &matrix, const Solver &solver, std::size_t i, bool is_pair) {
    const std::vector<double> real = multiply(matrix, vector_of(solver, i));
    Values result(real.begin(), real.end());
    if (!is_pair) return result;
    const std::vector<double> imag = multiply(matrix, vector_of(solver, i + 1));
    for (std::size_t k = 0; k < result.size(); ++k) result[k].imag(imag[k]);
    return result;
}

}  // namespace

Solver leftmost(const ElementPencil &problem, std::size_t nev, const Options &options,
                const Solver &last) {
    const Pencil pencil = make_pencil(to_matrix(problem.a), to_matrix(problem.b), options);
    Solver solver = make_solver(pencil, nev, options);
    for (std::size_t i = 0; last && i < pairs(last); ++i)
        ritz_start(solver.get(), 1, vector_of(last, i), static_cast<std::int64_t>(problem.a.order));
    answer_requests(pencil, solver);
    return solver;
}

Values list_unstable(const std::string &label, const ElementPencil &problem, Options options,
                     Checks &checks) {
    for (const char *name : {"which", "target", "method", "transform", "variant"})
        options.erase(name);
    options["box"] = "-inf,0,-inf,inf";
    const Solver solver = leftmost(problem, 0, options);
    print_result(pairs(solver) == 0 ? "No value is unstable" : label, solver);
    check_residuals(problem, solver, checks);
    return values_of(solver);
}

Values unstable_among(Values values) {
    std::erase_if(values, [](Complex z) { return z.real() > 0; });
    return values;
}

Values values_of(const Solver &solver) {
    Values values;
    for (std::int64_t i = 0; i < ritz_pairs(solver.get()); ++i)
        values.emplace_back(ritz_value(solver.get(), i), ritz_value_imag(solver.get(), i));
    return values;
}

void sort_leftmost(Values &values) {
    std::ranges::sort(values, {}, [](Complex z) { return z.real(); });
}

void print_result(const std::string &label, const Solver &solver) {
    std::printf("%s:", label.c_str());
    for (const Complex z : values_of(solver)) {
        if (z.imag() >= 0) std::printf("  %.6f", z.real());
        if (z.imag() > 0) std::printf("+-%.6fi", z.imag());
    }
    std::printf("  (%lld factorisations, %lld solves, %s)\n",
                static_cast<long long>(ritz_work(solver.get(), RITZ_FACTOR)),
                static_cast<long long>(ritz_work(solver.get(), RITZ_SOLVE)), completeness(solver));
}

double distance(const Values &values, const Values &reference) {
    // The two members of a conjugate pair may come in either order.
    const auto upper = [](Complex z) { return Complex(z.real(), std::abs(z.imag())); };
    double largest = values.empty() || values.size() > reference.size() ? HUGE_VAL : 0;
    for (std::size_t i = 0; i < std::min(values.size(), reference.size()); ++i)
        largest = worse(largest, std::abs(upper(values[i]) - upper(reference[i])));
    return largest;
}

void check_residuals(const ElementPencil &problem, const Solver &solver, Checks &checks) {
    // Rounding alone leaves about this much, since |A| is far above the leftmost values.
    constexpr double kAttainable = 1e-8;
    const Sparse a = assemble(problem.a), b = assemble(problem.b);
    const Values values = values_of(solver);
    double worst = 0;
    for (std::size_t i = 0; i < values.size(); ++i) {
        if (values[i].imag() < 0) continue;
        const bool is_pair = values[i].imag() > 0;
        const Values ax = product(a, solver, i, is_pair), bx = product(b, solver, i, is_pair);
        double residual = 0, size = 0;
        for (std::size_t k = 0; k < ax.size(); ++k) {
            residual += std::norm(ax[k] - values[i] * bx[k]);
            size += std::norm(bx[k]);
        }
        // A value may pass through zero, so it is measured against the flow's unit rate too.
        worst = worse(worst, std::sqrt(residual / size) / std::max(1.0, std::abs(values[i])));
    }
    checks.expect("residuals with the assembled matrices", worst, tolerance(solver) + kAttainable);
    check_claim(solver, checks);
}

Values dense_spectrum(const ElementPencil &problem) {
    const Sparse b = assemble(problem.b);
    Values values = qz(to_dense(assemble(problem.a)), to_dense(b));

    // Each pressure is an empty row of B and brings two infinite values. Rounding may leave them
    // finite, with either sign, but larger than all the true ones.
    std::size_t finite = b.rows();
    for (std::size_t i = 0; i < b.rows(); ++i)
        if (b.starts[i] == b.starts[i + 1]) finite -= 2;
    std::ranges::sort(values, {}, [](Complex z) { return std::abs(z); });
    values.resize(finite);
    sort_leftmost(values);
    return values;
}

double find_onset(const std::function<double(double)> &decay_rate, double first, double second) {
    constexpr double kTolerance = 1e-5;  // relative, and below the error of any mesh here
    constexpr int kMostSteps = 12;       // the rate is nearly linear, so three or four will do
    double first_rate = decay_rate(first);
    for (int steps = 0; steps < kMostSteps; ++steps) {
        const double rate = decay_rate(second);
        const double step = rate * (second - first) / (first_rate - rate);
        if (std::abs(step) <= kTolerance * std::abs(second)) return second;
        if (!std::isfinite(step)) break;
        first = second;
        first_rate = rate;
        second += step;
    }
    throw std::runtime_error("the secant method finds no onset near " + std::to_string(second));
}

std::vector<Field> mode_fields(const Space &space, const Solver &solver, const std::string &name,
                               std::size_t first, std::size_t count) {
    const auto part = [&](const std::string &suffix, std::size_t i) {
        return space.field(name + suffix, space.expand(vector_of(solver, i)), first, count);
    };
    if (ritz_value_imag(solver.get(), 0) == 0) return {part("", 0)};
    return {part("_real", 0), part("_imaginary", 1)};
}

void write_pencil(const std::string &prefix, const ElementPencil &problem) {
    write_matrix_market(prefix + "_A.mtx", assemble(problem.a));
    write_matrix_market(prefix + "_B.mtx", assemble(problem.b));
    std::printf("wrote %s_A.mtx and %s_B.mtx\n", prefix.c_str(), prefix.c_str());
}

}  // namespace kit
