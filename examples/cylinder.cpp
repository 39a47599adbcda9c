// Flow past a cylinder that fills half the height of a channel, after problem 2 of Lehoucq and
// Scott, RAL-TR-97-058. Newton's method finds the steady flow. When a complex pair of its
// eigenvalues crosses the imaginary axis, the wake starts to shed vortices.
// Lengths are in diameters, and velocities in the inlet's peak velocity.
#include <cstdio>

#include "kit/flow.hpp"
#include "kit/stability.hpp"

namespace {

constexpr double kRadius = 0.5, kWall = 1, kInlet = -3, kOutlet = 10;
constexpr std::size_t kLargestForQz = 1500;  // unknowns; its time grows with their cube

// A quarter of the ring between the cylinder and the square that reaches the walls.
kit::Mesh ring_quarter(std::size_t cells, int quarter_turns) {
    kit::Mesh mesh =
        kit::quadrilaterals(kit::ticks(0, 1, (cells + 1) / 2, 2), kit::ticks(-kWall, kWall, cells));
    for (kit::Point &p : mesh.points) {
        const kit::Point outer{kWall, p.y};
        p = std::lerp(kRadius / length(outer), 1.0, p.x) * outer;
        for (int turn = 0; turn < quarter_turns; ++turn) p = {-p.y, p.x};
    }
    return mesh;
}

kit::Mesh make_mesh(std::size_t cells) {
    const kit::Ticks across = kit::ticks(-kWall, kWall, cells);
    std::vector blocks = {
        kit::quadrilaterals(kit::ticks(kInlet, -kWall, (cells + 1) / 2, 0.5), across),
        kit::quadrilaterals(kit::ticks(kWall, kOutlet, 3 * cells, 3), across)};
    for (const int turns : {0, 1, 2, 3}) blocks.push_back(ring_quarter(cells, turns));
    return glue(blocks);
}

std::optional<kit::Point> boundary(kit::Point at) {
    if (kit::near(std::abs(at.y), kWall) || kit::near(length(at), kRadius)) return kit::Point{};
    if (kit::near(at.x, kInlet)) return kit::Point{1 - std::pow(at.y / kWall, 2)};
    return std::nullopt;
}

void compare_with_qz(const kit::ElementPencil &pencil, const kit::Solver &solver,
                     const kit::Values &unstable, kit::Checks &checks) {
    if (pencil.a.order > kLargestForQz) {
        std::printf("This mesh is too fine for a comparison with dense QZ.\n");
        return;
    }
    const kit::Values all = dense_spectrum(pencil);
    checks.expect("distance from the leftmost values of dense QZ",
                  kit::distance(values_of(solver), all), 1e-6);
    checks.expect("dense QZ has as many unstable values",
                  unstable.size() == kit::unstable_among(all).size());
}

void example(kit::Flags &flags, kit::Checks &checks) {
    const bool full = flags.given("full", "a fine mesh");
    const std::size_t cells = flags.count("cells", full ? 16 : 4, "cells across the channel");
    const std::size_t nev = flags.count("nev", 4, "how many leftmost values");
    const double reynolds = flags.real("re", 120, "the Reynolds number");
    const std::string prefix = flags.text("matrices", "", "only write VALUE_A.mtx and VALUE_B.mtx");
    const kit::Options options = flags.finish(kit::cayley_options());

    kit::SteadyFlow flow(make_mesh(cells), boundary, options);
    std::printf("A cylinder in a channel: %zu elements, %zu unknowns\n",
                flow.space().mesh().cells(), flow.space().unknowns());
    std::printf("The steady flow at Re = %g took %d Newton steps.\n", reynolds,
                flow.advance_to(reynolds));
    const kit::ElementPencil pencil = flow.linearise();
    if (!prefix.empty()) return write_pencil(prefix, pencil);

    const kit::Solver solver = leftmost(pencil, nev, options);
    print_result("Leftmost values", solver);
    std::printf("The flow is %s.\n", ritz_value(solver.get(), 0) > 0 ? "stable" : "unstable");
    check_residuals(pencil, solver, checks);
    const kit::Values unstable = list_unstable("All unstable values", pencil, options, checks);
    compare_with_qz(pencil, solver, unstable, checks);

    std::vector<kit::Field> fields = mode_fields(flow.space(), solver, "mode", 0, 2);
    fields.push_back(flow.velocity());
    write_vtk("cylinder.vtk", flow.space().mesh(), fields);
    std::printf("The steady flow and its leftmost mode are in cylinder.vtk.\n");
}

}  // namespace

int main(int argc, char **argv) {
    return kit::run(argc, argv, "The stability of the flow past a cylinder in a channel.", example);
}
