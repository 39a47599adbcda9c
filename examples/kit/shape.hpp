// Reference cells: their nodes, their Lagrange shape functions and their quadrature rules.
#pragma once

#include <vector>

#include "point.hpp"

namespace kit {

// Quadrilaterals and hexahedra fill [0, 1] on each axis, and their nodes run along x, then y, then
// z. A tetrahedron has its corners at the origin and the unit points, then kTetrahedronEdges.
enum class Shape { kQuadrilateral9, kHexahedron27, kTetrahedron4, kTetrahedron10 };

// In Gmsh's order.
constexpr std::array<std::array<std::size_t, 2>, 6> kTetrahedronEdges = {
    {{0, 1}, {1, 2}, {0, 2}, {0, 3}, {2, 3}, {1, 3}}};

std::size_t node_count(Shape shape);

// A function's value and gradient at one point.
struct Function {
    double value = 0;
    Point gradient;
};

// One function for each node, at a point of the reference cell.
std::vector<Function> shape_functions(Shape shape, Point at);

struct QuadraturePoint {
    Point at;
    double weight = 0;
};

// Gauss's rule with this many points on each axis. It is exact to degree 2 points - 1 in each
// variable, and on a tetrahedron to total degree 2 points - 3.
std::vector<QuadraturePoint> quadrature(Shape shape, int points);

}  // namespace kit
