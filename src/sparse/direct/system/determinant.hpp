// A product of very many numbers, kept within range.
#pragma once

#include <cmath>
#include <complex>
#include <numbers>
#include <vector>

namespace ritzpack::sparse {

struct Determinant {
    std::complex<double> mantissa = 1;
    double exponent = 0;  // of 2

    void multiply(std::complex<double> factor) {
        constexpr double kLarge = 1e50;
        mantissa *= factor;
        const double size = std::abs(mantissa.real()) + std::abs(mantissa.imag());
        if ((size < kLarge && size > 1 / kLarge) || !std::isnormal(size)) return;
        exponent += std::ilogb(size);
        mantissa *= std::ldexp(1.0, -std::ilogb(size));
    }
    void multiply(const Determinant &other) {
        multiply(other.mantissa);
        exponent += other.exponent;
    }

    // Takes out the scaling of the rows or the columns, which is by powers of two.
    void unscale(const std::vector<double> &scales) {
        for (const double scale : scales) exponent -= std::ilogb(scale);
    }

    std::complex<double> logarithm() const {
        return std::log(mantissa) + exponent * std::numbers::ln2;
    }
};

}  // namespace ritzpack::sparse
