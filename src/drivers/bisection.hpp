// How a gap between two inertia counts is split.
#pragma once

#include "dense/series.hpp"

namespace ritzpack {

constexpr double kOffCentre = 0.4871;  // the very middle of a symmetric spectrum is an eigenvalue

// A gap's distances from 0. It is split on a logarithmic scale if they differ by this ratio.
constexpr double kWideRatio = 100;

struct Reach {
    Reach(Range gap, double scale)
        : near(std::max({gap.low, -gap.high, kLowestShare * scale})),
          far(gap.high >= -gap.low ? gap.high : gap.low) {}

    bool is_wide() const { return std::abs(far) > kWideRatio * near; }
    double split_by_ratio(double fraction) const {
        return std::copysign(std::pow(near, 1 - fraction) * std::pow(std::abs(far), fraction), far);
    }

    static constexpr double kLowestShare =
        1e-5;  // of the pencil's scale: a usual lowest eigenvalue
    double near;
    double far;  // with its sign
};

}  // namespace ritzpack
