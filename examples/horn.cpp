// The first two notes of a hunting horn in a closed room, after Nannen and Wess, "A Krylov
// Eigenvalue Solver Based on Filtered Time Domain Solutions".
//
// Method wave finds every resonance in a range of frequencies from products alone, so nothing is
// factored. Over a hundred resonances of the room lie below the second note, and many beside it.
// The note is the one with the most energy inside the horn.
#include <sys/resource.h>

#include <algorithm>
#include <chrono>
#include <cstdio>
#include <numbers>
#include <stdexcept>

#include "kit/acoustics.hpp"
#include "kit/coil.hpp"

namespace {

constexpr double kSoundSpeed = 343;     // m/s
constexpr double kSlowedNodes = 0.005;  // see Acoustics::slow_down
constexpr double kLeastShare = 0.1;     // of a note's energy; the horn has 1e-4 of the volume

using Clock = std::chrono::steady_clock;

double hertz(double wave_number) { return kSoundSpeed * wave_number / (2 * std::numbers::pi); }

void print_work(const kit::Solver &solver, Clock::time_point begin) {
    std::printf("Method %s, %s: %zu modes, %ld products, %.1f s\n", ritz_method(solver.get()),
                completeness(solver), pairs(solver),
                static_cast<long>(ritz_work(solver.get(), RITZ_APPLY_A)),
                std::chrono::duration<double>(Clock::now() - begin).count());
}

struct Note {
    double value = NAN, share = 0;
    kit::Field field;
};

// Searches within `reach` of Webster's note, relatively.
Note find_note(const kit::Acoustics &air, int number, double reach, const kit::Options &options,
               kit::Checks &checks) {
    const double expected = kit::horn::webster_note(number);
    std::printf("\nNote %d: Webster's equation gives %.2f Hz, above %zu modes of the room\n",
                number, hertz(expected), kit::horn::room_modes_below(expected));
    const auto begin = Clock::now();
    const kit::Solver solver =
        air.resonances((1 - reach) * expected, (1 + reach) * expected, options);
    print_work(solver, begin);

    const std::vector<kit::Point> &points = air.space.mesh().points;
    std::vector<bool> bore(points.size());
    std::transform(points.begin(), points.end(), bore.begin(), kit::horn::is_in_bore);
    Note note;
    std::printf("  frequency   energy in the horn\n");
    for (std::size_t i = 0; i < pairs(solver); ++i) {
        const double value = value_of(solver, i), share = air.share_at(bore, vector_of(solver, i));
        std::printf("%8.3f Hz %18.1f %%\n", hertz(std::sqrt(value)), 100 * share);
        if (share > note.share)
            note = {value, share,
                    air.field("note_" + std::to_string(number), vector_of(solver, i))};
    }
    checks.expect("recomputed residuals", air.largest_residual(solver), tolerance(solver));
    check_claim(solver, checks);
    checks.expect("a mode in this range is the note", note.share > kLeastShare);
    return note;
}

// It must compute all that lies below the note.
void compare_with_lobpcg(const kit::Acoustics &air, const Note &note, const std::string &tol,
                         kit::Checks &checks) {
    const std::size_t nev = kit::horn::room_modes_below(std::sqrt(note.value)) * 11 / 10 + 2;
    for (const char *preconditioner : {"diagonal", "multigrid"}) {
        std::printf("\nWith the preconditioner %s\n", preconditioner);
        const kit::Options options{
            {"method", "lobpcg"}, {"preconditioner", preconditioner}, {"tol", tol}};
        const auto begin = Clock::now();
        const kit::Pencil pencil =
            make_pencil(to_matrix(air.stiffness), to_matrix(air.mass), options);
        const kit::Solver solver = make_solver(pencil, nev, options);
        answer_requests(pencil, solver);
        print_work(solver, begin);
        double nearest = HUGE_VAL;
        for (std::size_t i = 0; i < nev; ++i)
            nearest = std::min(nearest, std::abs(value_of(solver, i) / note.value - 1));
        checks.expect("relative distance from the second note", nearest, tolerance(solver));
    }
}

void example(kit::Flags &flags, kit::Checks &checks) {
    const bool full = flags.given("full", "a finer mesh, and narrower ranges");
    const bool comparing = flags.given("compare", "find the second note by lobpcg too");
    const double size =
        flags.real("size", full ? 0.04 : 0.07, "of the cells at the horn, in metres");
    const double reach =
        flags.real("reach", full ? 0.02 : 0.04, "of the search round each note, relatively");
    const kit::Options options = flags.finish({{"method", "wave"}, {"tol", "1e-5"}});
    if (!(size > 0 && reach > 0)) throw std::invalid_argument("--size and --reach must be above 0");

    kit::Acoustics air({kit::horn::mesh(size), 1, 0, [](kit::Point at, std::size_t) {
                            return kit::horn::is_in_mouthpiece(at);
                        }});
    const double added = air.slow_down(kSlowedNodes);
    std::printf("A horn in a room: %zu tetrahedra, %zu unknowns, %.2g %% of added mass\n",
                air.space.mesh().cells(), air.space.unknowns(), 100 * added);

    const Note first = find_note(air, 1, reach, options, checks);
    const Note second = find_note(air, 2, reach, options, checks);
    if (first.share == 0 || second.share == 0) return;
    write_vtk("horn.vtk", air.space.mesh(), {first.field, second.field});
    rusage usage{};
    getrusage(RUSAGE_SELF, &usage);
    std::printf("\nThe notes are in horn.vtk. The program's peak is %ld MiB.\n",
                usage.ru_maxrss / 1024);
    if (comparing) compare_with_lobpcg(air, second, options.at("tol"), checks);
}

}  // namespace

int main(int argc, char **argv) {
    return kit::run(argc, argv, "The first two notes of a horn in a closed room.", example);
}
