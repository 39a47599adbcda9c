// Adaptive finite elements for two problems with singular modes, after Liao, Liu, Xie and Wang,
// "PASE: A Massively Parallel Augmented Subspace Eigensolver for Large Scale Eigenvalue Problems".
//
// Each round solves, estimates the error, marks cells and bisects them. The earlier meshes are the
// levels of method pase, and the last mesh's vectors start it.
#include <algorithm>
#include <cstdio>
#include <numeric>
#include <stdexcept>

#include "kit/bisection.hpp"
#include "kit/estimator.hpp"
#include "kit/library.hpp"
#include "kit/references.hpp"

namespace {

struct Problem {
    std::string name;
    kit::Schroedinger equation;
    kit::Mesh mesh;
    kit::Space::IsFixed on_boundary;
    std::size_t nev;
    std::vector<double> below, above;  // bounds on the lowest exact eigenvalues
};

struct Settings {
    std::size_t unknowns;  // refinement ends at this many
    double share;          // of Doerfler's marking; 1 refines uniformly
    kit::Options options;
};

// Cubes with one corner at the origin and the other as given. They mirror each other.
kit::Mesh cubes(const std::vector<kit::Point> &corners) {
    std::vector<kit::Mesh> blocks;
    blocks.reserve(corners.size());
    for (const auto &[x, y, z] : corners) blocks.push_back(kit::tetrahedra({0, x}, {0, y}, {0, z}));
    return glue(blocks);
}

// In atomic units. The box has values between those of the spheres round it and within it. At the
// default size both have those of free space, -1/2 and a fourfold -1/8, to 1e-5.
Problem hydrogen(double half, std::size_t nev) {
    std::vector<kit::Point> corners;
    for (const double x : {-half, half})
        for (const double y : {-half, half})
            for (const double z : {-half, half}) corners.push_back({x, y, z});
    const auto on_boundary = [half](kit::Point at, std::size_t) {
        return kit::near(std::max({std::abs(at.x), std::abs(at.y), std::abs(at.z)}) / half, 1);
    };
    return {"hydrogen",
            {0.5, 1},
            cubes(corners),
            on_boundary,
            nev,
            kit::hydrogen_in_sphere(std::sqrt(3.0) * half, nev),
            kit::hydrogen_in_sphere(half, nev)};
}

Problem prism(std::size_t nev) {
    const auto on_boundary = [](kit::Point at, std::size_t) {
        return std::max(std::abs(at.x), std::abs(at.y)) == 1 || at.z == 0 || at.z == 1 ||
               (at.x >= 0 && at.y >= 0);
    };
    return {"prism",
            {},
            cubes({{-1, 1, 1}, {-1, -1, 1}, {1, -1, 1}}),
            on_boundary,
            nev,
            kit::prism_values(),
            kit::prism_values()};
}

struct Round {
    std::size_t unknowns;
    std::vector<double> values = {};
    double residual = 0;  // the largest, over the tolerance
    bool is_complete = true;
};

// The last space is the problem's own. One that is nearly as large as the level above it would
// cost work and add little.
void add_levels(const kit::Pencil &pencil, const kit::Bisection &meshes,
                const std::vector<kit::Space> &spaces) {
    constexpr std::size_t kCoarsening = 3;
    auto above = spaces.rbegin();
    for (auto level = above; level != spaces.rend(); ++level) {
        if (kCoarsening * level->unknowns() > above->unknowns()) continue;
        const kit::Sparse p = meshes.prolongation(*level, *above);
        ritz_pencil_add_level(pencil.get(), RITZ_REAL64, static_cast<std::int64_t>(p.width),
                              std::ssize(p.values), row_indices(p).data(), p.columns.data(),
                              p.values.data(), 0);
        above = level;
    }
}

void start_from(const kit::Solver &last, const kit::Sparse &prolongation,
                const kit::Solver &solver) {
    for (std::size_t i = 0; i < pairs(last); ++i) {
        const std::vector<double> x = multiply(prolongation, vector_of(last, i));
        ritz_start(solver.get(), 1, x.data(), std::ssize(x));
    }
}

class Adaptation {
public:
    // The first meshes are only levels: they are too small to have a coarse space themselves, or
    // their cells at the nucleus are larger than the atom.
    Adaptation(const Problem &problem, Settings settings)
        : problem_(problem), settings_(std::move(settings)), meshes_(problem.mesh) {
        const std::size_t enough = 25 * (problem.nev + 8);  // pase iterates a few more than nev
        while (add_space().unknowns() < enough) meshes_.refine_all();
        for (auto cells = hiding_nucleus(); !cells.empty(); cells = hiding_nucleus()) {
            meshes_.refine(cells);
            add_space();
        }
    }

