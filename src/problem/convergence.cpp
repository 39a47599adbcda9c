// A pair has converged if |A x - value B x| <= tol |value| |B x|, or if that residual is as small
// as the rounding in its terms. Those are measured as A z and B z, where z is x with random signs:
// so the rows count as much as x lives on them, and a penalty row counts for nothing.
#include "problem/convergence.hpp"

#include "vectors/kernels.hpp"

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
Task<> test_against_rounding(const Problem<T> &problem, Vectors<T> x, Vectors<T> z, Vectors<T> y,
                             Effort effort, const List<Complex> &values, const List<double> &masses,
                             TestedPair *tested) {
    Pencil<T> &pencil = problem.pencil;
    pencil.flip_signs(x, z);
    co_await pencil.apply_a(z, y);
    pencil.amplify(y, 1);
    const List<double> a_terms = co_await lengths(pencil, y, values);
    co_await pencil.apply_b(z, y);
    pencil.amplify(y, 1);
    const List<double> b_terms = co_await lengths(pencil, y, values);
    pencil.stretch(z, -1);
    const List<double> sizes = co_await lengths(pencil, z, values);

    const double slack = (effort == Effort::kFirstTry ? kFirstSlack : kLastSlack) * kEpsilon<T>;
    for (Index j = 0; j < x.cols; ++j) {
        Pair &pair = tested[j].pair;
        if (tested[j].converged || !(masses[j] > 0)) continue;
        const double modulus = std::abs(pair.value);
        const double norm = pair.error * masses[j];
        // The units of a non-Hermitian pencil's unknowns may be any, so B measures x there.
        const double size =
            problem.settings.hermitian ? sizes[j] : std::min(sizes[j], b_terms[j] / pencil.b.hard);
        const double terms = a_terms[j] + modulus * b_terms[j] + pencil.a.soft * size;
        const bool normwise =
            effort == Effort::kNormwise && norm <= kLeastAccuracy * modulus * masses[j];
        if (is_noise(problem, pair.value.real(), a_terms[j] * sizes[j], b_terms[j] * sizes[j]))
            problem.pencil.noise_below =
                std::max(problem.pencil.noise_below, pair.value.real() / 10);
        if (!(norm <= slack * (terms + (normwise ? pencil.a.hard * sizes[j] : 0)))) continue;
        if (modulus * masses[j] <= kLastSlack * kEpsilon<T> * terms) pair.residual = norm / terms;
        pair.remarks |= RITZ_AT_ROUNDING;
        tested[j].converged = true;
    }
}

template <Scalar T>
Task<> test_residuals(const Problem<T> &problem, Vectors<T> x, Vectors<T> ax, Vectors<T> bx,
                      Effort effort, List<Complex> values, TestedPair *tested) {
    Pencil<T> &pencil = problem.pencil;
    values = co_await rayleigh_residuals(pencil, x, ax, bx, values);
    co_await problem.pencil.release(ax);
    List<Complex> of_residuals = local_dots(ax, ax), of_masses = local_dots(bx, bx);
    co_await pencil.sum(of_residuals, of_masses);
    List<double> norms = roots<T>(of_residuals, values), masses = roots<T>(of_masses, values);
    const auto error = [&](Index j) { return masses[j] > 0 ? norms[j] / masses[j] : kInfinity; };
    const auto relative = [&](Index j) {
        return error(j) == 0 ? 0 : error(j) / std::abs(values[j]);
    };
    for (Index j = 0; j < x.cols; ++j) tested[j].pair = {values[j], relative(j)};
    if (pencil.has_faint_rows) {  // the test must then hold with all rows at one strength too
        pencil.amplify(ax, 1);
        pencil.amplify(bx, 1);
        norms = co_await lengths(pencil, ax, values);
        masses = co_await lengths(pencil, bx, values);
    }

    bool all = true;
    for (Index j = 0; j < x.cols; ++j) {
        Pair &pair = tested[j].pair;
        pair.error = error(j);
        tested[j].converged =
            pair.residual <= problem.settings.tol && relative(j) <= problem.settings.tol;
        all &= tested[j].converged;
    }
    if (!all) co_await test_against_rounding(problem, x, ax, bx, effort, values, masses, tested);
    for (Index j = 0; j < x.cols; ++j) tested[j].converged &= problem.pencil.is_finite(values[j]);
}

}  // namespace

template <Scalar T>
Task<List<Complex>> rayleigh_residuals(Pencil<T> &pencil, Vectors<T> x, Vectors<T> ax,
                                       Vectors<T> bx, List<Complex> values) {
    co_await pencil.apply_a(x, ax);
    co_await pencil.apply_b(x, bx);
    if (values.empty()) {
        values = local_dots(x, ax);
        List<Complex> squares = local_dots(x, bx);
        co_await pencil.sum(values, squares);
        for (Index j = 0; j < x.cols; ++j)
            values[j] = squares[j].real() != 0 ? values[j].real() / squares[j].real() : 0;
    }
    subtract_product<T>(bx, block_diagonal<T>(values), ax);
    co_return values;
}

template <Scalar T>
Task<List<double>> lengths(Pencil<T> &pencil, Vectors<T> x, const List<Complex> &values) {
    const List<Complex> squares = co_await pencil.dots(x, x);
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
Task<List<TestedPair>> verify(const Problem<T> &problem, Vectors<T> x, Effort effort,
                              List<Complex> values) {
    List<TestedPair> tested(x.cols);
    const VectorArray<T> ax = problem.pencil.vectors(std::min(kChunk + 1, x.cols));
    const VectorArray<T> bx = problem.pencil.vectors(ax.cols);
    for (Index first = 0, end = 0; first < x.cols; first = end) {
        while (end < std::min(first + kChunk, x.cols)) end += opens_pair<T>(values, end) ? 2 : 1;
        const Index count = end - first;
        List<Complex> some;
        if (!values.empty()) some.assign(values.begin() + first, values.begin() + end);
        co_await test_residuals(problem, x.columns(first, count), ax.left(count), bx.left(count),
                                effort, std::move(some), &tested[first]);
    }
    co_return tested;
}

#define RITZ_INSTANTIATE(T)                                                              \
    template Task<List<double>> lengths(Pencil<T> &, Vectors<T>, const List<Complex> &); \
    template Task<List<Complex>> rayleigh_residuals(Pencil<T> &, Vectors<T>, Vectors<T>, \
                                                    Vectors<T>, List<Complex>);          \
    template Matrix<T> block_diagonal(const List<Complex> &);                            \
    template Task<List<TestedPair>> verify(const Problem<T> &, Vectors<T>, Effort, List<Complex>);
RITZ_EACH_SCALAR(RITZ_INSTANTIATE)

}  // namespace ritzpack
