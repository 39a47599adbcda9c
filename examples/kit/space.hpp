// The unknowns of fields that live at a mesh's nodes, and of those that live inside its cells.
#pragma once

#include <functional>

#include "elements.hpp"
#include "mesh.hpp"
#include "output.hpp"

namespace kit {

// Every value has a slot. Those that no boundary condition fixes also have an unknown's number.
class Space {
public:
    // Fields are counted through both kinds, the nodal ones first. A cell's lie at its centre.
    using IsFixed = std::function<bool(Point at, std::size_t field)>;
    Space(Mesh mesh, std::size_t node_fields, std::size_t cell_fields, const IsFixed &is_fixed);

    const Mesh &mesh() const { return mesh_; }
    std::size_t unknowns() const { return unknowns_; }
    std::size_t slots() const { return numbers_.size(); }
    std::size_t slot(std::size_t node, std::size_t field) const {
        return node * node_fields_ + field;
    }
    std::int32_t unknown(std::size_t slot) const { return numbers_[slot]; }  // or kFixed

    // In the order of an element matrix: field 0 at all the cell's nodes, then field 1, and so on.
    std::vector<std::size_t> slots_of(std::size_t cell) const;
    std::vector<std::int32_t> unknowns_of(std::size_t cell) const;

    // A matrix of zeros, with an entry wherever two unknowns share a cell.
    Sparse pattern() const;

    // From unknowns to slots, with zeros where the value is fixed.
    std::vector<double> expand(const double *x) const;

    // For output, from values in slots: one nodal field, or a vector of `count` of them.
    Field field(const std::string &name, const std::vector<double> &values, std::size_t first,
                std::size_t count = 1) const;

private:
    Mesh mesh_;
    std::size_t node_fields_, cell_fields_, unknowns_ = 0;
    std::vector<std::int32_t> numbers_;  // for each slot
};

}  // namespace kit
