// Meshes of one shape of cell, and builders for structured ones.
#pragma once

#include <span>
#include <vector>

#include "shape.hpp"

namespace kit {

struct Mesh {
    Shape shape = Shape::kQuadrilateral9;
    std::vector<Point> points;
    std::vector<std::size_t> nodes;  // indices of points, cell after cell

    std::size_t cells() const { return nodes.size() / node_count(shape); }
    std::span<const std::size_t> nodes_of(std::size_t cell) const {
        return std::span(nodes).subspan(cell * node_count(shape), node_count(shape));
    }
    Point centre_of(std::size_t cell) const;
};

// Where the cells end along one axis, in ascending order.
using Ticks = std::vector<double>;

// The cells' widths form a geometric series, and the last is `stretch` times the first.
Ticks ticks(double from, double to, std::size_t cells, double stretch = 1);

// Each part starts where the one before it ends.
Ticks chain(const std::vector<Ticks> &parts);

Mesh quadrilaterals(const Ticks &x, const Ticks &y);
Mesh hexahedra(const Ticks &x, const Ticks &y, const Ticks &z);

// Six to a brick, around its diagonal.
Mesh tetrahedra(const Ticks &x, const Ticks &y, const Ticks &z);

// One mesh from blocks whose nodes coincide where they touch.
Mesh glue(const std::vector<Mesh> &blocks);

// Numbers the points and the cells so that neighbours lie close in memory, which Gmsh's do not.
Mesh localise(const Mesh &mesh);

}  // namespace kit
