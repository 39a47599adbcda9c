// Second-order Nedelec tetrahedra in a hierarchical basis, for a cavity with conducting walls.
// The unknowns are the edges' first-order functions, then their gradient functions, then two
// functions for each face. Edges and faces in the wall have none.
#pragma once

#include "elements.hpp"
#include "mesh.hpp"
#include "output.hpp"

namespace kit {

class EdgeSpace {
public:
    // The tetrahedra may be straight or curved.
    explicit EdgeSpace(Mesh mesh);

    const Mesh &mesh() const { return mesh_; }
    std::size_t unknowns() const { return unknowns_; }
    std::size_t first_order_unknowns() const { return edges_.size(); }

    // A = (curl e, curl f) and B = (e, f).
    ElementPencil discretise() const;

    // Y, whose independent columns span the null space of A. They are the gradients of the
    // quadratic functions that are constant on each conductor, and zero on the outer one.
    Sparse gradients() const;

    // The field and its curl at the nodes, as the mean of the cells that meet there.
    std::array<Field, 2> fields(const std::string &suffix, const double *x) const;

private:
    static constexpr std::size_t kFunctions = 20;

    Mesh mesh_;
    std::size_t unknowns_ = 0;
    std::vector<std::array<std::size_t, 2>> edges_;              // the inner ones, by their ends
    std::vector<std::array<std::size_t, 3>> wall_;               // its faces, by their corners
    std::vector<std::array<std::int32_t, kFunctions>> numbers_;  // for each cell
};

}  // namespace kit
