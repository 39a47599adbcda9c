// A convex part of the complex plane: what a box and a disc have in common. Either may be the whole
// plane. All but `distance` and the sets made from it are for a bounded region.
#pragma once

#include <optional>

#include "dense/series.hpp"

namespace ritzpack {

struct Region {
    Range x{-kInfinity, kInfinity}, y{-kInfinity, kInfinity};
    Complex centre = 0;
    double radius = kInfinity;

    // From the boundary, and negative inside. Beyond a corner it errs on the low side.
    double distance(Complex point) const;

    bool is_bounded() const;
    bool has_area() const;
    std::optional<Range> on_real_axis() const;

    Region widened(double margin) const;
    Region scaled(double factor) const;
    Region conjugated() const;
    Region within(const Region &box) const;  // its box then fits it tightly

    Complex middle() const { return {x.centre(), y.centre()}; }
    double size() const { return 2 * std::max(x.radius(), y.radius()); }

    // The boundary, anticlockwise as `turn` goes from 0 to 1; and its point near a given one.
    Complex boundary(double turn) const;
    Complex onto(Complex point) const;
};

}  // namespace ritzpack