    std::vector<Round> run() {
        const bool uniform = settings_.share == 1;
        std::printf("%s, refined %s\n", problem_.name.c_str(),
                    uniform ? "uniformly" : "adaptively");
        std::printf(" unknowns  tetrahedra  products   estimate   last value  first values\n");
        for (;; add_space()) {
            const kit::Space &space = spaces_.back();
            const std::vector<kit::Mode> modes = solve(space);
            const std::vector<double> squares =
                squared_indicators(problem_.equation, space.mesh(), modes);
            print(rounds_.back(), std::accumulate(squares.begin(), squares.end(), 0.0));
            if (space.unknowns() >= settings_.unknowns) {
                if (!uniform) write(space, modes);
                return rounds_;
            }
            uniform ? meshes_.refine_all() : meshes_.refine(kit::mark(squares, settings_.share));
        }
    }

private:
    const kit::Space &add_space() {
        return spaces_.emplace_back(meshes_.quadratic_mesh(), 1, 0, problem_.on_boundary);
    }

    // The cells at the origin whose centre is over half a Bohr radius away.
    std::vector<std::size_t> hiding_nucleus() const {
        const kit::Mesh &mesh = meshes_.mesh();
        std::vector<std::size_t> cells;
        for (std::size_t cell = 0; cell < mesh.cells(); ++cell)
            if (length(mesh.points[mesh.nodes_of(cell)[0]]) == 0 &&
                problem_.equation.charge * length(mesh.centre_of(cell)) > 0.5)
                cells.push_back(cell);
        return cells;
    }

    std::vector<kit::Mode> solve(const kit::Space &space) {
        const auto [a, b] = discretise(problem_.equation, space);
        const kit::Pencil pencil = make_pencil(to_matrix(a), to_matrix(b), settings_.options);
        add_levels(pencil, meshes_, spaces_);
        kit::Solver solver = make_solver(pencil, problem_.nev, settings_.options);
        if (last_) start_from(last_, meshes_.prolongation(spaces_.rbegin()[1], space), solver);
        answer_requests(pencil, solver);

        Round round{space.unknowns()};
        std::vector<kit::Mode> modes;
        for (std::size_t i = 0; i < pairs(solver); ++i) {
            const double value = value_of(solver, i), *x = vector_of(solver, i);
            modes.push_back({value, space.expand(x)});
            round.values.push_back(value);
            round.residual =
                kit::worse(round.residual, residual(a, b, value, x) / tolerance(solver));
        }
        round.is_complete = ritz_completeness(solver.get()) != RITZ_UNKNOWN ||
                            ritz_get_text(solver.get(), "completeness") == std::string("off");
        rounds_.push_back(round);
        last_ = std::move(solver);
        return modes;
    }

    void print(const Round &round, double estimate) const {
        constexpr std::size_t kShown = 5;
        std::printf("%9zu %11zu %9d %10.2e %12.6f ", round.unknowns, meshes_.mesh().cells(),
                    static_cast<int>(ritz_work(last_.get(), RITZ_APPLY_A)), estimate,
                    round.values.back());
        for (std::size_t i = 0; i < std::min(kShown, round.values.size()); ++i)
            std::printf(" %.6f", round.values[i]);
        std::printf("\n");
    }

    void write(const kit::Space &space, const std::vector<kit::Mode> &modes) const {
        constexpr std::size_t kMostWritten = 10;
        std::vector<kit::Field> fields;
        for (std::size_t i = 0; i < std::min(kMostWritten, modes.size()); ++i)
            fields.push_back(space.field("mode_" + std::to_string(i + 1), modes[i].at_points, 0));
        write_vtk(problem_.name + ".vtk", space.mesh(), fields);
        std::printf("Method %s, %s. The first modes are in %s.vtk.\n", ritz_method(last_.get()),
                    completeness(last_), problem_.name.c_str());
    }

