// The resonances of two discs joined by a narrow channel, after Nannen and Wess, "A Krylov
// Eigenvalue Solver Based on Filtered Time Domain Solutions".
//
// The triangles are of second order with a diagonal mass, so a time step of method wave is one
// product. Shift-invert finds the same ranges for comparison.
#include <algorithm>
#include <cstdio>
#include <stdexcept>

#include "kit/acoustics.hpp"
#include "kit/gmsh.hpp"
#include "kit/picture.hpp"

namespace {

constexpr double kLarge = 1.5, kSmall = 0.15, kChannel = 0.06;  // two radii; a width and length

// The large disc is at the origin, and the small one to its right.
constexpr const char *kGeometry = R"(
y = channel / 2;
from = Sqrt(large^2 - y^2);
to = from + channel;
centre = to + Sqrt(small^2 - y^2);
fine = Min(size, channel * Min(1, 8 * size));
Point(1) = {0, 0, 0};
Point(2) = {centre, 0, 0};
Point(3) = {from, y, 0, fine};
Point(4) = {-large, 0, 0, size};
Point(5) = {from, -y, 0, fine};
Point(6) = {to, -y, 0, fine};
Point(7) = {centre + small, 0, 0, fine};
Point(8) = {to, y, 0, fine};
Point(9) = {large * Cos(0.3), large * Sin(0.3), 0, size};
Point(10) = {large * Cos(0.3), -large * Sin(0.3), 0, size};
Circle(1) = {3, 1, 9};
Circle(2) = {9, 1, 4};
Circle(3) = {4, 1, 10};
Circle(4) = {10, 1, 5};
Line(5) = {5, 6};
Circle(6) = {6, 2, 7};
Circle(7) = {7, 2, 8};
Line(8) = {8, 3};
Curve Loop(1) = {1:8};
Plane Surface(1) = {1};
)";

// A range of omega, and the resonances j' / radius of a lone disc in it, where J_m'(j') = 0 and
// m > 0. Each is double, and the channel hardly moves the mode that has a node on it.
struct Range {
    double low, high;
    std::vector<double> bessel;
    bool of_small_disc = false;
    double shift = 2e-4;  // the most that the channel moves those, relatively, on any mesh
};

kit::Mesh dumbbell(double size) {
    std::string sizes;
    for (const auto &[name, value] :
         {std::pair{"large", kLarge}, {"small", kSmall}, {"channel", kChannel}, {"size", size}})
        sizes += name + (" = " + std::to_string(value) + ";\n");
    return localise(kit::run_gmsh("dumbbell", sizes + kGeometry, kit::Shape::kTriangle7));
}

double omega(const kit::Solver &solver, std::size_t i) {
    return std::sqrt(std::abs(value_of(solver, i)));
}

// Prints the resonances, and returns the largest relative distance from a Bessel value to the
// nearest one that lives in its disc.
double compare_with_bessel(const kit::Acoustics &air, const kit::Solver &solver, const Range &range,
                           std::size_t number) {
    std::vector<bool> small_disc;
    for (const kit::Point at : air.space.mesh().points)
        small_disc.push_back(at.x > kLarge + kChannel / 2);
    std::vector<double> errors(range.bessel.size(), HUGE_VAL);
    std::printf("\nmode        omega   in the small disc\n");
    for (std::size_t i = 0; i < pairs(solver); ++i) {
        const double share = air.share_at(small_disc, vector_of(solver, i));
        std::printf("%4zu %12.7f %17.1f %%\n", ++number, omega(solver, i), 100 * share);
        if ((share > 0.5) != range.of_small_disc) continue;
        for (std::size_t k = 0; k < errors.size(); ++k)
            errors[k] = std::min(errors[k], std::abs(omega(solver, i) / range.bessel[k] - 1));
    }
    return errors.empty() ? 0 : std::ranges::max(errors);
}

void compare_with_shift_invert(const kit::Acoustics &air, const kit::Solver &solver,
                               kit::Checks &checks) {
    const kit::Solver reference = air.resonances(
        0, 0, {{"method", "lanczos"}, {"interval", ritz_get_text(solver.get(), "interval")}});
    checks.expect("as many as the " + std::to_string(pairs(reference)) +
                      " by shift-invert, which are " + completeness(reference),
                  pairs(solver) == pairs(reference));
    double difference = 0;
    for (std::size_t i = 0; i < pairs(solver); ++i)
        difference =
            kit::worse(difference, std::abs(value_of(solver, i) / value_of(reference, i) - 1));
    checks.expect("relative difference from shift-invert", difference, tolerance(solver));
}

