// Incompressible plane flow, with biquadratic velocity and discontinuous linear pressure.
// In an element matrix u comes first, then v, and the cell's three pressures come last.
#pragma once

#include <optional>

#include "integrator.hpp"
#include "program.hpp"
#include "space.hpp"

namespace kit {

constexpr std::size_t kFlowNodes = 9;
constexpr std::size_t kPressures = 3;
constexpr int kFlowPoints = 4;  // Gauss points on an axis: convection has degree 6

// Add factor * (f, g) or factor * (grad f, grad g) to the block of the given nodal fields.
void add_mass(const std::vector<Sample> &cell, double factor, std::size_t row_field,
              std::size_t column_field, Square &matrix);
void add_diffusion(const std::vector<Sample> &cell, double factor, std::size_t field,
                   Square &matrix);

// Adds the weak form of  -viscosity laplace u + grad p  and of  -div u.
void add_stokes(const std::vector<Sample> &cell, double viscosity, Square &matrix);

// A steady solution of  u . grad u + grad p = laplace u / Re,  div u = 0.
class SteadyFlow {
public:
    // The velocity at the nodes where it is given. The rest of the boundary is a free outlet.
    using Boundary = std::function<std::optional<Point>(Point at)>;
    SteadyFlow(const Mesh &mesh, const Boundary &boundary, Options options);

    // Newton's method, from the last solution and by way of Reynolds numbers in between.
    // Returns the number of its steps.
    int advance_to(double reynolds);

    // A disturbance x decays as exp(-lambda t), where A x = lambda B x.
    ElementPencil linearise() const;

    const Space &space() const { return space_; }
    Field velocity() const { return space_.field("steady_velocity", state_, 0, 2); }

private:
    ElementList jacobian(std::vector<double> &residual) const;
    int newton();

    Space space_;
    Options options_;
    std::vector<double> state_;  // in slots, so with the boundary values
    double reynolds_ = 0;
};

}  // namespace kit
