// Conforming bisection of tetrahedra, by Maubach's rule. The meshes are nested, and the cells that
// descend from a cube's have three shapes only.
#pragma once

#include <unordered_map>

#include "space.hpp"

namespace kit {

class Bisection {
public:
    // The mesh is one of `tetrahedra`, or several glued that are each other's mirror images.
    explicit Bisection(Mesh mesh);

    const Mesh &mesh() const { return mesh_; }
    Mesh quadratic_mesh() const;  // the same cells, with ten nodes

    // Halves the marked cells, and as many others as it takes to leave no hanging node.
    void refine(const std::vector<std::size_t> &marked);
    void refine_all();

    // The matrix that takes a function of the coarse space to the same function in the fine one.
    // Each has one field, on a mesh that this object has had.
    Sparse prolongation(const Space &coarse, const Space &fine) const;

private:
    void bisect(std::size_t cell);
    std::size_t midpoint(std::size_t a, std::size_t b);
    bool has_hanging_node(std::size_t cell) const;

    Mesh mesh_;
    std::vector<std::uint8_t> tags_;  // a cell's next cut halves the edge from corner 0 to this one
    std::vector<std::size_t> cut_from_;  // for each cell; the other half kept that number

    // The edges that this refinement has halved, and their ends.
    std::unordered_map<std::uint64_t, std::size_t> midpoints_;
    std::vector<bool> is_end_;
};

}  // namespace kit
