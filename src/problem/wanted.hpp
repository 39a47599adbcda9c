// Which eigenvalues are wanted, as an order on the complex plane.
#pragma once

#include "dense/list.hpp"

namespace ritzpack {

enum class Which { kLeft, kRight, kOuter, kNear };

struct Wanted {
    Which which = Which::kLeft;
    Complex target = 0;     // of kNear
    bool mirrored = false;  // a real pencil: a value is as wanted as its conjugate

    // The lower, the more wanted. Keys differ by no more than their values do.
    double key(Complex value) const {
        switch (which) {
        case Which::kLeft: return value.real();
        case Which::kRight: return -value.real();
        case Which::kOuter: return -std::abs(value);
        default: return std::abs(facing(value) - target);
        }
    }

    // The real numbers that have this key.
    List<double> boundary(double level) const {
        List<double> points;
        if (which == Which::kLeft) points.push_back(level);
        if (which == Which::kRight) points.push_back(-level);
        if (which == Which::kOuter && level < 0) points.assign({-level, level});
        if (which == Which::kNear && level > 0)
            points.assign({target.real() + level, target.real() - level});
        return points;
    }

    // The value or, if that is as good, its conjugate on the target's side of the real axis.
    Complex facing(Complex value) const {
        return mirrored && value.imag() * target.imag() < 0 ? std::conj(value) : value;
    }

    // Of a half-plane: 1 if it lies to the left, and -1 if to the right.
    double side() const { return which == Which::kLeft ? 1 : -1; }

    bool is_round() const { return which == Which::kOuter || which == Which::kNear; }

    // The nearest complex number that has this key.
    Complex onto(double level, Complex value) const {
        if (!is_round()) return {which == Which::kLeft ? level : -level, value.imag()};
        const Complex centre = which == Which::kNear ? target : 0;
        return centre + std::polar(std::abs(level), std::arg(facing(value) - centre));
    }

    // The lowest key on a real interval.
    double best_key(double low, double high) const {
        if (which == Which::kNear) return key(std::clamp(target.real(), low, high));
        return std::min(key(low), key(high));
    }
};

}  // namespace ritzpack
