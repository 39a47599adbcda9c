#include "dense/sensitivity.hpp"

#include "dense/agreement.hpp"

namespace ritzpack {
namespace {

constexpr int kBisections = 12;  // of the exponent, which gives the factor within a few per cent

// Splits each block of order 2 by a rotation whose first column is one of its eigenvectors.
void triangularize(View<Complex> t) {
    for (Index k = 0; k + 1 < t.rows; ++k) {
        if (t(k + 1, k) == 0.0) continue;
        const Complex half = (t(k, k) - t(k + 1, k + 1)) / 2.0;
        const Complex top = half + std::sqrt(half * half + t(k, k + 1) * t(k + 1, k));
        const double length = std::hypot(std::abs(top), std::abs(t(k + 1, k)));
        const Complex c = top / length, s = t(k + 1, k) / length;
        const auto rotate = [](Complex &first, Complex &second, Complex a, Complex b) {
            const Complex old = first;
            first = a * old + b * second;
            second = std::conj(a) * second - std::conj(b) * old;
        };
        for (Index j = k; j < t.cols; ++j) rotate(t(k, j), t(k + 1, j), std::conj(c), std::conj(s));
        for (Index i = 0; i <= k + 1; ++i) rotate(t(i, k), t(i, k + 1), c, s);
        t(k + 1, k) = 0;
    }
}

// |x| |y| for the right and left eigenvectors of value k, with y^H x = 1. In the substitutions, no
// other value counts as nearer than `least_gap`.
double condition(View<Complex> t, Index k, double least_gap) {
    const auto inverse_gap = [&](Index i) {
        const Complex gap = t(k, k) - t(i, i);
        return 1.0 / (std::abs(gap) >= least_gap ? gap : least_gap);
    };
    List<Complex> v(t.rows);  // x up to k, and the conjugate of y from there
    v[k] = 1;
    double right = 1, left = 1;
    for (Index j = k; j > 0; --j) {
        for (Index i = 0; i < j; ++i) v[i] += t(i, j) * v[j];
        right += std::norm(v[j - 1] *= inverse_gap(j - 1));
    }
    for (Index j = k + 1; j < t.cols; ++j) {
        for (Index i = k; i < j; ++i) v[j] += v[i] * t(i, j);
        left += std::norm(v[j] *= inverse_gap(j));
    }
    return std::isfinite(right * left) ? std::sqrt(right * left)
                                       : std::numeric_limits<double>::max();
}

// The factor f for which the condition is f, once the gaps below f times the error are closed.
double sensitivity(View<Complex> t, Index k, double error) {
    double low = 1, high = condition(t, k, error), nearest = kInfinity;
    for (Index i = 0; i < t.rows; ++i)
        if (i != k) nearest = std::min(nearest, std::abs(t(k, k) - t(i, i)));
    for (int step = 0; step < kBisections && high * error > nearest && high > 2 * low; ++step) {
        const double middle = std::sqrt(low) * std::sqrt(high);
        (condition(t, k, middle * error) > middle ? low : high) = middle;
    }
    return high;
}

double reach_of_chain(View<Complex> t, Index k, double error) {
    constexpr double kIllConditioned = 100;
    constexpr double kNearly =
        30;                     // times a value's movement, which in a subspace is a lower bound
    constexpr Index kMany = 5;  // fewer may be one defective value
    List<Index> chain(1, k);
    double reach = 0;
    for (Index done = 0; done < chain.size(); ++done) {
        const Index i = chain[done];
        const double factor = sensitivity(t, i, error);
        reach = std::max(reach, std::abs(t(i, i) - t(k, k)));
        for (Index j = 0; j < t.rows && factor > kIllConditioned; ++j)
            if (std::abs(t(j, j) - t(i, i)) <= kNearly * factor * error &&
                std::ranges::count(chain, j) == 0)
                chain.push_back(j);
    }
    return chain.size() >= kMany ? reach : 0;
}

template <Scalar T>
List<double> for_each_value(View<T> t, const List<double> &errors,
                            double (*measure)(View<Complex>, Index, double)) {
    const Matrix<Complex> wide(t.rows, t.cols);
    for (Index j = 0; j < t.cols; ++j)
        for (Index i = 0; i < std::min(j + 2, t.rows); ++i) wide(i, j) = widen(t(i, j));
    triangularize(wide);
    List<double> results;
    for (Index k = 0; k < errors.size(); ++k)
        results.push_back(errors[k] > 0 ? measure(wide, k, errors[k]) : 0);
    agree(results);
    return results;
}

}  // namespace

template <Scalar T>
List<double> schur_sensitivities(View<T> t, const List<double> &errors) {
    return for_each_value(t, errors, sensitivity);
}

template <Scalar T>
List<double> schur_conditions(View<T> t, const List<double> &least_gaps) {
    return for_each_value(t, least_gaps, condition);
}

template <Scalar T>
List<double> pseudospectral_reaches(View<T> t, const List<double> &errors) {
    return for_each_value(t, errors, reach_of_chain);
}

#define RITZ_INSTANTIATE(T)                                                   \
    template List<double> schur_sensitivities(View<T>, const List<double> &); \
    template List<double> schur_conditions(View<T>, const List<double> &);    \
    template List<double> pseudospectral_reaches(View<T>, const List<double> &);
RITZ_EACH_SCALAR(RITZ_INSTANTIATE)

}  // namespace ritzpack
