// The part of a half-plane that one pole can see. Shift-invert and Cayley transforms crowd all that
// is far from their pole into one point, so a half-plane is searched band by band.
#pragma once

#include <numbers>

#include "problem/region.hpp"

namespace ritzpack {

struct Band {
    // A pole at distance d from the line resolves heights from d / kRange to d * kRange in some
    // forty steps, if the rest of the spectrum is near the real axis.
    static constexpr double kRange = 10;

    double line = 0;
    double side = 1;  // 1 if the values left of the line are wanted, -1 if those to the right
    double low = 0;   // of the distance from the point where the line meets the real axis
    double high = 0;

    Region box() const { return {{line - high, line + high}, {-high, high}}; }  // round it all
    Region inner_disc() const { return {.centre = line, .radius = low}; }

    double depth(Complex value) const { return side * (line - value.real()); }

    // A Ritz value further out is spurious: a rough image of an infinite or a very large
    // eigenvalue.
    bool reaches(Complex value) const { return std::abs(value - line) <= 3 * high; }

    // Nearer in, earlier bands have seen more sharply than this one can.
    bool holds(Complex value) const {
        return depth(value) > 0 && std::abs(value - line) >= low / 2;
    }

    double pole() const { return line - side * (low > 0 ? std::sqrt(low * high) : high / kRange); }

    Complex onto(Complex value) const {
        return {line, std::copysign(std::clamp(std::abs(value.imag()), low, high), value.imag())};
    }

    // Along the line, and round the outer arc.
    List<Complex> boundary() const {
        constexpr int kPoints = 32;
        const double least = std::max(low, high / (kRange * kRange * kRange));
        List<Complex> points(1, {line, low});
        for (int k = 0; k <= kPoints; ++k) {
            const double height = least * std::pow(high / least, double(k) / kPoints);
            const double angle = std::numbers::pi * (0.5 + double(k) / kPoints);
            points.insert(points.end(),
                          {{line, height}, {line, -height}, line + side * std::polar(high, angle)});
        }
        return points;
    }
};

}  // namespace ritzpack
