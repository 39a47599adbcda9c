// Eigenvalues of the examples' differential equations, by methods that share nothing with the
// finite elements or with ritzpack. All ascend, with their copies.
#pragma once

#include <vector>

namespace kit {

// The lowest 20 of -div (I + d d^T) grad u + exp(d1 d2 d3) u = lambda u, for u = 0 on the faces of
// the cube |d_i| < 1/2. They have five digits or more.
std::vector<double> variable_cube_values();

// The lowest of the hydrogen atom inside a hard sphere, in atomic units, to about 1e-5 of their
// size.
std::vector<double> hydrogen_in_sphere(double radius, std::size_t count);

// The lowest 13 of the Laplacian on three unit cubes that form an L.
std::vector<double> prism_values();

}  // namespace kit
