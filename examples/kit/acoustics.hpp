// Sound between hard walls, -laplace p = omega^2 p, with a lumped mass. The speed of sound is 1.
#pragma once

#include "library.hpp"
#include "space.hpp"

namespace kit {

struct Acoustics {
    explicit Acoustics(Space on);  // of kTriangle7 or kTetrahedron4, with one field

    // A few badly shaped cells set the mesh's highest frequency, and with it the time step. This
    // slows the fastest `share` of the nodes to the pace of the rest, by adding to their mass.
    // Returns the added mass over the whole.
    double slow_down(double share);

    // Every pair in the interval of `options`, or else with omega between the two ends.
    Solver resonances(double low, double high, Options options) const;

    // The largest of the residuals, recomputed here.
    double largest_residual(const Solver &solver) const;

    // The part of a mode's energy that lies at the points which are marked.
    double share_at(const std::vector<bool> &points, const double *x) const;

    Field field(const std::string &name, const double *x) const {
        return space.field(name, space.expand(x), 0);
    }

    Space space;
    Sparse stiffness, mass;  // the mass is diagonal
};

}  // namespace kit
