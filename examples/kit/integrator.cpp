#include "integrator.hpp"

#include <stdexcept>
#include <string>

namespace kit {
namespace {

// The cell is isoparametric: its shape functions also carry its geometry.
// Returns the map's determinant.
double map_to_cell(const Mesh &mesh, std::size_t cell, Sample &sample) {
    std::array<Point, 3> tangent;  // the columns of the map's Jacobian
    if (is_plane(mesh.shape)) tangent[2].z = 1;
    sample.at = {};
    const std::span nodes = mesh.nodes_of(cell);
    for (std::size_t i = 0; i < sample.shapes.size(); ++i) {
        const Point node = mesh.points[nodes[i]];
        sample.at += sample.shapes[i].value * node;
        for (std::size_t k = 0; k < 3; ++k) tangent[k] += sample.shapes[i].gradient[k] * node;
    }
    const double volume = dot(tangent[0], cross(tangent[1], tangent[2]));
    sample.weight *= std::abs(volume);

    auto &[r, s, t] = sample.reference;
    r.gradient = 1 / volume * cross(tangent[1], tangent[2]);
    s.gradient = 1 / volume * cross(tangent[2], tangent[0]);
    t.gradient = 1 / volume * cross(tangent[0], tangent[1]);
    for (auto &[value, slope] : sample.shapes)
        slope = slope.x * r.gradient + slope.y * s.gradient + slope.z * t.gradient;
    return volume;
}

}  // namespace

void add_mass(const Sample &sample, double factor, Square &matrix) {
    factor *= sample.weight;
    for (std::size_t j = 0; j < sample.shapes.size(); ++j)
        for (std::size_t i = 0; i < sample.shapes.size(); ++i)
            matrix(i, j) += factor * (sample.shapes[i].value * sample.shapes[j].value);
}

void add_diffusion(const Sample &sample, double factor, Square &matrix) {
    factor *= sample.weight;
    for (std::size_t j = 0; j < sample.shapes.size(); ++j)
        for (std::size_t i = 0; i < sample.shapes.size(); ++i)
            matrix(i, j) += factor * dot(sample.shapes[i].gradient, sample.shapes[j].gradient);
}

Integrator::Integrator(const Mesh &mesh, const std::vector<QuadraturePoint> &rule) : mesh_(mesh) {
    for (const auto &[at, weight] : rule)
        unmapped_.push_back(
            {at, weight, shape_functions(mesh.shape, at), {{{at.x, {}}, {at.y, {}}, {at.z, {}}}}});
}

const std::vector<Sample> &Integrator::on(std::size_t cell) {
    mapped_ = unmapped_;
    double last = 0;
    for (Sample &sample : mapped_) {
        const double volume = map_to_cell(mesh_, cell, sample);
        if (!std::isnormal(volume) || volume * last < 0)
            throw std::invalid_argument("cell " + std::to_string(cell) +
                                        " is flat or folds over; refine or optimise the mesh");
        last = volume;
    }
    return mapped_;
}

}  // namespace kit
