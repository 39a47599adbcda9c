// The benchmark's elastic bodies, in quadratic elements. `scale` multiplies the cells along an
// axis.
#pragma once

#include <string>

#include "kit/space.hpp"

namespace bench {

// A ribbed bracket with five holes, clamped on its underside. Gmsh fills it with curved
// tetrahedra, and the mesh stays in `folder` for the next run.
kit::Space part(double scale, const std::string &folder);

// A thin plate of one layer of flat hexahedra, clamped all around. Multigrid does badly on it.
kit::Space sheet(double scale);

}  // namespace bench
