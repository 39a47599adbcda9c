// A pair has converged if |A x - value B x| <= tol |value| |B x|, or if that residual is as small
// as the rounding in its terms. Those are measured as A z and B z, where z is x with random signs:
// so the rows count as much as x lives on them, and a penalty row counts for nothing.
// All this must hold both for the scaled pencil and for the host's problem, which may be a
// polynomial.
#include "problem/convergence.hpp"

#include "problem/polynomial_pairs.hpp"
#include "vectors/kernels.hpp"

namespace ritzpack {
namespace {

constexpr double kLastSlack = 1000;      // the epsilons that thousands of restarts leave
constexpr double kLeastAccuracy = 1e-3;  // a residual above this is no answer, whatever the norm

template <Scalar T>
bool opens_pair(const List<Complex> &values, Index j) {
    return !kIsComplex<T> && j + 1 < values.size() && values[j].imag() != 0 &&
           values[j + 1] == std::conj(values[j]);
}

// The two columns of a conjugate pair share one length.
template <Scalar T>
List<double> joined(List<double> norms, const List<Complex> &values) {
    for (Index j = 0; j < norms.size(); ++j) {
        if (!opens_pair<T>(values, j)) continue;
        norms[j] = norms[j + 1] = std::hypot(norms[j], norms[j + 1]);
        ++j;
    }
    return norms;
}

template <Scalar T>
List<double> roots(const List<Complex> &squares, const List<Complex> &values) {
    List<double> norms;
    for (Complex square : squares) norms.push_back(std::sqrt(square.real()));
    return joined<T>(std::move(norms), values);
}

// Of the residuals, and of B x.
struct Norms {
    List<double> residuals, masses;
    double error(Index j) const { return masses[j] > 0 ? residuals[j] / masses[j] : kInfinity; }
};

// What rounding is measured against, for one vector x. z is x with random signs.
struct Terms {
    double a, b;     // |A z| and |B z|
    double size;     // |x|
    double in_host;  // |x| in the host's unknowns
    // The largest converged value that was found together with x. In mixed units it can be far
    // above |A| / |B|, and a Schur form spreads its rounding over all the vectors.
    double largest = 0;
};

template <Scalar T>
Task<List<Terms>> measure_terms(Pencil<T> &pencil, Vectors<T> x, Vectors<T> z, Vectors<T> y,
                                const List<Complex> &values) {
    pencil.flip_signs(x, z);
    co_await pencil.apply_a(z, y);
    const List<double> a = co_await lengths(pencil, y, values);
    co_await pencil.apply_b(z, y);
    const List<double> b = co_await lengths(pencil, y, values);
    const List<double> sizes = co_await lengths(pencil, z, values);
    List<double> in_host = sizes;
    if (pencil.is_scaled()) in_host = co_await host_lengths(pencil, x, values);
    List<Terms> terms;
    for (Index j = 0; j < x.cols; ++j) terms.push_back({a[j], b[j], sizes[j], in_host[j]});
    co_return terms;
}

// Reduced integration leaves motions with neither stiffness nor mass, but for the last digits of
// the matrices. Their quotient is arbitrary, and if negative it would pass for the lowest mode.
// Here x^H A x = value and x^H B x = 1.
template <Scalar T>
bool is_noise(const Problem<T> &problem, double value, const Terms &terms) {
    const double last_digit = std::max(1e-13, kEpsilon<T>);
    return problem.metric() == Metric::kB && value < 0 &&
           -value <= last_digit * terms.a * terms.size &&
           kPrintedDigits * terms.b * terms.size >= 1;
}

// The residual of a stiff row is large, and means little. A solve gives each row its true weight:
// |value - shift| |(A - shift B)^-1 r| / |x| is the error that the residual of shift-invert
// implies.
template <Scalar T>
Task<> sharpen_errors(const Problem<T> &problem, Effort effort, Vectors<T> x, Vectors<T> r,
                      Vectors<T> y, const List<Complex> &values, TestedPair *tested) {
    const std::optional<Complex> shift = problem.pencil.shift();
    const auto is_rough = [&](const TestedPair &one) {
        return !one.converged && (effort != Effort::kFirstTry ||
                                  one.pair.error > problem.resolution().clearance(one.pair.value));
    };
    if (problem.settings.hermitian || !shift || std::none_of(tested, tested + x.cols, is_rough))
        co_return;
    co_await problem.pencil.solve(r, y);
    const List<double> corrections = co_await lengths(problem.pencil, y, values);
    const List<double> sizes = co_await lengths(problem.pencil, x, values);
    for (Index j = 0; j < x.cols; ++j) {
        const double distance =
            std::max(std::abs(values[j] - *shift),
                     kIsComplex<T> ? 0 : std::abs(std::conj(values[j]) - *shift));
        if (is_rough(tested[j]))
            tested[j].pair.error =
                std::min(tested[j].pair.error, distance * corrections[j] / sizes[j]);
    }
}

// Whether rounding excuses the residual of a pair. If so, it remarks on that.
template <Scalar T>
bool is_at_rounding(const Problem<T> &problem, Effort effort, const Terms &terms, double residual,
                    double host_residual, double mass, Pair &pair) {
    const Pencil<T> &pencil = problem.pencil;
    const double modulus = std::abs(pair.value);
    const double slack =
        (effort == Effort::kFirstTry ? Resolution::kRoundings : kLastSlack) * kEpsilon<T>;
    // The units of a general pencil's unknowns may be any, so B measures x there.
    const double seen = terms.b / pencil.b.hard;
    const double own =
        terms.a + modulus * terms.b +
        pencil.a.soft * (problem.settings.hermitian ? terms.size : std::min(terms.size, seen));
    const bool is_zero = modulus * mass <= kLastSlack * kEpsilon<T> * own;

    // Products, and the Schur vectors of a general pencil, are exact only beside its norm.
    const bool accurate = pair.error <= kLeastAccuracy * modulus;
    const bool normwise =
        effort == Effort::kNormwise || (effort == Effort::kRefined && !problem.settings.hermitian);
    constexpr double kSpread = 0.1;  // of the last slack: a Schur form is made anew each time
    const double reach = normwise ? std::max(modulus, kSpread * terms.largest) : modulus;
    const double norm = (pencil.a.hard + reach * pencil.b.hard) * terms.size;
    // Failing that, a general pair may meet the tolerance for shift-invert, if it is backward
    // stable.
    const bool meets_for_inverse = normwise && !problem.settings.hermitian &&
                                   pair.error <= problem.resolution().asked(pair.value);
    if (!meets_for_inverse && !(residual <= slack * (own + (normwise && accurate ? norm : 0))))
        return false;
    const double host_norm =
        pencil.polynomial ? pencil.polynomial->size_at(reach / pencil.units.of_values())
                          : (pencil.host_a.hard + reach * pencil.host_b.hard) * terms.in_host;
    if ((pencil.is_scaled() || pencil.polynomial || meets_for_inverse) &&
        !(host_residual <= kLastSlack * kEpsilon<T> * host_norm))
        return false;

    // A vector that B hardly sees may have any terms, and they excuse no large error. If A does not
    // see it either, it is a null vector of both; but a companion pencil's blocks can be so unequal
    // that it only seems so, and a polynomial has a test of its own.
    if (!accurate && seen < std::sqrt(kEpsilon<T>) * terms.size) {
        if (is_zero && !pencil.polynomial) throw singular_pencil(problem.settings);
        return false;
    }
    if (is_zero) {
        pair.residual = residual / own;
        if (problem.settings.hermitian)
            pair.error = std::max(pair.error, modulus);  // it may as well be 0
    }
    pair.remarks |= RITZ_AT_ROUNDING;
    return true;
}

// If all the other terms are lost in the rounding of A_0 x, the value may as well be 0. The
// companion pencil cannot tell, since gamma may have come down to that rounding.
template <Scalar T>
void take_over(const PolynomialPair &own, TestedPair &tested) {
    constexpr double kRoundings = 8;
    Pair &pair = tested.pair;
    pair.error = std::max(pair.error, std::abs(pair.value - own.value));
    pair.value = own.value;
    tested.block = own.block;
    const double modulus = std::abs(own.value);
    if (!(modulus * own.mass < kRoundings * kEpsilon<T> * own.cancelled)) return;
    pair.residual = own.residual / own.cancelled;
    pair.may_be_zero = true;
    pair.remarks |= RITZ_AT_ROUNDING;
}

double largest_converged(const TestedPair *tested, Index count) {
    double largest = 0;
    for (Index j = 0; j < count; ++j)
        if (tested[j].converged) largest = std::max(largest, std::abs(tested[j].pair.value));
    return largest;
}

// `largest` is the modulus of a converged value that shares a Schur form with these.
template <Scalar T>
Task<> test_residuals(const Problem<T> &problem, Vectors<T> x, Vectors<T> ax, Vectors<T> bx,
                      Effort effort, List<Complex> values, double largest, TestedPair *tested) {
    Pencil<T> &pencil = problem.pencil;
    values = co_await rayleigh_residuals(pencil, x, ax, bx, values);
    co_await problem.pencil.release(ax);
    List<Complex> of_residuals = local_dots(ax, ax), of_masses = local_dots(bx, bx);
    co_await pencil.sum(of_residuals, of_masses);
    const Norms scaled{roots<T>(of_residuals, values), roots<T>(of_masses, values)};
    Norms in_host = scaled;
    List<PolynomialPair> on_polynomial;
    if (pencil.polynomial) {
        on_polynomial = co_await test_on_polynomial(problem, x, bx, values);
        for (Index j = 0; j < x.cols; ++j) {
            in_host.residuals[j] = on_polynomial[j].residual;
            in_host.masses[j] = on_polynomial[j].mass;
        }
    } else if (pencil.is_scaled()) {
        in_host.residuals = co_await host_lengths(pencil, ax, values, Kind::kForce);
        in_host.masses = co_await host_lengths(pencil, bx, values, Kind::kForce);
    }

    bool all = true;
    for (Index j = 0; j < x.cols; ++j) {
        const auto relative = [&](double error) {
            return error == 0 ? 0 : error / std::abs(values[j]);
        };
        tested[j].pair = {values[j], relative(in_host.error(j)), scaled.error(j)};
        const double error = std::max(in_host.error(j), scaled.error(j));
        tested[j].converged = error <= problem.resolution().to_reach(values[j]);
        if (tested[j].converged && error > problem.resolution().asked(values[j]))
            tested[j].pair.remarks |= RITZ_AT_ROUNDING;
        all &= tested[j].converged;
    }
    if (!all) {
        co_await sharpen_errors(problem, effort, x, ax, bx, values, tested);
        List<Terms> terms = co_await measure_terms(pencil, x, ax, bx, values);
        if (!problem.settings.hermitian)
            largest = std::max(largest, largest_converged(tested, x.cols));
        for (Terms &own : terms) own.largest = largest;
        for (Index j = 0; j < x.cols; ++j) {
            if (tested[j].converged || !(scaled.masses[j] > 0)) continue;
            if (is_noise(problem, values[j].real(), terms[j]))
                pencil.noise_below = std::max(pencil.noise_below, values[j].real() / 10);
            tested[j].converged =
                problem.is_genuine(values[j]) &&
                is_at_rounding(problem, effort, terms[j], scaled.residuals[j], in_host.residuals[j],
                               scaled.masses[j], tested[j].pair);
        }
    }
    for (Index j = 0; j < x.cols; ++j) tested[j].converged &= problem.is_genuine(values[j]);
    for (Index j = 0; j < on_polynomial.size(); ++j) take_over<T>(on_polynomial[j], tested[j]);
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
Task<List<double>> host_lengths(Pencil<T> &pencil, Vectors<T> x, const List<Complex> &values,
                                Kind kind) {
    const List<double> norms = co_await pencil.host_norms(kind, x);
    co_return joined<T>(norms, values);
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
                              List<Complex> values, Vectors<T> idle) {
    List<TestedPair> tested(x.cols);
    const Index chunk = problem.chunk(), width = std::min(chunk + !values.empty(), x.cols);
    const VectorArray<T> own = problem.pencil.vectors(idle.cols < 2 * width ? 2 * width : 0);
    if (own.cols > 0) idle = own;
    const Vectors<T> ax = idle.left(width), bx = idle.columns(width, width);
    // A Schur form is rounded beside its largest value, which a later chunk may be the first to
    // show.
    const bool looks_twice = effort == Effort::kNormwise && !problem.settings.hermitian;
    for (int pass = 0; pass <= int(looks_twice); ++pass) {
        const double largest = pass > 0 ? largest_converged(tested.data(), x.cols) : 0;
        for (Index first = 0, end = 0; first < x.cols; first = end) {
            while (end < std::min(first + chunk, x.cols)) end += opens_pair<T>(values, end) ? 2 : 1;
            const Index count = end - first;
            const bool is_settled = std::all_of(&tested[first], &tested[first] + count,
                                                [](auto &one) { return one.converged; }) ||
                                    largest <= largest_converged(&tested[first], count);
            if (pass > 0 && is_settled) continue;
            List<Complex> some;
            if (!values.empty()) some.assign(values.begin() + first, values.begin() + end);
            co_await test_residuals(problem, x.columns(first, count), ax.left(count),
                                    bx.left(count), effort, std::move(some), largest,
                                    &tested[first]);
        }
    }
    co_return tested;
}

#define RITZ_INSTANTIATE(T)                                                                       \
    template Task<List<double>> lengths(Pencil<T> &, Vectors<T>, const List<Complex> &);          \
    template Task<List<Complex>> rayleigh_residuals(Pencil<T> &, Vectors<T>, Vectors<T>,          \
                                                    Vectors<T>, List<Complex>);                   \
    template Task<List<double>> host_lengths(Pencil<T> &, Vectors<T>, const List<Complex> &,      \
                                             Kind);                                               \
    template Matrix<T> block_diagonal(const List<Complex> &);                                     \
    template Task<List<TestedPair>> verify(const Problem<T> &, Vectors<T>, Effort, List<Complex>, \
                                           Vectors<T>);
RITZ_EACH_SCALAR(RITZ_INSTANTIATE)

}  // namespace ritzpack
