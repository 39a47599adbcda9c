// A quadrature rule and the shape functions, carried from the reference cell to a mesh's cells.
#pragma once

#include "elements.hpp"
#include "mesh.hpp"

namespace kit {

struct Sample {
    Point at;
    double weight = 0;
    std::vector<Function> shapes;       // one for each node of the cell
    std::array<Function, 3> reference;  // the reference coordinates, as functions on the cell
};

// Add the sample's share of factor * (f, g), or of factor * (grad f, grad g), for all its shapes.
void add_mass(const Sample &sample, double factor, Square &matrix);
void add_diffusion(const Sample &sample, double factor, Square &matrix);

class Integrator {
public:
    // The mesh must outlive the integrator.
    Integrator(const Mesh &mesh, const std::vector<QuadraturePoint> &rule);
    Integrator(const Mesh &mesh, int points) : Integrator(mesh, quadrature(mesh.shape, points)) {}

    // The integral of f over the cell is the sum of weight * f(at). Valid until the next call.
    const std::vector<Sample> &on(std::size_t cell);

private:
    const Mesh &mesh_;
    std::vector<Sample> unmapped_, mapped_;
};

}  // namespace kit
