// Double-diffusive convection: a layer of salt water is heated from below, and starts to oscillate.
// This is problem 1 of Lehoucq and Scott, RAL-TR-97-058. With free-slip walls,
//
//     lambda u = -Pr laplace u + grad p - Pr (Ra T - Rs S) e_y,   div u = 0,
//     lambda T = -laplace T - v,   lambda S = -tau laplace S - v.
//
// The deciding pair lies near +-24i, behind dozens of real values that are nearer to zero, so
// shift-invert misses it. The Cayley transform does not.
#include <cstdio>
#include <numbers>
#include <stdexcept>

#include "kit/flow.hpp"
#include "kit/stability.hpp"

namespace {

using std::numbers::pi;

constexpr double kWidth = std::numbers::sqrt2, kPrandtl = 10, kTau = 0.01;
enum Unknown : std::size_t { kU, kV, kTemperature, kSalinity, kPressure };

struct Setting {
    double ra, rs;  // the thermal and the saline Rayleigh number
    std::optional<std::complex<double>> pair;
};

// The paper's settings and mesh, with the pair that an independent assembly gives on that mesh.
constexpr std::size_t kPaperCells = 16;
constexpr std::array<Setting, 6> kPaperSettings = {{{2440, 2000, {{0.449462, 24.560939}}},
                                                    {2480, 2000, {{0.047512, 24.501845}}},
                                                    {2520, 2000, {{-0.350684, 24.437235}}},
                                                    {2440, 1900, {{-0.460043, 23.799749}}},
                                                    {2440, 1950, {{-0.007465, 24.185169}}},
                                                    {2440, 1975, {{0.220447, 24.374237}}}}};
constexpr double kHopfRs = 2000, kHopfRa = 2484.75;

kit::Space make_space(std::size_t cells) {
    const kit::Mesh mesh =
        kit::quadrilaterals(kit::ticks(0, kWidth, cells), kit::ticks(0, 1, cells));
    return {mesh, 4, kit::kPressures, [&](kit::Point at, std::size_t field) {
                if (field == kU) return at.x == 0 || at.x == kWidth;
                if (field < kPressure) return at.y == 0 || at.y == 1;
                // A closed box leaves the pressure's level free, so one cell's is pinned.
                return field == kPressure && length(at - mesh.centre_of(0)) == 0;
            }};
}

kit::ElementPencil discretise(const kit::Space &space, const Setting &setting) {
    kit::ElementPencil pencil(space.unknowns());
    kit::Integrator integrator(space.mesh(), 3);
    for (std::size_t cell = 0; cell < space.mesh().cells(); ++cell) {
        const std::vector<kit::Sample> &samples = integrator.on(cell);
        const std::vector<std::int32_t> unknowns = space.unknowns_of(cell);
        kit::Square a(unknowns.size()), b(unknowns.size());
        add_stokes(samples, kPrandtl, a);
        add_mass(samples, -kPrandtl * setting.ra, kV, kTemperature, a);
        add_mass(samples, kPrandtl * setting.rs, kV, kSalinity, a);
        add_diffusion(samples, 1, kTemperature, a);
        add_diffusion(samples, kTau, kSalinity, a);
        for (const Unknown field : {kTemperature, kSalinity}) add_mass(samples, -1, field, kV, a);
        for (const Unknown field : {kU, kV, kTemperature, kSalinity})
            add_mass(samples, 1, field, field, b);
        pencil.a.add(unknowns, a);
        pencil.b.add(unknowns, b);
    }
    return pencil;
}

// The three eigenvalues of the rolls with horizontal wave number k and q = k^2 + (m pi)^2. They
// are the roots of a cubic, which Weierstrass's iteration finds together.
std::array<std::complex<double>, 3> roll_values(const Setting &setting, double k, double q) {
    constexpr int kSweeps = 100;  // about ten suffice
    const auto cubic = [&](std::complex<double> z) {
        return (z - kPrandtl * q) * (z - q) * (z - kTau * q) -
               kPrandtl * k * k / q * (setting.ra * (z - kTau * q) - setting.rs * (z - q));
    };
    std::array<std::complex<double>, 3> z = {{{kPrandtl * q, q}, {q, -2 * q}, {0, q}}};
    for (int sweep = 0; sweep < kSweeps; ++sweep)
        for (std::size_t i = 0; i < 3; ++i)
            z[i] -= cubic(z[i]) / ((z[i] - z[(i + 1) % 3]) * (z[i] - z[(i + 2) % 3]));
    return z;
}

// The leftmost part of the differential equations' own spectrum.
kit::Values exact_values(const Setting &setting) {
    constexpr int kWaves = 20;  // shorter waves than these decay faster than any value asked for
    kit::Values values;
    for (int m = 1; m <= kWaves; ++m) {
        const double q = std::pow(m * pi, 2);
        values.insert(values.end(), {q, kTau * q});  // layers of heat or salt, with no motion
        for (int l = 1; l <= kWaves; ++l) {
            const double k = l * pi / kWidth;
            for (const auto z : roll_values(setting, k, k * k + q)) values.push_back(z);
        }
    }
    kit::sort_leftmost(values);
    return values;
}

struct Study {
    std::size_t cells, nev;
    kit::Space space;
    kit::Options options;

