// What the proof and the slices both need, to place inertia counts and to trust them.
#pragma once

#include "subspace/eigenpairs.hpp"

namespace ritzpack {

constexpr double kOffCentre = 0.4871;   // the very middle of a symmetric spectrum is an eigenvalue
constexpr double kLargestMargin = 1e6;  // times a pair's error; a host that needs more cannot count

// A count beside an eigenvalue may have put it on the wrong side.
inline bool is_beside(double point, const List<Pair> &pairs, double margin, double scale,
                      double epsilon) {
    return std::any_of(pairs.begin(), pairs.end(), [&](const Pair &pair) {
        const double blur = pair.error + 10 * epsilon * (scale + std::abs(pair.value));
        return std::abs(pair.value.real() - point) <= margin * blur;
    });
}

// The point this fraction of the way from `near` > 0 to |far| on a logarithmic scale, on far's
// side.
inline double split_by_ratio(double near, double far, double fraction) {
    return std::copysign(std::pow(near, 1 - fraction) * std::pow(std::abs(far), fraction), far);
}

}  // namespace ritzpack
