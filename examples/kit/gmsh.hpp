// Tetrahedral meshes from Gmsh.
#pragma once

#include <string>

#include "mesh.hpp"

namespace kit {

// The tetrahedra, of order 1 or 2, in a text file of format 2.2 or 4.1. The rest is passed over.
Mesh read_gmsh(const std::string &path);

// Writes the geometry to NAME.geo, and has the gmsh program fill NAME.msh with curved tetrahedra.
Mesh run_gmsh(const std::string &name, const std::string &geometry);

}  // namespace kit
