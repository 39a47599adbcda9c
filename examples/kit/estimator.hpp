// The problem  -diffusion laplace u + V u = lambda u  on straight quadratic tetrahedra: its
// matrices, its residual error estimator, and the marking of cells for refinement.
#pragma once

#include "space.hpp"

namespace kit {

struct Schroedinger {
    double diffusion = 1;
    double charge = 0;  // V = -charge / |x|, with the origin as corner 0 of the cells that touch it
};

std::array<Sparse, 2> discretise(const Schroedinger &equation, const Space &space);

struct Mode {
    double value;
    std::vector<double> at_points;  // with norm 1
};

// For each cell T, the sum over the modes of
//     h_T^2 |diffusion laplace u + (lambda - V) u|_T^2  +  sum_F h_F |jump of the flux / 2|_F^2,
// each divided by |lambda|. F runs over the cell's inner faces.
std::vector<double> squared_indicators(const Schroedinger &equation, const Mesh &mesh,
                                       const std::vector<Mode> &modes);

// Doerfler's marking: the fewest cells that hold this share of the sum. Cells that tie with the
// last are marked too, which keeps a symmetric mesh symmetric.
std::vector<std::size_t> mark(const std::vector<double> &squared_indicators, double share);

}  // namespace kit
