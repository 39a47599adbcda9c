// Flow through a plane channel that suddenly triples its height, after problem 3 of Lehoucq and
// Scott, RAL-TR-97-058. When a real eigenvalue of the symmetric flow passes through zero, the jet
// bends to one wall. Lengths are in the inlet's half-height, and velocities in its peak velocity.
// All factors, those of Newton's method too, are kept on disk.
#include <cstdio>

#include "kit/flow.hpp"
#include "kit/stability.hpp"

namespace {

constexpr double kInletWall = 1, kWall = 3, kInlet = -4, kOutlet = 60;
constexpr double kOnset = 40.45;  // Fearn, Mullin and Cliffe, J. Fluid Mech. 211
constexpr std::size_t kFullCells = 6;

// The cells shrink towards the two corners of the step, where the pressure is singular.
kit::Mesh make_mesh(std::size_t cells) {
    constexpr double kStretch = 4;
    using kit::ticks;
    const kit::Ticks jet = kit::chain(
        {ticks(-kInletWall, 0, cells, kStretch), ticks(0, kInletWall, cells, 1 / kStretch)});
    const kit::Ticks across = kit::chain({ticks(-kWall, -kInletWall, 2 * cells, 1 / kStretch), jet,
                                          ticks(kInletWall, kWall, 2 * cells, kStretch)});
    const kit::Ticks along = kit::chain(
        {ticks(0, kWall, 5 * cells, 2 * kStretch), ticks(kWall, kOutlet, 31 * cells, kStretch)});
    return kit::glue({kit::quadrilaterals(ticks(kInlet, 0, 4 * cells, 0.25 / kStretch), jet),
                      kit::quadrilaterals(along, across)});
}

std::optional<kit::Point> boundary(kit::Point at) {
    const double wall = at.x > 0 ? kWall : kInletWall;
    if (std::abs(at.y) > wall - kit::kSameCoordinate) return kit::Point{};
    if (kit::near(at.x, kInlet)) return kit::Point{1 - std::pow(at.y / kInletWall, 2)};
    return std::nullopt;
}

// A mode that breaks the symmetry crosses the centre line and does not move along it.
double along_over_across(const kit::Mesh &mesh, const kit::Field &mode) {
    double along = 0, across = 0;
    for (std::size_t node = 0; node < mesh.points.size(); ++node) {
        if (!kit::near(mesh.points[node].y, 0)) continue;
        along += std::abs(mode.values[3 * node]);
        across += std::abs(mode.values[3 * node + 1]);
    }
    return along / across;
}

void example(kit::Flags &flags, kit::Checks &checks) {
    const bool full = flags.given("full", "the paper's size");
    const std::size_t cells =
        flags.count("cells", full ? kFullCells : 1, "cells across half the inlet");
    const std::size_t nev = flags.count("nev", 1, "how many leftmost values");
    const double first = flags.real("re", 40, "the Reynolds number where the search starts");
    const std::string prefix = flags.text("matrices", "", "only write VALUE_A.mtx and VALUE_B.mtx");
    kit::Options options = kit::cayley_options();
    options["out-of-core"] = ".";
    options = flags.finish(options);

    kit::SteadyFlow flow(make_mesh(cells), boundary, options);
    const kit::Mesh &mesh = flow.space().mesh();
    std::printf("A sudden 1:3 expansion: %zu elements, %zu unknowns\n", mesh.cells(),
                flow.space().unknowns());
    std::printf("The steady flow at Re = %g took %d Newton steps.\n", first,
                flow.advance_to(first));
    if (!prefix.empty()) return write_pencil(prefix, flow.linearise());

    kit::Solver solver;
    const auto decay_rate = [&](double reynolds) {
        flow.advance_to(reynolds);
        solver = leftmost(flow.linearise(), nev, options, solver);
        print_result("Re = " + std::to_string(reynolds), solver);
        return ritz_value(solver.get(), 0);
    };
    const double onset = kit::find_onset(decay_rate, first, 1.02 * first);
    std::printf("The flow loses its symmetry at Re = %.2f. The published value is %g.\n", onset,
                kOnset);

    std::vector<kit::Field> fields = mode_fields(flow.space(), solver, "mode", 0, 2);
    checks.expect("relative difference from the published value", onset / kOnset - 1,
                  cells < kFullCells ? 0.05 : 0.01);
    checks.expect("the critical value is real", ritz_value_imag(solver.get(), 0) == 0);
    checks.expect("the mode's symmetric part on the centre line",
                  along_over_across(mesh, fields.front()), 1e-4);
    check_residuals(flow.linearise(), solver, checks);

    fields.push_back(flow.velocity());
    write_vtk("expansion.vtk", mesh, fields);
    std::printf("The steady flow and its critical mode are in expansion.vtk.\n");

    flow.advance_to(1.05 * onset);
    checks.expect("just one mode grows beyond the onset",
                  list_unstable("All unstable values at 1.05 times that Re", flow.linearise(),
                                options, checks)
                          .size() == 1);
}

}  // namespace

int main(int argc, char **argv) {
    return kit::run(argc, argv, "Where the flow through a sudden expansion bends aside.", example);
}
