#include "transform/shift_invert.hpp"

#include "dense/small.hpp"
#include "machine/failure.hpp"
#include "vectors/kernels.hpp"

namespace ritzpack {

template <Scalar T>
double ShiftInvert<T>::nudge(Complex shift) const {
    constexpr double kOriginsAside =
        100;  // a shift that met a value at the origin must get well away
    return problem_.resolution().clearance(shift) - kOriginsAside * origin();
}

template <Scalar T>
bool ShiftInvert<T>::too_close(const List<Pair> &pairs) const {
    const double reach = problem_.resolution().least_distance(shift_);

    return problem_.host.offers(RITZ_FACTOR) &&
           std::any_of(pairs.begin(), pairs.end(),
                       [&](const Pair &pair) { return std::abs(pair.value - shift_) < reach; });
}

template <Scalar T>
Task<Report> ShiftInvert<T>::factor(Complex shift) {
    if (!kIsComplex<T> && !problem_.host.offers(RITZ_COMPLEX_SHIFT)) shift.imag(0);
    if (problem_.settings.buckling && !has_counted_multipliers_ &&
        problem_.host.offers(RITZ_FACTOR)) {
        has_counted_multipliers_ = true;
        const Report at_zero = co_await factor(0);
        problem_.pencil.constraints_by_multipliers = std::max<Index>(at_zero.negative, 0);
        if (shift == 0.0) co_return at_zero;
    }
    shift_ = shift;
    const Report report = co_await problem_.pencil.factor(shift);
    if (report.singular || problem_.pencil.constraints.cols == 0) co_return report;
    co_return co_await solve_for_constraints(report);
}

// By Haynsworth's law, the constraints take away as many negative eigenvalues as C^H Z has.
template <Scalar T>
Task<Report> ShiftInvert<T>::solve_for_constraints(Report report) {
    const Vectors<T> c = problem_.pencil.m_constraints;
    reactions_ = problem_.pencil.vectors(c.cols);
    co_await problem_.pencil.solve(c, reactions_);
    const Matrix<T> schur = co_await problem_.pencil.inner(c, reactions_);
    const Matrix<T> inverse = solve_dense<T>(schur, Matrix<T>::identity(c.cols));
    if (inverse.cols == 0) co_return Report{true, -1};
    combine<T>(reactions_, inverse, reactions_);
    for (double value : hermitian_spectrum<T>(schur).values) report.negative -= value < 0;
    co_return report;
}

template <Scalar T>
Task<Report> ShiftInvert<T>::factor_near(Complex shift) {
    // Beside a defective value the matrix is singular to working accuracy for a long way, so the
    // steps grow until they span the spectrum.
    constexpr double kGrowth = 20;
    const double longest =
        kGrowth * std::max(std::abs(shift), std::min(problem_.pencil.stiffness(),
                                                     problem_.pencil.scale() / kEpsilon<T>));
    for (double step = nudge(shift); step < kGrowth * longest; step *= kGrowth) {
        const Report report = co_await factor(shift);
        if (!report.singular) co_return report;
        if (!problem_.host.offers(RITZ_FACTOR)) break;
        shift -= step;
    }
    throw singular_pencil(problem_.settings);
}

template <Scalar T>
Task<> ShiftInvert<T>::solve(Vectors<T> x, Vectors<T> y, bool imaginary_part) {
    co_await problem_.pencil.solve(x, y, imaginary_part);
    if (reactions_.cols == 0) co_return;
    const Matrix<T> violation = co_await problem_.pencil.inner(problem_.pencil.m_constraints, y);
    subtract_product<T>(reactions_, violation, y);
}

template <Scalar T>
Task<> ShiftInvert<T>::apply(Vectors<T> x, Vectors<T> bx, Vectors<T> y) {
    if (x.cols == 0) co_return;
    if (problem_.pencil.has_related_blocks())
        co_return co_await problem_.pencil.shift_invert(x, y, true);
    if (!problem_.pencil.has_b()) bx = x;
    if (bx.cols == 0) {
        if (work_.cols < x.cols) work_ = problem_.pencil.vectors(x.cols);
        bx = work_.left(x.cols);
        co_await problem_.pencil.apply_b(x, bx);
    }
    co_await solve(bx, y, true);
}

template <Scalar T>
Task<> ShiftInvert<T>::purify(Vectors<T> x, Vectors<T> y) {
    co_await ShiftInvert::apply(x, Vectors<T>(), y);
    work_ = VectorArray<T>();  // the steps that follow bring B x with them
}

template <Scalar T>
Complex ShiftInvert<T>::value(Complex theta) const {
    if (theta == 0.0) return kInfinity;
    if (!is_folded()) return shift_ + 1.0 / theta;
    return shift_.real() + Complex(0, 1) * std::sqrt(shift_.imag() * (shift_.imag() - 1.0 / theta));
}

template <Scalar T>
Complex ShiftInvert<T>::image(Complex value) const {
    return (is_folded() ? shift_.imag() / (value - std::conj(shift_)) : 1.0) / (value - shift_);
}

template <Scalar T>
double ShiftInvert<T>::stretch(Complex theta) const {
    if (!is_folded()) return 1 / std::norm(theta);
    return std::abs(shift_.imag() / (2.0 * (value(theta) - shift_.real()))) / std::norm(theta);
}

#define RITZ_INSTANTIATE(T) template class ShiftInvert<T>;
RITZ_EACH_SCALAR(RITZ_INSTANTIATE)

}  // namespace ritzpack
