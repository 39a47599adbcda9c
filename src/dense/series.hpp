// A Chebyshev series on a range of eigenvalues, which is the form of every filter.
#pragma once

#include <utility>

#include "dense/list.hpp"

namespace ritzpack {

struct Range {
    double low = 0;
    double high = 0;

    double centre() const { return low / 2 + high / 2; }
    double radius() const { return high / 2 - low / 2; }
    bool holds(double value) const { return low <= value && value <= high; }

    // The variable of the polynomials falls from 1 at the low end to -1 at the high one.
    double cosine(double value) const { return (centre() - value) / radius(); }
    double angle(double value) const {
        return 2 * std::asin(std::sqrt(std::clamp((value - low) / (high - low), 0.0, 1.0)));
    }
    double at_angle(double angle) const {
        return low + (high - low) * std::pow(std::sin(angle / 2), 2);
    }
};

struct Series {
    Range range;
    List<double> coefficients;  // of T_0, T_1, ...

    // By Clenshaw's recurrence
    double operator()(double value) const {
        const double x = range.cosine(value);
        double next = 0;
        double after = 0;
        for (Index l = coefficients.size() - 1; l > 0; --l)
            after = std::exchange(next, coefficients[l] + 2 * x * next - after);
        return coefficients[0] + x * next - after;
    }
};

}  // namespace ritzpack
