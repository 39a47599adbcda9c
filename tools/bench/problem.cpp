#include "problem.hpp"

#include <algorithm>
#include <array>
#include <numbers>
#include <sstream>
#include <stdexcept>

#include "models.hpp"

namespace bench {
namespace {

// A row of each matrix on a line: the entries left of, on, and right of the diagonal.
struct Stencil {
    std::array<double, 3> a, b;
};

double spacing(const Axis &axis) { return axis.length / (axis.nodes + (axis.periodic ? 0 : 1)); }

Stencil stencil(const Axis &axis, bool elements) {
    if (!elements) return {{-1, 2, -1}, {0, 1, 0}};
    const double h = spacing(axis), drift = axis.velocity / 2;
    return {{-1 / h - drift, 2 / h, -1 / h + drift}, {h / 6, 2 * h / 3, h / 6}};
}

// Value k, from 1, of the pencil on a line.
Number line_value(const Axis &axis, bool elements, int k) {
    const double angle = std::numbers::pi * k / (axis.periodic ? axis.nodes / 2.0 : axis.nodes + 1);
    const double h = spacing(axis), v = axis.velocity, c = std::cos(angle), s = std::sin(angle);
    const double curvature = std::pow(2 * std::sin(angle / 2), 2);  // 2 - 2c, without cancellation
    if (!elements) return curvature;
    if (axis.periodic || v == 0) return Number(curvature / h, v * s) / (h * (2 + c) / 3);
    // A Toeplitz tridiagonal (l, d, r) is singular where d^2 = 4 c^2 l r. For A - lambda B that is
    // p lambda^2 - 2 q lambda + r = 0, and the smaller root belongs to the positive c.
    const double p = h * h * (4 - c * c) / 9, q = 2 * (2 + c * c) / 3;
    const double r = 4 * s * s / (h * h) + c * c * v * v;
    const Number sum = q + std::sqrt(Number(q * q - p * r));
    return c > 0 ? r / sum : sum / p;
}

struct Entry {
    int column;
    double a, b;
};

// From a row of the problem on the earlier axes to one that includes this axis, at `node`.
std::vector<Entry> extend(const std::vector<Entry> &row, const Axis &axis, const Stencil &line,
                          int node) {
    std::vector<Entry> longer;
    for (const Entry &entry : row)
        for (std::size_t side = 0; side < 3; ++side) {
            int other = node + int(side) - 1;
            if (axis.periodic) other = (other + axis.nodes) % axis.nodes;
            const double a = entry.a * line.b[side] + entry.b * line.a[side];
            const double b = entry.b * line.b[side];
            if (other >= 0 && other < axis.nodes && (a != 0 || b != 0))
                longer.push_back({entry.column * axis.nodes + other, a, b});
        }
    return longer;
}

Problem full_size(const std::string &family) {
    const auto brick = [](int nodes) {
        return std::vector<Axis>{{nodes, 1}, {nodes, 1.13}, {nodes, 1.29}};
    };
    const std::string products = "matrix-free=on";
    if (family == "plate") return {{{511}, {511}}, true, ""};
    if (family == "small") return {brick(10), true, ""};
    if (family == "brick") return {brick(40), true, ""};
    if (family == "big-brick") return {brick(80), true, ""};
    if (family == "brick-lobpcg") return {brick(40), true, "method=lobpcg preconditioner=diagonal"};
    if (family == "grid") return {{{56}, {60}, {64}}, false, products};
    if (family == "cube") return {{{36}, {36}, {36}}, false, products};
    if (family == "window") return {{{30}, {32}, {34}}, false, products, 0, 500};
    if (family == "slices") return {{{24}, {24}, {24}}, true, "", 0, 3000};
    const std::vector<Axis> channel{{400, 1.13, 12, true}, {400, 1, 3}};
    if (family == "channel") return {channel, true, "which=nearest target=0"};
    if (family == "disc") return {channel, true, ""};
    throw std::runtime_error("there is no problem '" + family + "'; see tools/bench/bench.mk");
}

// Moves both ends of the wanted values up to the next gap, and sets the interval between those.
void place_interval(Problem &problem) {
    const std::vector<Number> values = problem.eigenvalues();
    const auto gap_before = [&](int &rank) {
        const auto value = [&](int i) { return values.at(std::size_t(i)).real(); };
        while (value(rank) < value(rank - 1) * (1 + 1e-10)) ++rank;
        return (value(rank - 1) + value(rank)) / 2;
    };
    std::ostringstream option;
    option.precision(17);
    option << " interval=" << gap_before(problem.skipped);
    int end = problem.skipped + problem.nev;
    option << ',' << gap_before(end);
    problem.nev = end - problem.skipped;
    problem.options += option.str();
}

// Round 0, and out to the next gap after the wanted values
void place_disc(Problem &problem) {
    const std::vector<Number> values = problem.eigenvalues();
    const auto modulus = [&](int i) { return std::abs(values.at(std::size_t(i))); };
    while (modulus(problem.nev) < modulus(problem.nev - 1) * (1 + 1e-3)) ++problem.nev;
    problem.radius = (modulus(problem.nev - 1) + modulus(problem.nev)) / 2;
    problem.options += " disc=0,0," + std::to_string(problem.radius);
}

Problem scaled(const std::string &family, double scale, const std::string &folder) {
    const std::string nearest = "which=nearest target=0";
    if (family == "bracket") return {{}, true, "", 0, 0, bracket(scale)};
    if (family == "damped") return {{}, true, "", 0, 0, damped_bracket(scale)};
    if (family == "part") return {{}, true, "", 0, 0, part(scale, folder)};
    if (family == "sheet") return {{}, true, "", 0, 0, sheet(scale)};
    if (family == "expansion") return {{}, true, nearest, 0, 0, expansion(scale, folder)};
    if (family == "graphene") return {{}, true, nearest, 0, 0, graphene(scale)};
    Problem problem = full_size(family);
    for (Axis &axis : problem.axes) axis.nodes = std::max(3, int(std::lround(axis.nodes * scale)));
    if (problem.skipped > 0) problem.skipped = std::min(problem.skipped, problem.rows() / 4);
    return problem;
}

}  // namespace

Matrices without_zeros_of_b(const Matrices &given) {
    Matrices kept;
    for (std::size_t i = 1, k = 0; i < given.starts.size(); ++i) {
        for (; k < std::size_t(given.starts[i]); ++k)
            if (given.b[k] != 0)
                kept.columns.push_back(given.columns[k]), kept.a.push_back(given.b[k]);
        kept.starts.push_back(std::int32_t(kept.columns.size()));
    }
    return kept;
}

Matrices damping(const std::vector<double> &dashpots) {
    Matrices kept;
    for (std::size_t i = 0; i < dashpots.size(); ++i) {
        if (dashpots[i] != 0)
            kept.columns.push_back(std::int32_t(i)), kept.a.push_back(dashpots[i]);
        kept.starts.push_back(std::int32_t(kept.columns.size()));
    }
    return kept;
}

int Problem::rows() const {
    if (!has_closed_form()) return model.rows;
    int product = 1;
    for (const Axis &axis : axes) product *= axis.nodes;
    return product;
}

bool Problem::is_symmetric() const {
    return model.kind == Model::kSymmetric &&
           std::all_of(axes.begin(), axes.end(),
                       [](const Axis &axis) { return axis.velocity == 0; });
}

Matrices Problem::matrices() const {
    return has_closed_form() ? matrices(0, rows()) : model.matrices();
}

Matrices Problem::matrices(int first, int end) const {
    Matrices matrices;
    for (int i = first; i < end; ++i) {
        std::vector<Entry> row{{0, 0, 1}};
        int stride = rows();
        for (const Axis &axis : axes) {
            stride /= axis.nodes;
            row = extend(row, axis, stencil(axis, elements), i / stride % axis.nodes);
        }
        for (const Entry &entry : row) {
            matrices.columns.push_back(entry.column);
            matrices.a.push_back(entry.a);
            if (elements) matrices.b.push_back(entry.b);
        }
        matrices.starts.push_back(std::int32_t(matrices.columns.size()));
    }
    return matrices;
}

std::vector<Number> Problem::eigenvalues() const {
    std::vector<Number> values{0};
    for (const Axis &axis : axes) {
        std::vector<Number> sums;
        for (int k = 1; k <= axis.nodes; ++k) {
            const Number own = line_value(axis, elements, k);
            for (const Number value : values) sums.push_back(value + own);
        }
        values = std::move(sums);
    }
    std::sort(values.begin(), values.end(),
              [](Number left, Number right) { return std::norm(left) < std::norm(right); });
    return values;
}

Problem find_problem(const std::string &name, double scale, const std::string &folder) {
    constexpr double kLargestScale = 3;  // keeps every case within 32-bit rows
    const std::size_t slash = name.find('/');
    if (!(scale > 0 && scale <= kLargestScale))
        throw std::runtime_error("the scale must be above 0 and at most 3");
    Problem problem = scaled(name.substr(0, slash), scale, folder);
    if (slash != std::string::npos) problem.nev = int(std::strtol(&name[slash + 1], nullptr, 10));
    if (problem.nev < 1 || problem.nev >= problem.rows() / 2)
        throw std::runtime_error(
            "write the case as NAME/PAIRS, with fewer pairs than half of its " +
            std::to_string(problem.rows()) + " rows");
    if (problem.skipped > 0) place_interval(problem);
    if (name.starts_with("disc/")) place_disc(problem);
    return problem;
}

}  // namespace bench
