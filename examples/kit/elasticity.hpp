// Linear elasticity of steel, on a space whose three nodal fields are the displacement.
#pragma once

#include "space.hpp"

namespace kit {

constexpr double kYoung = 210e9, kPoisson = 0.3, kDensity = 7850;     // pascals, 1, kg/m^3
constexpr double kShear = kYoung / (2 * (1 + kPoisson));              // Lame's mu
constexpr double kLame = 2 * kShear * kPoisson / (1 - 2 * kPoisson);  // Lame's lambda

// For quadratic cells. Both matrices have the space's pattern.
std::array<Sparse, 2> stiffness_and_mass(const Space &space);

// Three translations and three rotations at the unknowns, column after column.
constexpr std::size_t kRigidMotions = 6;
std::vector<double> rigid_motions(const Space &space);

}  // namespace kit
