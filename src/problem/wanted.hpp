// Which eigenvalues are wanted, as an order on the complex plane.
#pragma once

#include "problem/region.hpp"

namespace ritzpack {

enum class Which {
    kLeft,
    kRight,
    kOuter,
    kNear,
    kTop,     // by the imaginary part, or for a real pencil by its modulus
    kBottom,  // the same
    kAbove,   // the target, for a Hermitian pencil
    kBelow,
    kBothEnds,  // which is no order, and so is solved one end at a time
    kWithin     // a region, in place of a number of values
};

struct Wanted {
    Which which = Which::kLeft;
    Complex target = 0;     // of kNear, kAbove and kBelow; and the middle of a bounded region
    bool mirrored = false;  // a real pencil: a value is as wanted as its conjugate
    Region region = {};

    // The lower, the more wanted. Keys differ by no more than their values do, but are infinite on
    // the wrong side of a target. They are negative within a region.
    double key(Complex value) const {
        switch (which) {
        case Which::kBothEnds:
        case Which::kLeft: return value.real();
        case Which::kRight: return -value.real();
        case Which::kOuter: return -std::abs(value);
        case Which::kNear: return std::abs(facing(value) - target);
        case Which::kTop:
        case Which::kBottom: return side() * (mirrored ? std::abs(value.imag()) : value.imag());
        case Which::kWithin: return region.distance(facing(value));
        default:
            const double beyond = side() * (value - target).real();
            return beyond >= 0 ? beyond : kInfinity;
        }
    }

    // 1 if the key grows with the real or the imaginary part, and -1 if it falls.
    double side() const {
        return which == Which::kRight || which == Which::kTop || which == Which::kBelow ? -1 : 1;
    }

    bool is_round() const { return which == Which::kOuter || which == Which::kNear; }
    bool is_sideways() const { return which == Which::kLeft || which == Which::kRight; }
    bool is_imaginary() const { return which == Which::kTop || which == Which::kBottom; }
    bool is_one_sided() const { return which == Which::kAbove || which == Which::kBelow; }
    bool is_region() const { return which == Which::kWithin; }
    // Whether the values lie round the target, so that no far one can be wanted.
    bool is_local() const { return which == Which::kNear || (is_region() && region.is_bounded()); }

    // The value or, if that is as good, its conjugate where that is nearer.
    Complex facing(Complex value) const;

    // The real numbers that have this key.
    List<double> boundary(double level) const;

    // The nearest complex number that has this key.
    Complex onto(double level, Complex value) const;

    // The lowest key on a real interval.
    double best_key(double low, double high) const;

    // Where the keys are below this level. It is not for the round and the real choices.
    Region below(double level) const;

    Wanted conjugated() const;
};

}  // namespace ritzpack
