#include "cavities.hpp"

#include <algorithm>
#include <numbers>
#include <numeric>
#include <sstream>

#include "gmsh.hpp"

namespace kit {
namespace {

using std::numbers::pi;

constexpr Point kSides = {1, 0.75, 0.5};
constexpr double kRadius = 0.5, kHeight = 0.5;

// The values are the squares of the wave numbers that `below` lists.
std::vector<double> lowest(std::size_t count, std::vector<double> (*below)(double)) {
    std::vector<double> values;
    for (double limit = 1; values.size() < count; limit *= 2) {
        values = below(limit);
        std::erase_if(values, [&](double k) { return k > limit; });
    }
    std::ranges::sort(values);
    values.resize(count);
    for (double &k : values) k *= k;
    return values;
}

// At most one of l, m and n is zero, and the mode is double if none is.
std::vector<double> box_wave_numbers(double limit) {
    std::vector<double> found;
    for (int l = 0; l * pi <= limit * kSides.x; ++l)
        for (int m = 0; m * pi <= limit * kSides.y; ++m)
            for (int n = 0; n * pi <= limit * kSides.z; ++n)
                for (int copies = (l > 0) + (m > 0) + (n > 0) - 1; copies > 0; --copies)
                    found.push_back(pi * length({l / kSides.x, m / kSides.y, n / kSides.z}));
    return found;
}

// The positive zeros of Bessel's J_m or of its slope, by bisection. They are above m and more
// than 1 apart.
std::vector<double> bessel_zeros(int m, bool of_slope, double limit) {
    constexpr int kHalvings = 52;  // the bits of a double
    const auto sign = [&](double x) {
        return (of_slope ? jn(m - 1, x) - jn(m + 1, x) : jn(m, x)) > 0;
    };
    std::vector<double> zeros;
    for (int start = std::max(m, 1); start < limit; ++start) {
        double low = start, high = start + 1;
        if (sign(low) == sign(high)) continue;
        for (int i = 0; i < kHalvings; ++i) {
            const double middle = std::midpoint(low, high);
            (sign(middle) == sign(low) ? low : high) = middle;
        }
        zeros.push_back(low);
    }
    return zeros;
}

// The modes TM_mnp, from p = 0, and TE_mnp, from p = 1. Those with m > 0 are double.
std::vector<double> pillbox_wave_numbers(double limit) {
    std::vector<double> found;
    for (int m = 0; m < limit * kRadius; ++m)
        for (const bool is_te : {false, true})
            for (const double zero : bessel_zeros(m, is_te, limit * kRadius))
                for (int p = is_te ? 1 : 0; p * pi <= limit * kHeight; ++p)
                    found.insert(found.end(), m > 0 ? 2 : 1,
                                 std::hypot(zero / kRadius, p * pi / kHeight));
    return found;
}

}  // namespace

Cavity box(std::size_t cells, std::size_t values) {
    const double size = kSides.x / static_cast<double>(cells);
    const auto along = [&](double side) {
        return ticks(0, side,
                     std::max(1L, std::lrint(side * static_cast<double>(cells) / kSides.x)));
    };
    std::ostringstream description;
    description << "A box of " << kSides.x << " x " << kSides.y << " x " << kSides.z << " m";
    return {description.str(), tetrahedra(along(kSides.x), along(kSides.y), along(kSides.z)),
            lowest(values, box_wave_numbers), size};
}

Cavity pillbox(std::size_t cells, std::size_t values) {
    const double size = 2 * kRadius / static_cast<double>(cells);
    std::ostringstream description, geometry;
    description << "A pillbox of radius " << kRadius << " m and height " << kHeight << " m";
    geometry << "SetFactory(\"OpenCASCADE\");\n"
             << "Cylinder(1) = {0, 0, 0, 0, 0, " << kHeight << ", " << kRadius << "};\n"
             << "MeshSize{PointsOf{Volume{1};}} = " << size << ";\n";
    return {description.str(), run_gmsh("pillbox", geometry.str(), Shape::kTetrahedron10),
            lowest(values, pillbox_wave_numbers), size};
}

}  // namespace kit
