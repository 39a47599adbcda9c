// The Campbell diagram of a steel shaft with an overhung disc, on two damped bearings:
//
//     (K + lambda (C + speed G) + lambda^2 M) x = 0.
//
// The gyroscopic matrix G is skew, and splits each bending mode into a forward and a backward
// whirl. Each speed starts from the modes of the last, and modes are followed by their shapes,
// since their frequencies cross. A bare shaft, whose whirls have a closed form, checks the model.
#include <algorithm>
#include <array>
#include <complex>
#include <cstdio>
#include <numbers>

#include "kit/elasticity.hpp"
#include "kit/library.hpp"
#include "kit/output.hpp"

namespace {

using kit::kDensity, kit::kYoung;
using std::numbers::pi;
using Complex = std::complex<double>;

constexpr double kLength = 1.2, kRadius = 0.025;  // metres
constexpr double kArea = pi * kRadius * kRadius, kMoment = kArea * kRadius * kRadius / 4;
constexpr double kTopSpeed = 24'000;      // revolutions a minute
constexpr int kFollowed = 6, kFound = 9;  // modes; the others may come down among them
constexpr double kAlike = 0.9;            // a shape's likeness to that of the last speed

// A node has a deflection and a slope in each of the two planes.
struct Rotor {
    enum Matrix { kStiffness, kDamping, kMass };
    int elements;
    std::array<std::vector<int32_t>, 3> rows{}, columns{};
    std::array<std::vector<double>, 3> values{};

    int unknowns() const { return 4 * (elements + 1); }
    void add(Matrix to, int i, int j, double value) {
        rows[to].push_back(i), columns[to].push_back(j), values[to].push_back(value);
    }
    void add_to_both_planes(Matrix to, int i, int j, double value) {
        add(to, i, j, value), add(to, i + 2, j + 2, value);
    }
    void add_spin(int i, int j, double momentum) {
        add(kDamping, i, j + 2, momentum), add(kDamping, j + 2, i, -momentum);
    }
};

// Rayleigh's beam with cubic elements. `speed` is in radians a second.
Rotor shaft(int elements, double speed) {
    constexpr double kBending[4][4] = {
        {12, 6, -12, 6}, {6, 4, -6, 2}, {-12, -6, 12, -6}, {6, 2, -6, 4}};
    constexpr double kMoving[4][4] = {
        {156, 22, 54, -13}, {22, 4, 13, -3}, {54, 13, 156, -22}, {-13, -3, -22, 4}};
    constexpr double kTilting[4][4] = {
        {36, 3, -36, 3}, {3, 4, -3, -1}, {-36, -3, 36, -3}, {3, -1, -3, 4}};
    const double h = kLength / elements;
    Rotor rotor{elements};
    for (int e = 0; e < elements; ++e)
        for (int p = 0; p < 4; ++p)
            for (int q = 0; q < 4; ++q) {
                const int i = 4 * (e + p / 2) + p % 2, j = 4 * (e + q / 2) + q % 2;
                const double lengths = std::pow(h, p % 2 + q % 2);
                const double tilting = kDensity * kMoment / (30 * h) * kTilting[p][q] * lengths;
                rotor.add_to_both_planes(Rotor::kStiffness, i, j,
                                         kYoung * kMoment / (h * h * h) * kBending[p][q] * lengths);
                rotor.add_to_both_planes(
                    Rotor::kMass, i, j,
                    kDensity * kArea * h / 420 * kMoving[p][q] * lengths + tilting);
                rotor.add_spin(i, j, 2 * speed * tilting);
            }
    return rotor;
}

// The bearings are at the near end and at three quarters, and are stiffer upward than sideways.
Rotor machine(int elements, double speed) {
    constexpr double kDisc = 25, kPolar = 0.28;                       // kg, and kg m^2
    constexpr double kSideways = 2e7, kUpward = 3e7, kDashpot = 2e3;  // N/m, and N s/m
    Rotor rotor = shaft(elements, speed);
    for (const int i : {0, 4 * (3 * elements / 4)}) {
        rotor.add(Rotor::kStiffness, i, i, kSideways);
        rotor.add(Rotor::kStiffness, i + 2, i + 2, kUpward);
        rotor.add_to_both_planes(Rotor::kDamping, i, i, kDashpot);
    }
    const int tip = 4 * elements;
    rotor.add_to_both_planes(Rotor::kMass, tip, tip, kDisc);
    rotor.add_to_both_planes(Rotor::kMass, tip + 1, tip + 1, kPolar / 2);
    rotor.add_spin(tip + 1, tip + 1, speed * kPolar);
    return rotor;
}

kit::Solver solve(const Rotor &rotor, const kit::Options &options, const kit::Solver &last) {
    std::array<kit::Matrix, 3> owners;
    std::array<ritz_matrix *, 3> coefficients{};
    for (std::size_t k = 0; k < 3; ++k) {
        coefficients[k] = ritz_matrix_from_triplets(
            RITZ_REAL64, rotor.unknowns(), std::ssize(rotor.values[k]), rotor.rows[k].data(),
            rotor.columns[k].data(), rotor.values[k].data(), 0);
        owners[k].reset(coefficients[k]);
    }
    const kit::Pencil pencil(ritz_pencil_create_polynomial(2, coefficients.data()));
    kit::Solver solver = kit::make_solver(pencil, std::size_t(2) * kFound, options);
    if (last)
        ritz_start(solver.get(), ritz_pairs(last.get()), ritz_vectors(last.get()),
                   rotor.unknowns());
    answer_requests(pencil, solver);
    require_converged(solver);
    return solver;
}

struct Sense {
    const char *name, *colour;
};
constexpr Sense kSenses[] = {{"backward", "#1f68b4"}, {"flat", "#777"}, {"forward", "#c4501b"}};
constexpr double kFlat = 0.2;  // a whirl below this is nearly a swing in one plane

struct Mode {
    Complex value;
    std::vector<Complex> shape;  // the deflections and slopes, of length 1

