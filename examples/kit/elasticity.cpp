#include "elasticity.hpp"

#include "integrator.hpp"

namespace kit {
namespace {

// The row of component k at node i is k * nodes + i.
void add_elasticity(const Sample &sample, Square &stiffness, Square &mass) {
    const std::size_t nodes = sample.shapes.size();
    for (std::size_t j = 0; j < nodes; ++j)
        for (std::size_t i = 0; i < nodes; ++i) {
            const auto &[f, slope_f] = sample.shapes[i];
            const auto &[g, slope_g] = sample.shapes[j];
            const std::array df{slope_f.x, slope_f.y, slope_f.z},
                dg{slope_g.x, slope_g.y, slope_g.z};
            for (std::size_t k = 0; k < 3; ++k) {
                const std::size_t row = k * nodes + i;
                for (std::size_t l = 0; l < 3; ++l)
                    stiffness(row, l * nodes + j) +=
                        sample.weight * (kLame * (df[k] * dg[l]) + kShear * (df[l] * dg[k]));
                stiffness(row, k * nodes + j) += sample.weight * kShear * dot(slope_f, slope_g);
                mass(row, k * nodes + j) += sample.weight * kDensity * (f * g);
            }
        }
}

}  // namespace

std::array<Sparse, 2> stiffness_and_mass(const Space &space) {
    const Mesh &mesh = space.mesh();
    Sparse k = space.pattern(), m = k;
    Integrator integrator(mesh,
                          mesh.shape == Shape::kHexahedron27 ? 3 : 4);  // the mass has degree 4
    for (std::size_t cell = 0; cell < mesh.cells(); ++cell) {
        const std::vector<std::int32_t> unknowns = space.unknowns_of(cell);
        Square stiffness(unknowns.size()), mass(unknowns.size());
        for (const Sample &sample : integrator.on(cell)) add_elasticity(sample, stiffness, mass);
        k.add(unknowns, stiffness);
        m.add(unknowns, mass);
    }
    return {std::move(k), std::move(m)};
}

std::vector<double> rigid_motions(const Space &space) {
    constexpr std::array<Point, 3> kAxes = {{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
    const std::vector<Point> &points = space.mesh().points;
    std::vector<double> motions;
    for (std::size_t motion = 0; motion < kRigidMotions; ++motion)
        for (std::size_t node = 0; node < points.size(); ++node) {
            const Point shift = motion < 3 ? kAxes[motion] : cross(kAxes[motion - 3], points[node]);
            for (std::size_t k = 0; k < 3; ++k)
                if (space.unknown(space.slot(node, k)) != kFixed) motions.push_back(shift[k]);
        }
    return motions;
}

}  // namespace kit
