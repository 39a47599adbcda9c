// The first two notes of a hunting horn in a closed room, after Nannen and Wess, "A Krylov
// Eigenvalue Solver Based on Filtered Time Domain Solutions".
//
// Method wave finds every resonance in a range of frequencies from products alone, so nothing is
// factored. The room's resonances lie between the notes. A note has its energy inside the horn.
#include <sys/resource.h>

#include <algorithm>
#include <chrono>
#include <cstdio>
#include <numbers>
#include <stdexcept>

#include "kit/acoustics.hpp"
#include "kit/coil.hpp"

namespace {

constexpr double kSoundSpeed = 343;            // m/s
constexpr double kLowest = 2, kHighest = 5.3;  // the wave numbers to search, in 1/m
constexpr double kSlowedNodes = 0.02;          // see Acoustics::slow_down
constexpr double kWebsterError = 0.03;         // plane waves know neither the coil nor the room

double hertz(double wave_number) { return kSoundSpeed * wave_number / (2 * std::numbers::pi); }

// Prints the resonances, and returns the numbers of those that are notes.
std::vector<std::size_t> find_notes(const kit::Acoustics &air, const kit::Solver &solver) {
    const std::vector<kit::Point> &points = air.space.mesh().points;
    std::vector<bool> bore(points.size());
    std::transform(points.begin(), points.end(), bore.begin(), kit::horn::is_in_bore);
    std::vector<std::size_t> notes;
    std::printf("\n  frequency   energy in the horn\n");
    for (std::size_t i = 0; i < pairs(solver); ++i) {
        const double share = air.share_at(bore, vector_of(solver, i));
        const bool is_note = share > 0.5;
        std::printf("%8.3f Hz %18.1f %%   %s\n", hertz(std::sqrt(value_of(solver, i))), 100 * share,
                    is_note ? "a note" : "the room");
        if (is_note) notes.push_back(i);
    }
    return notes;
}

void check_notes(const kit::Solver &solver, const std::vector<std::size_t> &notes,
                 kit::Checks &checks) {
    checks.expect("the range holds two notes", notes.size() == 2);
    int number = 0;
    for (const std::size_t i : notes) {
        const double expected = kit::horn::webster_note(++number);
        checks.expect("note " + std::to_string(number) + " against " +
                          std::to_string(std::lround(hertz(expected))) +
                          " Hz from Webster's equation",
                      std::sqrt(value_of(solver, i)) / expected - 1, kWebsterError);
    }
}

void example(kit::Flags &flags, kit::Checks &checks) {
    const bool full = flags.given("full", "more than a million unknowns");
    const double size = flags.real("size", full ? 0.0064 : 0.06, "of the cells, in metres");
    const kit::Options options = flags.finish({{"method", "wave"}, {"tol", "1e-5"}});
    if (!(size > 0)) throw std::invalid_argument("--size must be above 0");

    kit::Acoustics air({kit::horn::mesh(size), 1, 0, [](kit::Point at, std::size_t) {
                            return kit::horn::is_in_mouthpiece(at);
                        }});
    const double added = air.slow_down(kSlowedNodes);
    std::printf("A horn in a room: %zu tetrahedra, %zu unknowns, %.2g %% of added mass\n",
                air.space.mesh().cells(), air.space.unknowns(), 100 * added);

    const auto begin = std::chrono::steady_clock::now();
    const kit::Solver solver = air.resonances(kLowest, kHighest, options);
    const std::chrono::duration<double> seconds = std::chrono::steady_clock::now() - begin;

    const std::vector<std::size_t> notes = find_notes(air, solver);
    std::vector<kit::Field> fields;
    fields.reserve(notes.size());
    for (const std::size_t i : notes)
        fields.push_back(
            air.field("note_" + std::to_string(fields.size() + 1), vector_of(solver, i)));
    write_vtk("horn.vtk", air.space.mesh(), fields);
    rusage usage{};
    getrusage(RUSAGE_SELF, &usage);
    std::printf(
        "\nMethod %s, %s: %ld products in %.1f s. The program's peak is %ld MiB.\nThe notes are in "
        "horn.vtk.\n\n",
        ritz_method(solver.get()), completeness(solver),
        static_cast<long>(ritz_work(solver.get(), RITZ_APPLY_A)), seconds.count(),
        usage.ru_maxrss / 1024);

    checks.expect("recomputed residuals", air.largest_residual(solver), tolerance(solver));
    if (!options.contains("interval")) check_notes(solver, notes, checks);
}

}  // namespace

int main(int argc, char **argv) {
    return kit::run(argc, argv, "The first two notes of a horn in a closed room.", example);
}
