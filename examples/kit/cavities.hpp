// Cavities to compute with. Lengths are in metres.
#pragma once

#include <string>

#include "mesh.hpp"

namespace kit {

struct Cavity {
    std::string description;
    Mesh mesh;
    std::vector<double> exact;  // the lowest eigenvalues with all their copies, where known
    double cell_size = 0;
};

// Both are 1 wide, with this many cells across, and know `values` of their eigenvalues.
Cavity box(std::size_t cells, std::size_t values);
Cavity pillbox(std::size_t cells, std::size_t values);  // runs gmsh, in the current folder

}  // namespace kit