// Section 3.1.3: a longer filter needs fewer Krylov steps, but each of them costs more.
void study_filters(const kit::Acoustics &air, kit::Options options, kit::Checks &checks) {
    constexpr double kStable = 1.98;  // times 1 / (the highest frequency)
    const kit::Pencil pencil = make_pencil(to_matrix(air.stiffness), to_matrix(air.mass), options);
    const kit::Solver top =
        make_solver(pencil, 1, {{"which", "largest"}, {"transform", "none"}, {"tol", "1e-4"}});
    answer_requests(pencil, top);
    const double tau = kStable / omega(top, 0);
    options.insert({{"variant", "published"},
                    {"block", "1"},
                    {"completeness", "off"},
                    {"time-step", std::to_string(tau)}});

    std::printf(
        "\nThe time step is %.5f. The side lobe is the largest |filter| beyond omega = 6.\n", tau);
    for (const auto &[interval, steps] :
         {std::pair{"1,9", 100}, {"1,9", 500}, {"1,9", 1000}, {"1.21,1.69", 1000}}) {
        options["interval"] = interval;
        options["end-time"] = std::to_string((steps - 0.5) * tau);
        const kit::Solver solver = make_solver(pencil, 0, options);
        const auto krylov = static_cast<long>(answer_requests(pencil, solver));
        double lobe = 0;
        for (int k = 600; k < 5000; ++k)
            lobe = std::max(lobe, std::abs(ritz_filter(solver.get(), std::pow(k / 100.0, 2))));
        std::printf("\nomega^2 in %s, L = %d: side lobe %.3f, %ld Krylov steps, %ld time steps\n",
                    interval, steps, lobe, krylov, krylov * steps);
        compare_with_shift_invert(air, solver, checks);
    }
}

void example(kit::Flags &flags, kit::Checks &checks) {
    const bool full = flags.given("full", "a fine mesh");
    const double size = flags.real("size", full ? 0.03 : 0.2, "of the cells in the large disc");
    const bool studying = flags.given("filters", "the paper's study of shorter and longer filters");
    const bool drawing = flags.mentions("picture");
    const std::size_t drawn = flags.count("picture", 1, "if given, draw this mode in dumbbell.svg");
    const kit::Options options = flags.finish({{"method", "wave"}, {"tol", "1e-7"}});
    if (!(size > 0)) throw std::invalid_argument("--size must be above 0");

    const kit::Acoustics air({dumbbell(size), 1, 0, [](kit::Point, std::size_t) { return false; }});
    std::printf("A dumbbell: %zu triangles, %zu unknowns\n", air.space.mesh().cells(),
                air.space.unknowns());
    if (studying) return study_filters(air, options, checks);
    std::vector<Range> ranges = {{1, 3, {1.841184 / kLarge, 3.054237 / kLarge, 4.201189 / kLarge}},
                                 {12.2, 12.4, {1.841184 / kSmall}, true, 5e-3}};
    if (options.contains("interval")) ranges = {{}};

    std::vector<kit::Field> modes;
    for (const Range &range : ranges) {
        const kit::Solver solver = air.resonances(range.low, range.high, options);
        const double error = compare_with_bessel(air, solver, range, modes.size());
        std::printf("Method %s, %s: %ld products.\n", ritz_method(solver.get()),
                    completeness(solver), static_cast<long>(ritz_work(solver.get(), RITZ_APPLY_A)));
        checks.expect("recomputed residuals", air.largest_residual(solver), tolerance(solver));
        check_claim(solver, checks);
        compare_with_shift_invert(air, solver, checks);
        if (!range.bessel.empty())
            checks.expect("relative distance from the disc's Bessel values", error, range.shift);
        for (std::size_t i = 0; i < pairs(solver); ++i)
            modes.push_back(
                air.field("mode_" + std::to_string(modes.size() + 1), vector_of(solver, i)));
    }
    write_vtk("dumbbell.vtk", air.space.mesh(), modes);
    std::printf("\nThe modes are in dumbbell.vtk.\n");
    if (!drawing) return;
    if (drawn > modes.size())
        throw std::invalid_argument("--picture must be at most " + std::to_string(modes.size()));
    write_svg("dumbbell.svg", air.space.mesh(), modes[drawn - 1].values);
}

}  // namespace

int main(int argc, char **argv) {
    return kit::run(argc, argv, "The resonances of a dumbbell in two ranges of frequency.",
                    example);
}
