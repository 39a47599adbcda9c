// Meshes of tetrahedra or triangles from Gmsh.
#pragma once

#include <string>

#include "mesh.hpp"

namespace kit {

// The tetrahedra, of order 1 or 2, in a text file of format 2.2 or 4.1. The rest is passed over.
Mesh read_gmsh(const std::string &path);

// Has the gmsh program fill the geometry with tetrahedra or triangles of that shape. It leaves
// NAME.geo and NAME.msh, and uses them again as long as the geometry and the shape are the same.
Mesh run_gmsh(const std::string &name, const std::string &geometry, Shape shape);

}  // namespace kit
