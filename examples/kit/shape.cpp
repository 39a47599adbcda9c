#include "shape.hpp"

#include <numbers>
#include <stdexcept>

namespace kit {
namespace {

Function operator*(const Function &f, const Function &g) {
    return {f.value * g.value, f.value * g.gradient + g.value * f.gradient};
}

// The parabolas that are 1 at t = 0, 1/2 and 1, where t grows in the given direction.
std::vector<Function> parabolas(double t, Point direction) {
    return {{(1 - t) * (1 - 2 * t), (4 * t - 3) * direction},
            {4 * t * (1 - t), (4 - 8 * t) * direction},
            {t * (2 * t - 1), (4 * t - 1) * direction}};
}

std::vector<Function> products(const std::vector<Function> &fast,
                               const std::vector<Function> &slow) {
    std::vector<Function> result;
    for (const Function &g : slow)
        for (const Function &f : fast) result.push_back(f * g);
    return result;
}

std::vector<Function> biquadratic(Point at) {
    return products(parabolas(at.x, {1, 0, 0}), parabolas(at.y, {0, 1, 0}));
}

std::vector<Function> barycentric(Point at) {
    return {{1 - at.x - at.y - at.z, {-1, -1, -1}},
            {at.x, {1, 0, 0}},
            {at.y, {0, 1, 0}},
            {at.z, {0, 0, 1}}};
}

std::vector<Function> quadratic_tetrahedron(Point at) {
    const std::vector<Function> corners = barycentric(at);
    std::vector<Function> result;
    result.reserve(node_count(Shape::kTetrahedron10));
    for (const Function &f : corners) result.push_back(parabolas(f.value, f.gradient)[2]);
    for (const auto &[i, j] : kTetrahedronEdges)
        result.push_back(Function{4, {}} * corners[i] * corners[j]);
    return result;
}

// The quadratics, each with as much of the cubic bubble as makes it zero at the centre.
std::vector<Function> enriched_triangle(Point at) {
    const std::vector<Function> corners = barycentric(at), quadratics = quadratic_tetrahedron(at);
    const Function bubble = Function{27, {}} * corners[0] * corners[1] * corners[2];
    std::vector<Function> result;
    for (const std::size_t i : {0, 1, 2, 4, 5, 6}) {
        const double share = i < 3 ? 1.0 / 9 : -4.0 / 9;
        result.push_back({quadratics[i].value + share * bubble.value,
                          quadratics[i].gradient + share * bubble.gradient});
    }
    result.push_back(bubble);
    for (Function &f : result) f.gradient.z = 0;
    return result;
}

// The Legendre polynomial of degree n and its slope, by the three-term recurrence.
std::array<double, 2> legendre(int n, double t) {
    double previous = 1, current = t;
    for (int k = 1; k < n; ++k) {
        const double next = ((2 * k + 1) * t * current - k * previous) / (k + 1);
        previous = current;
        current = next;
    }
    return {current, n * (t * current - previous) / (t * t - 1)};
}

// Gauss's rule on [0, 1], as pairs of a point and its weight.
std::vector<std::array<double, 2>> gauss(int n) {
    constexpr int kNewtonSteps = 6;  // the guess has a digit, and each step doubles the digits
    std::vector<std::array<double, 2>> rule;
    for (int i = 0; i < n; ++i) {
        double t = -std::cos(std::numbers::pi * (i + 0.75) / (n + 0.5));
        for (int step = 0; step < kNewtonSteps; ++step) {
            const auto [value, slope] = legendre(n, t);
            t -= value / slope;
        }
        const double slope = legendre(n, t)[1];
        rule.push_back({(1 + t) / 2, 1 / ((1 - t * t) * slope * slope)});
    }
    return rule;
}

// Duffy's map squeezes the cube into the tetrahedron, or the square into the triangle.
QuadraturePoint collapse(const QuadraturePoint &q, bool plane) {
    const double after_x = 1 - q.at.x, after_y = after_x * (1 - q.at.y);
    return {{q.at.x, after_x * q.at.y, after_y * q.at.z},
            q.weight * after_x * (plane ? 1 : after_y)};
}

}  // namespace

std::size_t node_count(Shape shape) {
    switch (shape) {
    case Shape::kTriangle7: return 7;
    case Shape::kQuadrilateral9: return 9;
    case Shape::kHexahedron27: return 27;
    case Shape::kTetrahedron4: return 4;
    case Shape::kTetrahedron10: return 10;
    }
    return 0;
}

std::vector<Function> shape_functions(Shape shape, Point at) {
    switch (shape) {
    case Shape::kTriangle7: return enriched_triangle(at);
    case Shape::kQuadrilateral9: return biquadratic(at);
    case Shape::kHexahedron27: return products(biquadratic(at), parabolas(at.z, {0, 0, 1}));
    case Shape::kTetrahedron4: return barycentric(at);
    case Shape::kTetrahedron10: return quadratic_tetrahedron(at);
    }
    return {};
}

std::vector<QuadraturePoint> quadrature(Shape shape, int points) {
    const auto line = gauss(points);
    const auto depth = is_plane(shape) ? decltype(line){{0, 1}} : line;
    std::vector<QuadraturePoint> rule;
    for (const auto &[z, weight_z] : depth)
        for (const auto &[y, weight_y] : line)
            for (const auto &[x, weight_x] : line)
                rule.push_back({{x, y, z}, weight_x * weight_y * weight_z});
    if (shape != Shape::kQuadrilateral9 && shape != Shape::kHexahedron27)
        for (QuadraturePoint &q : rule) q = collapse(q, is_plane(shape));
    return rule;
}

std::vector<QuadraturePoint> nodal_quadrature(Shape shape) {
    if (shape == Shape::kTetrahedron4) {
        constexpr double kQuarter = 1.0 / 24;
        return {{{}, kQuarter}, {{1}, kQuarter}, {{0, 1}, kQuarter}, {{0, 0, 1}, kQuarter}};
    }
    if (shape != Shape::kTriangle7) throw std::logic_error("this shape has no nodal quadrature");
    constexpr double kCorner = 1.0 / 40, kEdge = 1.0 / 15, kCentre = 9.0 / 40;
    return {{{0, 0}, kCorner},
            {{1, 0}, kCorner},
            {{0, 1}, kCorner},
            {{0.5, 0}, kEdge},
            {{0.5, 0.5}, kEdge},
            {{0, 0.5}, kEdge},
            {{1.0 / 3, 1.0 / 3}, kCentre}};
}

}  // namespace kit
