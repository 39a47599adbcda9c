#include "acoustics.hpp"

#include <algorithm>
#include <numeric>

#include "integrator.hpp"

namespace kit {
namespace {

Sparse stiffness_of(const Space &space) {
    const Mesh &mesh = space.mesh();
    const std::vector<QuadraturePoint> constant = {{{0.25, 0.25, 0.25}, 1.0 / 6}};
    Integrator integrator(mesh, is_plane(mesh.shape) ? quadrature(mesh.shape, 3) : constant);
    Sparse stiffness = space.pattern();
    for (std::size_t cell = 0; cell < mesh.cells(); ++cell) {
        Square element(node_count(mesh.shape));
        for (const Sample &sample : integrator.on(cell)) add_diffusion(sample, 1, element);
        stiffness.add(space.unknowns_of(cell), element);
    }
    return stiffness;
}

Sparse lumped_mass_of(const Space &space) {
    const Mesh &mesh = space.mesh();
    Sparse mass{space.unknowns(),
                std::vector<std::int32_t>(space.unknowns() + 1),
                {},
                std::vector<double>(space.unknowns())};
    std::iota(mass.starts.begin(), mass.starts.end(), 0);
    mass.columns.assign(mass.starts.begin(), mass.starts.end() - 1);
    Integrator integrator(mesh, nodal_quadrature(mesh.shape));
    for (std::size_t cell = 0; cell < mesh.cells(); ++cell) {
        const std::vector<Sample> &samples = integrator.on(cell);
        for (std::size_t i = 0; i < samples.size(); ++i)
            if (const auto row = space.unknown(mesh.nodes_of(cell)[i]); row != kFixed)
                mass.values[row] += samples[i].weight;
    }
    return mass;
}

}  // namespace

Acoustics::Acoustics(Space on)
    : space(std::move(on)), stiffness(stiffness_of(space)), mass(lumped_mass_of(space)) {}

double Acoustics::slow_down(double share) {
    std::vector<double> pace(mass.rows());  // Gershgorin's bound on omega^2, for each row
    for (std::size_t i = 0; i < pace.size(); ++i)
        for (auto k = stiffness.starts[i]; k < stiffness.starts[i + 1]; ++k)
            pace[i] += std::abs(stiffness.values[k]) / mass.values[i];
    std::vector<double> ranked = pace;
    const auto limit = ranked.end() - 1 - std::lround(share * static_cast<double>(pace.size() - 1));
    std::nth_element(ranked.begin(), limit, ranked.end());

    const double before = std::accumulate(mass.values.begin(), mass.values.end(), 0.0);
    for (std::size_t i = 0; i < pace.size(); ++i) mass.values[i] *= std::max(1.0, pace[i] / *limit);
    return std::accumulate(mass.values.begin(), mass.values.end(), 0.0) / before - 1;
}

Solver Acoustics::resonances(double low, double high, Options options) const {
    options.emplace("interval", std::to_string(low * low) + ',' + std::to_string(high * high));
    const Pencil pencil = make_pencil(to_matrix(stiffness), to_matrix(mass), options);
    Solver solver = make_solver(pencil, 0, options);
    answer_requests(pencil, solver);
    return solver;
}

double Acoustics::largest_residual(const Solver &solver) const {
    double largest = 0;
    for (std::size_t i = 0; i < pairs(solver); ++i)
        largest =
            worse(largest, residual(stiffness, mass, value_of(solver, i), vector_of(solver, i)));
    return largest;
}

double Acoustics::share_at(const std::vector<bool> &points, const double *x) const {
    double share = 0;  // the library's vectors have an energy of 1
    for (std::size_t point = 0; point < points.size(); ++point)
        if (const auto i = space.unknown(point); points[point] && i != kFixed)
            share += mass.values[i] * x[i] * x[i];
    return share;
}

}  // namespace kit
