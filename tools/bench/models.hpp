// The benchmark's problems that have no closed form. `scale` multiplies the cells along an axis.
// Meshes and matrices stay in `folder` for the next run.
#pragma once

#include "problem.hpp"

namespace bench {

// A steel L of 80 x 36 x 56 trilinear cubes, with walls of 10, clamped at the end of its long leg.
Model bracket(double scale);

// The same with dashpots to the ground on the top edge of its short leg.
Model damped_bracket(double scale);

// A ribbed bracket with five holes, clamped on its underside. Gmsh fills it with curved quadratic
// tetrahedra.
Model part(double scale, const std::string &folder);

// A thin plate of one layer of flat quadratic hexahedra, clamped all around. Multigrid does badly
// on it.
Model sheet(double scale);

// The flow through a sudden expansion at Re = 40, as the example of that name writes it.
Model expansion(double scale, const std::string &folder);

// A honeycomb lattice of 200 x 200 cells on a torus, with 200 quanta of magnetic flux, and site
// energies that are uniform in (-0.5, 0.5).
Model graphene(double scale);

}  // namespace bench
