// Reference cells: their nodes, their Lagrange shape functions and their quadrature rules.
#pragma once

#include <vector>

#include "point.hpp"

namespace kit {

// Quadrilaterals and hexahedra fill [0, 1] on each axis, and their nodes run along x, then y, then
// z. A tetrahedron has its corners at the origin and the unit points, then kTetrahedronEdges.
// A triangle is its face at z = 0, with the corners, the first three edges, and then the centre.
enum class Shape { kTriangle7, kQuadrilateral9, kHexahedron27, kTetrahedron4, kTetrahedron10 };

// In Gmsh's order.
constexpr std::array<std::array<std::size_t, 2>, 6> kTetrahedronEdges = {
    {{0, 1}, {1, 2}, {0, 2}, {0, 3}, {2, 3}, {1, 3}}};

std::size_t node_count(Shape shape);
inline bool is_plane(Shape shape) {
    return shape == Shape::kTriangle7 || shape == Shape::kQuadrilateral9;
}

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
// variable, to total degree 2 points - 2 on a triangle, and to 2 points - 3 on a tetrahedron.
std::vector<QuadraturePoint> quadrature(Shape shape, int points);

// A rule with positive weights whose points are the nodes, so that it makes the mass diagonal. It
// has degree 3 on kTriangle7 (Cohen, Joly, Roberts and Tordjman) and 1 on kTetrahedron4. The other
// shapes have none.
std::vector<QuadraturePoint> nodal_quadrature(Shape shape);

}  // namespace kit