    kit::Solver solve(const kit::ElementPencil &pencil, const Setting &setting,
                      const kit::Solver &last = nullptr) const {
        kit::Solver solver = leftmost(pencil, nev, options, last);
        std::array<char, 64> label{};
        std::snprintf(label.data(), label.size(), "Ra = %g, Rs = %g", setting.ra, setting.rs);
        print_result(label.data(), solver);
        return solver;
    }

    // Quadratic elements leave an error of the order h^4.
    double mesh_error() const { return 12 / std::pow(cells, 4); }
};

void check_setting(const Study &study, const Setting &setting, kit::Checks &checks) {
    const kit::ElementPencil pencil = discretise(study.space, setting);
    const kit::Solver solver = study.solve(pencil, setting);
    check_residuals(pencil, solver, checks);
    kit::Values values = values_of(solver);
    values.resize(std::min<std::size_t>(values.size(), 5));  // the mesh's error grows for the rest
    const double error = kit::distance(values, exact_values(setting));
    checks.expect("distance from the exact values", error, study.mesh_error());
    const kit::Values unstable =
        list_unstable("All unstable values", pencil, study.options, checks);
    checks.expect("they include the unstable ones among the leftmost",
                  unstable.size() >= kit::unstable_among(values).size());
    if (setting.pair && study.cells == kPaperCells) {
        kit::Values known = {*setting.pair, conj(*setting.pair), 0.098696, 0.394797, 0.888410};
        kit::sort_leftmost(known);
        checks.expect("distance from the known values of this mesh", kit::distance(values, known),
                      1e-5);
    }
}

// One column of the paper's tables. Its algorithm can miss a value, which the caller is told.
bool repeat_experiment(const Study &study, const Setting &setting, const kit::Options &choices,
                       const char *published) {
    kit::Options options = {{"method", "cayley"},   {"variant", "published"},
                            {"which", "leftmost"},  {"completeness", "off"},
                            {"tol", "1e-6"},        {"basis", "20"},
                            {"inner-product", "b"}, {"restart-shifts", "zero"}};
    for (const auto &[name, value] : choices) options[name] = value;
    std::printf("Ra = %g, Rs = %g  %-72s %-8s", setting.ra, setting.rs,
                kit::to_words(choices).c_str(), published);
    try {
        const kit::Solver solver = leftmost(discretise(study.space, setting), 2, options);
        const bool right =
            kit::distance(values_of(solver), exact_values(setting)) <= study.mesh_error();
        std::printf("%lld / %lld%s\n", static_cast<long long>(ritz_work(solver.get(), RITZ_FACTOR)),
                    static_cast<long long>(ritz_work(solver.get(), RITZ_SOLVE)),
                    right ? "" : ", missed");
        return right;
    } catch (const std::runtime_error &error) {
        std::printf("%s\n", error.what());
        return false;
    }
}

void repeat_tables(const Study &study, kit::Checks &checks) {
    std::printf(
        "\nFactorisations / solves for two values: the paper's, and then its algorithm here\n");
    std::printf("\nTables 2 and 3, with zero shifts, the B semi-inner product and r = 20\n");
    bool right = true;
    for (const char *transform : {"cayley", "modified-cayley"})
        for (const Setting &setting : kPaperSettings)
            right &= repeat_experiment(study, setting, {{"transform", transform}},
                                       &setting == &kPaperSettings.back() ? "5 / 119" : "2 / 46");
    checks.expect("the paper's algorithm finds the leftmost values of these", right);

    std::printf("\nTable 4, the number r of Arnoldi vectors\n");
    for (const auto &[r, published] : {std::pair{"10", "missed"},
                                       {"20", "5 / 119"},
                                       {"25", "3 / 82"},
                                       {"30", "2 / 66"},
                                       {"35", "2 / 76"}})
        repeat_experiment(study, kPaperSettings.back(), {{"basis", r}}, published);

    std::printf("\nTables 5 and 6, the inner product and the shifts\n");
    for (const auto &[transform, product, published] : {std::array{"cayley", "b", "2 / 46"},
                                                        {"cayley", "standard", "4 / 98"},
                                                        {"modified-cayley", "b", "2 / 46"},
                                                        {"modified-cayley", "standard", "missed"}})
        for (const char *shifts : {"zero", "exact"})
            repeat_experiment(
                study, kPaperSettings[1],
                {{"transform", transform}, {"inner-product", product}, {"restart-shifts", shifts}},
                published);
}

void check_all_settings(Study study, kit::Checks &checks) {
    for (const char *transform : {"cayley", "modified-cayley"}) {
        std::printf("\nTransform %s\n", transform);
        study.options["transform"] = transform;
        for (const Setting &row : kPaperSettings) check_setting(study, row, checks);
    }
}

void locate_hopf_point(const Study &study, kit::Checks &checks) {
    std::printf("\nThe Hopf point. Each solve starts from the last one's vectors.\n");
    kit::Solver solver;
    const auto decay_rate = [&](double ra) {
        const Setting setting{ra, kHopfRs, {}};
        solver = study.solve(discretise(study.space, setting), setting, solver);
        return ritz_value(solver.get(), 0);
    };
    const double ra = kit::find_onset(decay_rate, 2520, 2500);
    std::printf("The layer starts to oscillate at Ra = %.2f, with angular frequency %.4f.\n", ra,
                ritz_value_imag(solver.get(), 0));
    checks.expect("distance from the exact Hopf point", ra - kHopfRa, 0.1);

    std::vector<kit::Field> fields = mode_fields(study.space, solver, "velocity", kU, 2);
    for (const auto &[name, field] :
         {std::pair{"temperature", kTemperature}, {"salinity", kSalinity}})
        for (const kit::Field &part : mode_fields(study.space, solver, name, field))
            fields.push_back(part);
    write_vtk("double_diffusion.vtk", study.space.mesh(), fields);
    std::printf("The critical mode is in double_diffusion.vtk.\n");
}

void example(kit::Flags &flags, kit::Checks &checks) {
    const bool full = flags.given("full", "the paper's mesh and all its six settings");
    const bool comparing =
        flags.given("compare", "the paper's tables 2 to 6, by its own algorithm");
    const std::size_t cells =
        flags.count("cells", full || comparing ? kPaperCells : 10, "cells along a side");
    const std::size_t nev = flags.count("nev", 5, "how many leftmost values");
    const Setting setting{flags.real("ra", 2480, "without --full: the thermal Rayleigh number"),
                          flags.real("rs", 2000, "without --full: the saline Rayleigh number"),
                          {}};
    const std::string prefix = flags.text("matrices", "", "only write VALUE_A.mtx and VALUE_B.mtx");
    const Study study{cells, nev, make_space(cells), flags.finish(kit::cayley_options())};

    std::printf("Double-diffusive convection: %zu x %zu elements, %zu unknowns\n", cells, cells,
                study.space.unknowns());
    if (!prefix.empty()) return write_pencil(prefix, discretise(study.space, setting));
    if (comparing) return repeat_tables(study, checks);
    full ? check_all_settings(study, checks) : check_setting(study, setting, checks);
    locate_hopf_point(study, checks);
}

}  // namespace

int main(int argc, char **argv) {
    return kit::run(argc, argv, "The onset of oscillations in heated salt water.", example);
}
