#include "flow.hpp"

#include <algorithm>
#include <stdexcept>

#include "library.hpp"

namespace kit {
namespace {

constexpr std::size_t kOrder = 2 * kFlowNodes + kPressures;
constexpr double kFirstReynolds = 10;  // Newton's method gets here from rest
constexpr double kReynoldsGrowth = 2;  // and from each solution to this multiple
constexpr int kMostNewtonSteps = 15;   // it needs about five where it converges at all
constexpr double kLastStep = 1e-6;     // leaves an error of about its square

// 1, x and y at each sample, about the cell's centroid and in units of its size.
std::vector<std::array<double, kPressures>> pressure_functions(const std::vector<Sample> &cell) {
    double area = 0;
    Point moment;
    for (const Sample &sample : cell) {
        area += sample.weight;
        moment += sample.weight * sample.at;
    }
    std::vector<std::array<double, kPressures>> functions;
    for (const Sample &sample : cell) {
        const Point offset = 1 / std::sqrt(area) * (sample.at - 1 / area * moment);
        functions.push_back({1, offset.x, offset.y});
    }
    return functions;
}

// The derivative of u . grad u at the flow U, which is  U . grad u + u . grad U.
void add_convection(const Sample &sample, const std::vector<double> &flow, Square &matrix) {
    std::array<Function, 2> u;
    for (std::size_t k = 0; k < 2; ++k)
        for (std::size_t i = 0; i < kFlowNodes; ++i) {
            u[k].value += flow[k * kFlowNodes + i] * sample.shapes[i].value;
            u[k].gradient += flow[k * kFlowNodes + i] * sample.shapes[i].gradient;
        }
    for (std::size_t j = 0; j < 2 * kFlowNodes; ++j) {
        const Function &trial = sample.shapes[j % kFlowNodes];
        const std::size_t along = j / kFlowNodes;
        std::array force = {trial.value * u[0].gradient[along], trial.value * u[1].gradient[along]};
        force[along] += dot({u[0].value, u[1].value}, trial.gradient);
        for (std::size_t i = 0; i < 2 * kFlowNodes; ++i)
            matrix(i, j) +=
                sample.weight * sample.shapes[i % kFlowNodes].value * force[i / kFlowNodes];
    }
}

}  // namespace

void add_mass(const std::vector<Sample> &cell, double factor, std::size_t row_field,
              std::size_t column_field, Square &matrix) {
    for (const Sample &sample : cell)
        for (std::size_t j = 0; j < kFlowNodes; ++j)
            for (std::size_t i = 0; i < kFlowNodes; ++i)
                matrix(row_field * kFlowNodes + i, column_field * kFlowNodes + j) +=
                    factor * sample.weight * (sample.shapes[i].value * sample.shapes[j].value);
}

void add_diffusion(const std::vector<Sample> &cell, double factor, std::size_t field,
                   Square &matrix) {
    for (const Sample &sample : cell)
        for (std::size_t j = 0; j < kFlowNodes; ++j)
            for (std::size_t i = 0; i < kFlowNodes; ++i)
                matrix(field * kFlowNodes + i, field * kFlowNodes + j) +=
                    factor * sample.weight *
                    dot(sample.shapes[i].gradient, sample.shapes[j].gradient);
}

void add_stokes(const std::vector<Sample> &cell, double viscosity, Square &matrix) {
    for (const std::size_t field : {0, 1}) add_diffusion(cell, viscosity, field, matrix);
    const auto pressures = pressure_functions(cell);
    for (std::size_t s = 0; s < cell.size(); ++s)
        for (std::size_t k = 0; k < kPressures; ++k)
            for (std::size_t i = 0; i < 2 * kFlowNodes; ++i) {
                const std::size_t p = matrix.order - kPressures + k;
                const double divergence = cell[s].shapes[i % kFlowNodes].gradient[i / kFlowNodes];
                matrix(i, p) -= cell[s].weight * pressures[s][k] * divergence;
                matrix(p, i) = matrix(i, p);
            }
}

SteadyFlow::SteadyFlow(const Mesh &mesh, const Boundary &boundary, Options options)
    : space_(mesh, 2, kPressures,
             [&](Point at, std::size_t field) { return field < 2 && boundary(at).has_value(); }),
      options_(std::move(options)),
      state_(space_.slots()) {
    for (std::size_t node = 0; node < mesh.points.size(); ++node)
        for (const std::size_t k : {0, 1})
            state_[space_.slot(node, k)] = boundary(mesh.points[node]).value_or(Point{})[k];
}

int SteadyFlow::advance_to(double reynolds) {
    if (!(reynolds > 0))
        throw std::invalid_argument("Re must be positive, not " + std::to_string(reynolds));
    int steps = 0;
    while (reynolds_ != reynolds) {
        reynolds_ = std::clamp(reynolds, reynolds_ / kReynoldsGrowth,
                               std::max(kFirstReynolds, reynolds_ * kReynoldsGrowth));
        steps += newton();
    }
    return steps;
}

int SteadyFlow::newton() {
    for (int steps = 1; steps <= kMostNewtonSteps; ++steps) {
        std::vector<double> residual;
        const Matrix matrix = to_matrix(jacobian(residual));
        const auto step = space_.expand(solve_linear(matrix, residual, options_).data());
        for (std::size_t i = 0; i < state_.size(); ++i) state_[i] -= step[i];
        if (std::ranges::all_of(step, [](double x) { return std::abs(x) < kLastStep; }))
            return steps;
    }
    throw std::runtime_error("Newton's method finds no steady flow at Re = " +
                             std::to_string(reynolds_) + "; take a finer mesh or a lower Re");
}

ElementList SteadyFlow::jacobian(std::vector<double> &residual) const {
    ElementList elements(space_.unknowns());
    residual.assign(space_.unknowns(), 0);
    Integrator integrator(space_.mesh(), kFlowPoints);
    for (std::size_t cell = 0; cell < space_.mesh().cells(); ++cell) {
        std::vector<double> flow;
        for (const std::size_t slot : space_.slots_of(cell)) flow.push_back(state_[slot]);
        const std::vector<Sample> &samples = integrator.on(cell);
        Square matrix(kOrder), convection(kOrder);
        add_stokes(samples, 1 / reynolds_, matrix);
        for (const Sample &sample : samples) add_convection(sample, flow, convection);

        // Convection is quadratic, so its value is half of its derivative times the flow.
        const std::vector<std::int32_t> unknowns = space_.unknowns_of(cell);
        for (std::size_t j = 0; j < kOrder; ++j)
            for (std::size_t i = 0; i < kOrder; ++i) {
                if (unknowns[i] != kFixed)
                    residual[unknowns[i]] += (matrix(i, j) + convection(i, j) / 2) * flow[j];
                matrix(i, j) += convection(i, j);
            }
        elements.add(unknowns, matrix);
    }
    return elements;
}

ElementPencil SteadyFlow::linearise() const {
    ElementPencil pencil(space_.unknowns());
    std::vector<double> residual;
    pencil.a = jacobian(residual);
    Integrator integrator(space_.mesh(), kFlowPoints);
    for (std::size_t cell = 0; cell < space_.mesh().cells(); ++cell) {
        const std::vector<Sample> &samples = integrator.on(cell);
        Square mass(2 * kFlowNodes);  // the pressures have none
        for (const std::size_t field : {0, 1}) add_mass(samples, 1, field, field, mass);
        const std::vector<std::int32_t> unknowns = space_.unknowns_of(cell);
        pencil.b.add(std::span(unknowns).first(mass.order), mass);
    }
    return pencil;
}

}  // namespace kit