    const Problem &problem_;
    Settings settings_;
    kit::Bisection meshes_;
    std::vector<kit::Space> spaces_;  // on every mesh so far
    std::vector<Round> rounds_;
    kit::Solver last_;
};

// Nested spaces give falling upper bounds, so a value that one round has missed shows in the next.
std::vector<Round> adapt(const Problem &problem, const Settings &settings, kit::Checks &checks) {
    std::vector<Round> rounds = Adaptation(problem, settings).run();
    double residual = 0;
    bool complete = true, falling = true;
    for (std::size_t k = 0; k < rounds.size(); ++k) {
        residual = kit::worse(residual, rounds[k].residual);
        complete &= rounds[k].is_complete;
        for (std::size_t i = 0; i < problem.nev; ++i) {
            falling &= k == 0 || rounds[k].values[i] < rounds[k - 1].values[i];
            falling &= i >= problem.below.size() || rounds[k].values[i] > problem.below[i];
        }
    }
    checks.expect("recomputed residuals over the tolerance", residual, 1);
    checks.expect("every search is complete", complete);
    checks.expect("every value falls from round to round, and stays above its bound", falling);

    // At best, quadratic elements leave a relative error of C / unknowns^(4/3). The unknowns are
    // shared among the modes, of which the first five are judged.
    constexpr double kErrorConstant = 1500;  // about twice that of the meshes here
    constexpr std::size_t kJudged = 5;
    const Round &last = rounds.back();
    double excess = 0;
    for (std::size_t i = 0; i < std::min(kJudged, problem.nev); ++i)
        excess =
            kit::worse(excess, (last.values[i] - problem.above[i]) / std::abs(problem.above[i]));
    checks.expect("relative excess of the first values over their upper bounds", excess,
                  kErrorConstant / std::pow(last.unknowns, 4.0 / 3));
    std::printf("\n");
    return rounds;
}

void compare_with_uniform(const Problem &problem, Settings settings, kit::Checks &checks) {
    const Round uniform = adapt(problem, {settings.unknowns, 1, settings.options}, checks).back();
    settings.unknowns = uniform.unknowns + 1;
    const std::vector<Round> rounds = adapt(problem, settings, checks);

    // The last two rounds lie on either side of the uniform mesh's size, and a power law joins
    // them.
    const Round &before = rounds.rbegin()[1], &after = rounds.back();
    const auto error = [&](const Round &round) { return round.values[0] - problem.below[0]; };
    const auto growth = [&](const Round &round) {
        return std::log(round.unknowns) - std::log(before.unknowns);
    };
    checks.expect(
        "at " + std::to_string(uniform.unknowns) + " unknowns, adaptive over uniform error",
        error(before) * std::pow(error(after) / error(before), growth(uniform) / growth(after)) /
            error(uniform),
        1);
}

void example(kit::Flags &flags, kit::Checks &checks) {
    const bool full = flags.given("full", "the paper's box and its 200 modes");
    const std::string domain = flags.text("domain", "both", "hydrogen, prism or both");
    const std::size_t unknowns =
        flags.count("unknowns", full ? 20000 : 2500, "refine until there are this many");
    const bool counted = full || flags.mentions("nev");
    const std::size_t nev =
        flags.count("nev", full ? 200 : 5, "how many modes; one by default on the prism");
    const double half =
        flags.real("box", full ? 4 : 24, "from the nucleus to the walls, in Bohr radii");
    const double share = flags.real("share", 0.7, "of the squared estimate that is marked");
    const Settings settings{unknowns, share, flags.finish({{"method", "pase"}, {"tol", "1e-8"}})};
    if (domain != "hydrogen" && domain != "prism" && domain != "both")
        throw std::invalid_argument("--domain is hydrogen, prism or both, not '" + domain + "'");
    if (!(share > 0 && share < 1)) throw std::invalid_argument("--share must lie between 0 and 1");
    if (!(half > 0)) throw std::invalid_argument("--box must be above 0");

    if (domain != "prism") adapt(hydrogen(half, nev), settings, checks);
    if (domain == "hydrogen") return;
    if (counted && nev > 1)
        adapt(prism(nev), settings, checks);
    else  // only the lowest mode is ruled by the corner
        compare_with_uniform(prism(1), settings, checks);
}

}  // namespace

int main(int argc, char **argv) {
    return kit::run(argc, argv, "The hydrogen atom and the L-shaped prism, on adaptive meshes.",
                    example);
}
