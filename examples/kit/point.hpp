// Points and vectors in space. A plane problem leaves the third coordinate at zero.
#pragma once

#include <array>
#include <cmath>

namespace kit {

struct Point {
    double x = 0, y = 0, z = 0;

    double operator[](std::size_t axis) const { return std::array{x, y, z}[axis]; }
    Point &operator+=(Point p) { return *this = {x + p.x, y + p.y, z + p.z}; }
};

inline Point operator+(Point p, Point q) { return p += q; }
inline Point operator-(Point p, Point q) { return {p.x - q.x, p.y - q.y, p.z - q.z}; }
inline Point operator*(double s, Point p) { return {s * p.x, s * p.y, s * p.z}; }
inline double dot(Point p, Point q) { return p.x * q.x + p.y * q.y + p.z * q.z; }
inline double length(Point p) { return std::sqrt(dot(p, p)); }
inline Point cross(Point p, Point q) {
    return {p.y * q.z - p.z * q.y, p.z * q.x - p.x * q.z, p.x * q.y - p.y * q.x};
}

// The examples' domains are about 1 to 100 across, so closer coordinates differ by rounding.
constexpr double kSameCoordinate = 1e-9;
inline bool near(double a, double b) { return std::abs(a - b) < kSameCoordinate; }

}  // namespace kit