    double hertz() const { return value.imag() / (2 * pi); }
    // Of the shaft's orbits: from -1 for circles against the spin, to 1 for circles with it
    double whirl() const {
        double area = 0, squares = 0;
        for (std::size_t i = 0; i < shape.size(); i += 4) {
            area += 2 * std::imag(shape[i] * std::conj(shape[i + 2]));
            squares += std::norm(shape[i]) + std::norm(shape[i + 2]);
        }
        return area / squares;
    }
    const Sense &sense() const { return kSenses[(whirl() > -kFlat) + (whirl() > kFlat)]; }
    // The modal assurance criterion
    double likeness(const Mode &other) const {
        Complex sum = 0;
        for (std::size_t i = 0; i < shape.size(); ++i) sum += std::conj(shape[i]) * other.shape[i];
        return std::norm(sum);
    }
};

// One for each conjugate pair, whose two vectors are the real and the imaginary part.
std::vector<Mode> modes_of(const kit::Solver &solver) {
    std::vector<Mode> modes;
    for (std::size_t j = 0; j < pairs(solver); ++j) {
        Mode mode{{value_of(solver, j), ritz_value_imag(solver.get(), int64_t(j))}, {}};
        if (mode.value.imag() <= 0) continue;
        for (int64_t i = 0; i < ritz_rows(solver.get()); ++i)
            mode.shape.emplace_back(vector_of(solver, j)[i], vector_of(solver, j + 1)[i]);
        modes.push_back(std::move(mode));
    }
    return modes;
}

// A mode at each speed
using Branch = std::vector<Mode>;

// Adds to each branch the mode that is most like its last. Returns the least likeness.
double follow(std::vector<Branch> &branches, std::vector<Mode> modes) {
    double least = 1;
    for (Branch &branch : branches) {
        const auto likeness = [&](const Mode &mode) {
            return branch.empty() ? 1 : mode.likeness(branch.back());
        };
        const auto best = std::ranges::max_element(modes, {}, likeness);
        if (best == modes.end()) throw std::runtime_error("too few modes oscillate");
        least = std::min(least, likeness(*best));
        branch.push_back(*best);
        modes.erase(best);
    }
    return least;
}

void draw(std::ostream &svg, const std::vector<Branch> &branches,
          const std::vector<double> &speeds) {
    constexpr int kLeft = 70, kRight = 640, kTop = 40, kBottom = 440, kHertzPerTick = 100,
                  kSpeedPerTick = 4000;
    double highest = 0;
    for (const Branch &branch : branches)
        for (const Mode &mode : branch) highest = std::max(highest, mode.hertz());
    const int top = kHertzPerTick * int(highest / kHertzPerTick + 1);
    const auto x = [&](double speed) { return kLeft + (kRight - kLeft) * speed / kTopSpeed; };
    const auto y = [&](double hertz) { return kBottom - (kBottom - kTop) * hertz / top; };
    const auto text = [&](double left, double down, const std::string &style, const auto &words) {
        svg << "<text x='" << left << "' y='" << down << "' " << style << '>' << words
            << "</text>\n";
    };
    const auto line = [&](double speed0, double hertz0, double speed1, double hertz1,
                          const std::string &style) {
        svg << "<path d='M" << x(speed0) << ' ' << y(hertz0) << 'L' << x(speed1) << ' ' << y(hertz1)
            << "' " << style << "/>\n";
    };
    svg << "<svg xmlns='http://www.w3.org/2000/svg' width='800' height='490' "
           "font-family='sans-serif' "
           "font-size='13'>\n<rect width='800' height='490' fill='white'/>\n";
    for (int hertz = 0; hertz <= top; hertz += kHertzPerTick) {
        line(0, hertz, kTopSpeed, hertz, "stroke='#ddd'");
        text(kLeft - 8, y(hertz) + 4, "text-anchor='end'", hertz);
    }
    for (int speed = 0; speed <= kTopSpeed; speed += kSpeedPerTick) {
        line(speed, 0, speed, top, "stroke='#ddd'");
        text(x(speed), kBottom + 18, "text-anchor='middle'", speed);
    }
    text(kLeft, 24, "font-size='16'", "Campbell diagram: whirl frequency in Hz");
    text(x(kTopSpeed / 2), kBottom + 40, "text-anchor='middle'", "speed in revolutions a minute");
    line(0, 0, kTopSpeed, kTopSpeed / 60, "stroke='#555' stroke-dasharray='6 4'");
    text(kRight + 8, y(kTopSpeed / 60) + 4, "fill='#555'", "once a revolution");
    for (int row = 0; const Sense &sense : kSenses)
        text(kRight + 8, kBottom - 20 * row++, "fill='" + std::string(sense.colour) + "'",
             sense.name + std::string(" whirl"));
    for (const Branch &branch : branches)
        for (std::size_t s = 1; s < branch.size(); ++s)
            line(speeds[s - 1], branch[s - 1].hertz(), speeds[s], branch[s].hertz(),
                 "stroke-width='2' stroke='" + std::string(branch[s].sense().colour) + "'");
    svg << "</svg>\n";
}

// Where a branch crosses the line of one whirl for each revolution, an unbalance drives it.
void print_critical_speeds(const std::vector<Branch> &branches, const std::vector<double> &speeds) {
    std::printf("\ncritical speed   damping ratio   whirl\n");
    for (std::size_t s = 1; s < speeds.size(); ++s)
        for (const Branch &branch : branches) {
            const double before = 60 * branch[s - 1].hertz() - speeds[s - 1];
            const double after = 60 * branch[s].hertz() - speeds[s];
            if (before <= 0 || after > 0) continue;
            std::printf("%10.0f rpm %15.4f   %s\n",
                        std::lerp(speeds[s - 1], speeds[s], before / (before - after)),
                        -branch[s].value.real() / std::abs(branch[s].value),
                        branch[s].sense().name);
        }
}

// Pinned at its ends, with the wave number k: (A + I k^2) w^2 -+ 2 I k^2 speed w = E I k^4 /
// density.
void check_bare_shaft(int elements, const kit::Options &options, kit::Checks &checks) {
    constexpr double kPin = 1e18, kSpeed = kTopSpeed * pi / 30;
    Rotor rotor = shaft(elements, kSpeed);
    for (const int i : {0, 4 * elements}) rotor.add_to_both_planes(Rotor::kStiffness, i, i, kPin);
    const std::vector<Mode> modes = modes_of(solve(rotor, options, nullptr));
    double error = modes.size() < kFollowed ? HUGE_VAL : 0, decay = 0;
    for (std::size_t j = 0; j < std::min<std::size_t>(modes.size(), kFollowed); ++j) {
        const std::size_t half_waves = j / 2 + 1;
        const double square = std::pow(double(half_waves) * pi / kLength, 2),
                     inertia = kArea + kMoment * square;
        const double split = kMoment * square * kSpeed / inertia;
        const double rest = kYoung * kMoment * square * square / (kDensity * inertia);
        const double exact =
            std::sqrt(split * split + rest) + std::copysign(split, modes[j].whirl());
        error = kit::worse(error, std::abs(modes[j].value.imag() / exact - 1));
        decay = kit::worse(decay, std::abs(modes[j].value.real()));
    }
    checks.expect("a bare shaft's whirls beside their closed form", error, 1e-5);
    checks.expect("without damping, every real part is exactly 0", decay == 0);
}

void example(kit::Flags &flags, kit::Checks &checks) {
    const int elements = 4 * int(flags.count("cells", 12, "elements in each quarter of the shaft"));
    const double longest =
        kTopSpeed / double(flags.count("speeds", 30, "steps to the top speed, at least"));
    const kit::Options options = flags.finish();

    std::vector<double> speeds;
    std::vector<Branch> branches(kFollowed);
    kit::Solver last;
    double likeness = 1;
    bool all_claimed = true;
    // The step is halved where shapes change fast: near rest, and where two branches veer apart.
    for (double step = longest; speeds.empty() || speeds.back() < kTopSpeed;) {
        const double speed = speeds.empty() ? 0 : std::min(speeds.back() + step, kTopSpeed);
        last = solve(machine(elements, speed * pi / 30), options, last);
        all_claimed &= ritz_completeness(last.get()) != RITZ_UNKNOWN;
        std::vector<Branch> longer = branches;
        const double own = follow(longer, modes_of(last));
        if (own < kAlike && step > longest / 64) {
            step /= 2;
            continue;
        }
        branches = std::move(longer);
        speeds.push_back(speed);
        likeness = std::min(likeness, own);
        step = std::min(2 * step, longest);
    }
    std::printf("A rotor of %d beam elements, at %zu speeds up to %g rpm\n", elements,
                speeds.size(), kTopSpeed);
    print_critical_speeds(branches, speeds);
    kit::write_file("campbell.svg", [&](std::ostream &svg) { draw(svg, branches, speeds); });
    std::printf("\nThe diagram is in campbell.svg.\n\n");
    checks.expect("change of a followed shape in one step", 1 - likeness, 1 - kAlike);
    checks.expect("no mode is missing at any speed", all_claimed);
    check_bare_shaft(elements, options, checks);
}

}  // namespace

int main(int argc, char **argv) {
    return kit::run(argc, argv, "The Campbell diagram of a rotor with an overhung disc.", example);
}
