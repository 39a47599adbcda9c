// The lowest vibration modes of a steel bar that is clamped at one end, as a three-dimensional
// solid of 27-node hexahedra. One call solves K x = omega^2 M x, and beam theory checks the result.
#include <algorithm>
#include <cstdio>
#include <numbers>

#include "kit/elasticity.hpp"
#include "kit/library.hpp"

namespace {

using kit::kDensity, kit::kShear, kit::kYoung;
using std::numbers::pi;

constexpr double kLength = 1, kWidth = 0.03, kHeight = 0.02;  // metres

constexpr std::size_t kModes = 8;     // up to the first twisting mode
constexpr double kBeamError = 0.015;  // beam theory leaves out shear, rotary inertia and warping

struct BeamMode {
    double hertz;
    std::string name;
};

// Bending after Euler and Bernoulli, and twisting after Saint-Venant, in ascending order.
std::vector<BeamMode> beam_theory() {
    std::vector<BeamMode> modes;
    int number = 0;
    for (const double root : {1.875104, 4.694091, 7.854757, 10.995541}) {  // cos x cosh x = -1
        const double hertz_per_depth =
            std::pow(root / kLength, 2) * std::sqrt(kYoung / (12 * kDensity)) / (2 * pi);
        const std::string name = "bending " + std::to_string(++number);
        modes.push_back({hertz_per_depth * kHeight, name + ", up and down"});
        modes.push_back({hertz_per_depth * kWidth, name + ", sideways"});
    }
    const double ratio = kHeight / kWidth;
    const double torsion = 1.0 / 3 - 0.21 * ratio * (1 - std::pow(ratio, 4) / 12);  // over w h^3
    const double polar = (1 + 1 / (ratio * ratio)) / 12;                            // over w h^3
    modes.push_back({std::sqrt(kShear * torsion / (kDensity * polar)) / (4 * kLength), "twisting"});
    std::ranges::sort(modes, {}, &BeamMode::hertz);
    return modes;
}

// Returns the largest relative difference from beam theory.
double print_frequencies(const kit::Solver &result) {
    const std::vector<BeamMode> beam = beam_theory();
    double largest = 0;
    std::printf("\nmode   frequency   beam theory   difference\n");
    for (int i = 0; i < ritz_pairs(result.get()); ++i) {
        const double hertz = std::sqrt(std::max(0.0, ritz_value(result.get(), i))) / (2 * pi);
        const double difference = hertz / beam[i].hertz - 1;
        std::printf("%4d %8.2f Hz %10.2f Hz %+10.2f %%   %s\n", i + 1, hertz, beam[i].hertz,
                    100 * difference, beam[i].name.c_str());
        largest = kit::worse(largest, std::abs(difference));
    }
    return largest;
}

void write_modes(const kit::Space &space, const kit::Solver &result) {
    std::vector<kit::Field> modes;
    for (std::size_t i = 0; i < pairs(result); ++i)
        modes.push_back(
            space.field("mode_" + std::to_string(i + 1), space.expand(vector_of(result, i)), 0, 3));
    write_vtk("structure.vtk", space.mesh(), modes);
    std::printf("The mode shapes are in structure.vtk.\n\n");
}

void example(kit::Flags &flags, kit::Checks &checks) {
    const bool full = flags.given("full", "a fine mesh");
    const std::size_t across = flags.count("cells", full ? 5 : 2, "cells across the bar");
    const kit::Options options = flags.finish({{"which", "smallest"}});

    // The cells are shortest at the clamp, where the stress changes fastest.
    const kit::Space space(
        kit::hexahedra(kit::ticks(0, kLength, 20 * across, 3), kit::ticks(0, kWidth, across),
                       kit::ticks(0, kHeight, across)),
        3, 0, [](kit::Point at, std::size_t) { return at.x == 0; });
    std::printf("A steel cantilever of %g x %g x %g mm: %zu quadratic hexahedra, %zu unknowns\n",
                1e3 * kLength, 1e3 * kWidth, 1e3 * kHeight, space.mesh().cells(), space.unknowns());
    const auto [k, m] = stiffness_and_mass(space);
    const kit::Matrix stiffness = to_matrix(k), mass = to_matrix(m);

    const kit::Solver result(
        ritz_sparse_solve(stiffness.get(), mass.get(), kModes, kit::to_words(options).c_str()));
    require_converged(result);

    const double difference = print_frequencies(result);
    std::printf("\nMethod %s. That no lower mode is missing is %s.\n", ritz_method(result.get()),
                completeness(result));
    write_modes(space, result);
    checks.expect("relative difference from beam theory", difference, kBeamError);
    check_claim(result, checks);
}

}  // namespace

int main(int argc, char **argv) {
    return kit::run(argc, argv, "The lowest natural frequencies of a steel cantilever.", example);
}
