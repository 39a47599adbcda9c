#include "estimator.hpp"

#include <algorithm>
#include <numeric>

#include "integrator.hpp"

namespace kit {
namespace {

// Gauss's rule, turned so that Duffy's map collapses at corner 0. Its determinant then cancels a
// pole of up to 1 / r^2 there.
std::vector<QuadraturePoint> rule_for_pole(int points) {
    std::vector<QuadraturePoint> rule = quadrature(Shape::kTetrahedron4, points);
    for (QuadraturePoint &q : rule) q.at.x = 1 - q.at.x - q.at.y - q.at.z;
    return rule;
}

double potential(const Schroedinger &equation, Point at) { return -equation.charge / length(at); }

double diameter(const Mesh &mesh, std::span<const std::size_t> corners) {
    double longest = 0;
    for (std::size_t i = 1; i < corners.size(); ++i)
        for (std::size_t j = 0; j < i; ++j)
            longest = std::max(longest, length(mesh.points[corners[i]] - mesh.points[corners[j]]));
    return longest;
}

Function evaluate(const Mode &mode, std::span<const std::size_t> nodes, const Sample &sample) {
    Function u;
    for (std::size_t i = 0; i < nodes.size(); ++i) {
        u.value += mode.at_points[nodes[i]] * sample.shapes[i].value;
        u.gradient += mode.at_points[nodes[i]] * sample.shapes[i].gradient;
    }
    return u;
}

// diffusion * grad u at a cell's corners. It is linear between them.
using Flux = std::array<Point, 4>;

double divergence(const Flux &flux, const Sample &sample) {
    double sum = 0;
    for (std::size_t k = 0; k < 3; ++k)
        sum += dot(flux[k + 1] - flux[0], sample.reference[k].gradient);
    return sum;
}

// A face, as one of its cells sees it.
struct Side {
    std::array<std::size_t, 3> points;    // ascending
    std::array<std::uint8_t, 3> corners;  // their places in the cell
    std::size_t cell;
};

// In this order, the two sides of an inner face are next to each other.
std::vector<Side> sorted_sides(const Mesh &mesh) {
    std::vector<Side> sides;
    for (std::size_t cell = 0; cell < mesh.cells(); ++cell) {
        const std::span nodes = mesh.nodes_of(cell);
        std::array<std::uint8_t, 4> order = {0, 1, 2, 3};
        std::sort(order.begin(), order.end(), [&](auto i, auto j) { return nodes[i] < nodes[j]; });
        const auto [a, b, c, d] = order;
        for (const std::array<std::uint8_t, 3> face :
             {std::array{a, b, c}, {a, b, d}, {a, c, d}, {b, c, d}})
            sides.push_back({{nodes[face[0]], nodes[face[1]], nodes[face[2]]}, face, cell});
    }
    std::sort(sides.begin(), sides.end(),
              [](const Side &s, const Side &t) { return s.points < t.points; });
    return sides;
}

// h_F |jump / 2|_F^2
double jump_term(const Mesh &mesh, const Side &one, const Side &other,
                 const std::vector<Flux> &fluxes) {
    const auto [a, b, c] = one.points;
    const Point area =
        0.5 * cross(mesh.points[b] - mesh.points[a], mesh.points[c] - mesh.points[a]);
    double sum = 0, squares = 0;  // a linear function's square has the mean (sum^2 + squares) / 12
    for (std::size_t k = 0; k < 3; ++k) {
        const double jump =
            dot(area, fluxes[one.cell][one.corners[k]] - fluxes[other.cell][other.corners[k]]) / 2;
        sum += jump;
        squares += jump * jump;
    }
    return diameter(mesh, one.points) * (sum * sum + squares) / (12 * length(area));
}

// h_T^2 |residual|_T^2
double cell_term(const Schroedinger &equation, const Mesh &mesh, std::size_t cell,
                 const std::vector<Sample> &samples, const Mode &mode, const Flux &flux) {
    const std::span nodes = mesh.nodes_of(cell);
    const double diffused = divergence(flux, samples.front());
    double sum = 0;
    for (const Sample &sample : samples) {
        const double u = evaluate(mode, nodes, sample).value;
        sum += sample.weight *
               std::pow(diffused + (mode.value - potential(equation, sample.at)) * u, 2);
    }
    return std::pow(diameter(mesh, nodes.first(4)), 2) * sum;
}

}  // namespace

std::array<Sparse, 2> discretise(const Schroedinger &equation, const Space &space) {
    Sparse a = space.pattern(), b = a;
    Integrator integrator(space.mesh(), rule_for_pole(4));
    for (std::size_t cell = 0; cell < space.mesh().cells(); ++cell) {
        const std::vector<std::int32_t> unknowns = space.unknowns_of(cell);
        Square energy(unknowns.size()), mass(unknowns.size());
        for (const Sample &sample : integrator.on(cell)) {
            add_diffusion(sample, equation.diffusion, energy);
            add_mass(sample, potential(equation, sample.at), energy);
            add_mass(sample, 1, mass);
        }
        a.add(unknowns, energy);
        b.add(unknowns, mass);
    }
    return {std::move(a), std::move(b)};
}

std::vector<double> squared_indicators(const Schroedinger &equation, const Mesh &mesh,
                                       const std::vector<Mode> &modes) {
    std::vector<double> squares(mesh.cells());
    std::vector fluxes(modes.size(), std::vector<Flux>(mesh.cells()));
    Integrator inside(mesh, rule_for_pole(3)),
        corners(mesh, nodal_quadrature(Shape::kTetrahedron4));
    for (std::size_t cell = 0; cell < mesh.cells(); ++cell) {
        const std::vector<Sample> &samples = inside.on(cell), &at_corners = corners.on(cell);
        for (std::size_t i = 0; i < modes.size(); ++i) {
            Flux &flux = fluxes[i][cell];
            for (std::size_t k = 0; k < flux.size(); ++k)
                flux[k] = equation.diffusion *
                          evaluate(modes[i], mesh.nodes_of(cell), at_corners[k]).gradient;
            squares[cell] +=
                cell_term(equation, mesh, cell, samples, modes[i], flux) / std::abs(modes[i].value);
        }
    }
    const std::vector<Side> sides = sorted_sides(mesh);
    for (std::size_t k = 1; k < sides.size(); ++k) {
        const Side &one = sides[k - 1], &other = sides[k];
        if (one.points != other.points) continue;
        for (std::size_t i = 0; i < modes.size(); ++i) {
            const double term = jump_term(mesh, one, other, fluxes[i]) / std::abs(modes[i].value);
            squares[one.cell] += term;
            squares[other.cell] += term;
        }
    }
    return squares;
}

std::vector<std::size_t> mark(const std::vector<double> &squared_indicators, double share) {
    constexpr double kTie = 1e-4;  // well above what the eigensolver's tolerance leaves in them
    std::vector<double> sorted = squared_indicators;
    std::sort(sorted.begin(), sorted.end());
    double missing = share * std::accumulate(sorted.begin(), sorted.end(), 0.0);
    auto last = sorted.rbegin();
    while ((missing -= *last) > 0 && last + 1 != sorted.rend()) ++last;
    std::vector<std::size_t> marked;
    for (std::size_t cell = 0; cell < sorted.size(); ++cell)
        if (squared_indicators[cell] >= (1 - kTie) * *last) marked.push_back(cell);
    return marked;
}

}  // namespace kit
