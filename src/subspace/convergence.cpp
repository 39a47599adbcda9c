// A pair has converged if |A x - value B x| <= tol |value| |B x|, or if that residual is as small
// as the rounding in its terms. Those are measured as A z and B z, where z is x with random signs:
// so the rows count as much as x lives on them, and a penalty row counts for nothing.
#include "subspace/convergence.hpp"

#include "dense/tall.hpp"
#include "subspace/orthonormalize.hpp"

namespace ritzpack {
namespace {

constexpr double kFirstSlack = 30;       // what a backward stable solve leaves, in epsilons
constexpr double kLastSlack = 1000;      // and what thousands of restarts do
constexpr double kLeastAccuracy = 1e-3;  // a residual above this is no answer, whatever the norm

template <Scalar T>
bool opens_pair(const List<Complex> &values, Index j) {
    return !kIsComplex<T> && j + 1 < values.size() && values[j].imag() != 0 &&
           values[j + 1] == std::conj(values[j]);
}

// The lengths of columns, from their squares. The two of a conjugate pair share one.
template <Scalar T>
List<double> roots(const List<Complex> &squares, const List<Complex> &values) {
    List<double> norms;
    for (Complex square : squares) norms.push_back(std::sqrt(square.real()));
    for (Index j = 0; j < norms.size(); ++j) {
        if (!opens_pair<T>(values, j)) continue;
        norms[j] = norms[j + 1] = std::hypot(norms[j], norms[j + 1]);
        ++j;
    }
    return norms;
}

// Reduced integration leaves motions with neither stiffness nor mass, but for the last digits of
// the matrices. Their quotient is arbitrary, and if negative it would pass for the lowest mode.
// The arguments are the sizes of the terms in x^H A x = value and in x^H B x = 1.
template <Scalar T>
bool is_noise(const Problem<T> &problem, double value, double energy_terms, double mass_terms) {
    const double last_digit = std::max(1e-13, kEpsilon<T>);
    return problem.metric() == Metric::kB && value < 0 && -value <= last_digit * energy_terms &&
           kPrintedDigits * mass_terms >= 1;
}

template <Scalar T>
Task<> judge_rounding(Problem<T> &problem, View<T> x, View<T> z, View<T> y, Effort effort,
                      const List<Complex> &values, const List<double> &masses, Verdict *verdicts) {
    Host<T> &host = problem.host;
    host.randomize(z);
    for (Index j = 0; j < x.cols; ++j)
        for (Index i = 0; i < x.rows; ++i) z(i, j) = std::real(z(i, j)) < 0 ? -x(i, j) : x(i, j);
    co_await host.apply_a(z, y);
    host.amplify(y, 1);
    const List<double> a_terms = co_await lengths(host, y, values);
    co_await host.apply_b(z, y);
    host.amplify(y, 1);
    const List<double> b_terms = co_await lengths(host, y, values);
    host.stretch(z, -1);
    const List<double> sizes = co_await lengths(host, z, values);

    const double slack = (effort == Effort::kFirstTry ? kFirstSlack : kLastSlack) * kEpsilon<T>;
    for (Index j = 0; j < x.cols; ++j) {
        Pair &pair = verdicts[j].pair;
        if (verdicts[j].converged || !(masses[j] > 0)) continue;
        const double modulus = std::abs(pair.value);
        const double norm = pair.error * masses[j];
        // The units of a non-Hermitian pencil's unknowns may be any, so B measures x there.
        const double size =
            problem.settings.hermitian ? sizes[j] : std::min(sizes[j], b_terms[j] / problem.b.hard);
        const double terms = a_terms[j] + modulus * b_terms[j] + problem.a.soft * size;
        const bool normwise =
            effort == Effort::kNormwise && norm <= kLeastAccuracy * modulus * masses[j];
        if (is_noise(problem, pair.value.real(), a_terms[j] * sizes[j], b_terms[j] * sizes[j]))
            problem.noise_below = std::max(problem.noise_below, pair.value.real() / 10);
        if (!(norm <= slack * (terms + (normwise ? problem.a.hard * sizes[j] : 0)))) continue;
        if (modulus * masses[j] <= kLastSlack * kEpsilon<T> * terms) pair.residual = norm / terms;
        pair.remarks |= RITZ_AT_ROUNDING;
        verdicts[j].converged = true;
    }
}

template <Scalar T>
Task<> judge(Problem<T> &problem, View<T> x, View<T> ax, View<T> bx, Effort effort,
             List<Complex> values, Verdict *verdicts) {
    Host<T> &host = problem.host;
    values = co_await rayleigh_residuals(host, x, ax, bx, values);
    co_await release(problem, ax);
    List<Complex> of_residuals = local_dots(ax, ax), of_masses = local_dots(bx, bx);
    co_await host.sum(of_residuals, of_masses);
    List<double> norms = roots<T>(of_residuals, values), masses = roots<T>(of_masses, values);
    const auto error = [&](Index j) { return masses[j] > 0 ? norms[j] / masses[j] : kInfinity; };
    const auto relative = [&](Index j) {
        return error(j) == 0 ? 0 : error(j) / std::abs(values[j]);
    };
    for (Index j = 0; j < x.cols; ++j) verdicts[j].pair = {values[j], relative(j)};
    if (host.has_faint_rows) {  // the test must then hold with all rows at one strength too
        host.amplify(ax, 1);
        host.amplify(bx, 1);
        norms = co_await lengths(host, ax, values);
        masses = co_await lengths(host, bx, values);
    }

    bool all = true;
    for (Index j = 0; j < x.cols; ++j) {
        Pair &pair = verdicts[j].pair;
        pair.error = error(j);
        verdicts[j].converged =
            pair.residual <= problem.settings.tol && relative(j) <= problem.settings.tol;
        all &= verdicts[j].converged;
    }
    if (!all) co_await judge_rounding(problem, x, ax, bx, effort, values, masses, verdicts);
    for (Index j = 0; j < x.cols; ++j) verdicts[j].converged &= problem.is_finite(values[j]);
}

}  // namespace

template <Scalar T>
Task<List<Complex>> rayleigh_residuals(Host<T> &host, View<T> x, View<T> ax, View<T> bx,
                                       List<Complex> values) {
    co_await host.apply_a(x, ax);
    co_await host.apply_b(x, bx);
    if (values.empty()) {
        values = local_dots(x, ax);
        List<Complex> squares = local_dots(x, bx);
        co_await host.sum(values, squares);
        for (Index j = 0; j < x.cols; ++j)
            values[j] = squares[j].real() != 0 ? values[j].real() / squares[j].real() : 0;
    }
    subtract_product<T>(bx, block_diagonal<T>(values), ax);
    co_return values;
}

template <Scalar T>
Task<List<double>> lengths(Host<T> &host, View<T> x, const List<Complex> &values) {
    const List<Complex> squares = co_await host.dots(x, x);
    co_return roots<T>(squares, values);
}

template <Scalar T>
Matrix<T> block_diagonal(const List<Complex> &values) {
    Matrix<T> l(values.size(), values.size());
    for (Index j = 0; j < l.cols; ++j) l(j, j) = narrow<T>(values[j]);
    for (Index j = 0; j < l.cols; ++j) {
        if (!opens_pair<T>(values, j)) continue;
        l(j, j + 1) = narrow<T>(values[j].imag());
        l(j + 1, j) = -l(j, j + 1);
        ++j;
    }
    return l;
}

template <Scalar T>
Task<List<Verdict>> verify(Problem<T> &problem, View<T> x, Effort effort, List<Complex> values) {
    List<Verdict> verdicts(x.cols);
    const Matrix<T> ax = problem.host.vectors(std::min(kChunk + 1, x.cols));
    const Matrix<T> bx = problem.host.vectors(ax.cols);
    for (Index first = 0, end = 0; first < x.cols; first = end) {
        while (end < std::min(first + kChunk, x.cols)) end += opens_pair<T>(values, end) ? 2 : 1;
        const Index count = end - first;
        List<Complex> some;
        if (!values.empty()) some.assign(values.begin() + first, values.begin() + end);
        co_await judge(problem, x.columns(first, count), ax.left(count), bx.left(count), effort,
                       std::move(some), &verdicts[first]);
    }
    co_return verdicts;
}

#define RITZ_INSTANTIATE(T)                                                               \
    template Task<List<double>> lengths(Host<T> &, View<T>, const List<Complex> &);       \
    template Task<List<Complex>> rayleigh_residuals(Host<T> &, View<T>, View<T>, View<T>, \
                                                    List<Complex>);                       \
    template Matrix<T> block_diagonal(const List<Complex> &);                             \
    template Task<List<Verdict>> verify(Problem<T> &, View<T>, Effort, List<Complex>);
RITZ_EACH_SCALAR(RITZ_INSTANTIATE)

}  // namespace ritzpack
