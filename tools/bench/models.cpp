#include "models.hpp"

#include <algorithm>
#include <fstream>
#include <map>
#include <numbers>
#include <random>

#include "kit/elasticity.hpp"
#include "kit/gmsh.hpp"

namespace bench {
namespace {

// In metres: a foot with four bolt holes, an upright with a bored boss, and a rib on either side.
constexpr const char *kBracket = R"(SetFactory("OpenCASCADE");
Box(1) = {0, -0.06, 0, 0.14, 0.12, 0.02};
Box(2) = {0, -0.06, 0, 0.025, 0.12, 0.15};
Cylinder(3) = {0, 0, 0.1, 0.055, 0, 0, 0.036};
Wedge(4) = {0, 0, 0, 0.115, 0.11, 0.014, 0};
Rotate{{1, 0, 0}, {0, 0, 0}, Pi / 2}{Volume{4};}
Translate{0.025, 0.06, 0.02}{Volume{4};}
rib[] = Translate{0, -0.106, 0}{Duplicata{Volume{4};}};
BooleanUnion(6) = {Volume{1}; Delete;}{Volume{2, 3, 4, rib[0]}; Delete;};
Cylinder(7) = {-1, 0, 0.1, 2, 0, 0, 0.02};
For i In {0:3}
  Cylinder(8 + i) = {0.075 + 0.04 * (i % 2), 0.05 * Floor(i / 2) - 0.025, -1, 0, 0, 1.03, 0.008};
EndFor
BooleanDifference(12) = {Volume{6}; Delete;}{Volume{7:11}; Delete;};
Mesh.MeshSizeFromCurvature = 8;
)";

int scaled(int cells, double scale) { return std::max(2, int(std::lround(cells * scale))); }

Model elastic(const kit::Space &body) {
    return {int(body.unknowns()), Model::kSymmetric, [body]() -> Matrices {
                auto [k, m] = stiffness_and_mass(body);
                return {std::move(k.starts), std::move(k.columns), std::move(k.values),
                        std::move(m.values)};
            }};
}

// Over a unit cube, of the shape functions of corners p and q, each differentiated along an axis or
// (for -1) not at all. Bit k of a corner is its coordinate k.
double cube_integral(int p, int along_p, int q, int along_q) {
    double product = 1;
    for (int k = 0; k < 3; ++k) {
        const double slope_p = p >> k & 1 ? 1 : -1, slope_q = q >> k & 1 ? 1 : -1;
        product *= k == along_p && k == along_q ? slope_p * slope_q
                   : k == along_p               ? slope_p / 2
                   : k == along_q               ? slope_q / 2
                                                : (slope_p == slope_q ? 2.0 : 1.0) / 6;
    }
    return product;
}

// A row for each component of each corner
std::array<kit::Square, 2> cube_matrices(double h) {
    kit::Square stiffness(24), mass(24);
    for (int i = 0; i < 24; ++i)
        for (int j = 0; j < 24; ++j) {
            const int p = i / 3, q = j / 3, k = i % 3, l = j % 3;
            double sum =
                kit::kLame * cube_integral(p, k, q, l) + kit::kShear * cube_integral(p, l, q, k);
            for (int m = 0; m < 3 && k == l; ++m) sum += kit::kShear * cube_integral(p, m, q, m);
            stiffness(std::size_t(i), std::size_t(j)) = h * sum;
            mass(std::size_t(i), std::size_t(j)) =
                k == l ? kit::kDensity * h * h * h * cube_integral(p, -1, q, -1) : 0;
        }
    return {stiffness, mass};
}

class Bracket {
public:
    explicit Bracket(double scale)
        : length_(scaled(80, scale)),
          width_(scaled(36, scale)),
          height_(scaled(56, scale)),
          wall_(scaled(10, scale)) {
        for (int x = 0; x <= length_; ++x)
            for (int y = 0; y <= width_; ++y)
                for (int z = 0; z <= height_; ++z)
                    numbers_.push_back(x < length_ && (x <= wall_ || z <= wall_) ? nodes_++ : -1);
    }

    int rows() const { return 3 * nodes_; }

    Matrices operator()() const {
        constexpr double kLength = 0.16;  // metres
        const std::array<kit::Square, 2> cube = cube_matrices(kLength / length_);
        Matrices result;
        for (int x = 0; x < length_; ++x)
            for (int y = 0; y <= width_; ++y)
                for (int z = 0; z <= height_; ++z)
                    for (int k = 0; k < 3 && number(x, y, z) >= 0; ++k)
                        append_row(cube, {x, y, z}, k, result);
        return result;
    }

    std::vector<double> dashpots() const {
        constexpr double kAlongTheEdge = 2e3;  // N s/m
        std::vector<double> diagonal(static_cast<std::size_t>(rows()));
        for (int y = 0; y <= width_; ++y)
            std::fill_n(&diagonal[3 * std::size_t(number(0, y, height_))], 3,
                        kAlongTheEdge / (width_ + 1));
        return diagonal;
    }

private:
    int number(int x, int y, int z) const {
        return numbers_[std::size_t((x * (width_ + 1) + y) * (height_ + 1)) + std::size_t(z)];
    }

    void append_row(const std::array<kit::Square, 2> &cube, std::array<int, 3> node, int component,
                    Matrices &to) const {
        std::map<int, std::array<double, 2>> row;
        for (int p = 0; p < 8; ++p) {
            const int x = node[0] - (p & 1), y = node[1] - (p >> 1 & 1), z = node[2] - (p >> 2);
            if (std::min({x, y, z}) < 0 || y >= width_ || z >= height_ || std::min(x, z) >= wall_)
                continue;
            for (int j = 0; j < 24; ++j) {
                const int q = j / 3, other = number(x + (q & 1), y + (q >> 1 & 1), z + (q >> 2));
                for (std::size_t m = 0; m < 2 && other >= 0; ++m)
                    row[3 * other + j % 3][m] +=
                        cube[m](std::size_t(3 * p) + std::size_t(component), std::size_t(j));
            }
        }
        for (const auto &[column, values] : row) {
            to.columns.push_back(column);
            to.a.push_back(values[0]);
            to.b.push_back(values[1]);
        }
        to.starts.push_back(std::int32_t(to.columns.size()));
    }

    int length_, width_, height_, wall_, nodes_ = 0;
    std::vector<int> numbers_;
};

// From two files as kit::write_matrix_market leaves them.
Matrices read_pencil(const std::string &prefix) {
    std::vector<std::map<int, std::array<double, 2>>> rows;
    for (std::size_t m = 0; m < 2; ++m) {
        std::ifstream file(prefix + (m == 0 ? "_A.mtx" : "_B.mtx"));
        std::size_t i = 0, entries = 0;
        int j = 0;
        if (std::string banner; !(std::getline(file, banner) >> i >> j >> entries))
            throw std::runtime_error("cannot read the pencil " + prefix);
        rows.resize(i);
        for (double value = 0; file >> i >> j >> value;) rows.at(i - 1)[j - 1][m] = value;
    }
    Matrices result;
    for (const auto &row : rows) {
        for (const auto &[column, values] : row) {
            result.columns.push_back(column);
            result.a.push_back(values[0]);
            result.b.push_back(values[1]);
        }
        result.starts.push_back(std::int32_t(result.columns.size()));
    }
    return result;
}

// In Landau's gauge. Site 2 c + 1 of cell c is bonded to sites 2 c, and those of the cells before
// it.
Matrices honeycomb(int side) {
    std::mt19937 random(1);
    std::vector<std::map<int, Number>> rows(std::size_t(2 * side) * std::size_t(side));
    const auto bond = [&](int i, int j, Number hop) {
        rows[std::size_t(i)][j] += hop;
        rows[std::size_t(j)][i] += std::conj(hop);
    };
    for (int x = 0; x < side; ++x)
        for (int y = 0; y < side; ++y) {
            const int site = 2 * (x * side + y) + 1;
            bond(site, site - 1, -1);
            bond(site, 2 * ((x + side - 1) % side * side + y), -1);
            bond(site, 2 * (x * side + (y + side - 1) % side),
                 -std::polar(1.0, 2 * std::numbers::pi * x / side));
        }
    Matrices result;
    for (int i = 0; auto &row : rows) {
        row[i++] = double(random()) / double(std::mt19937::max()) - 0.5;
        for (const auto &[column, value] : row) {
            result.columns.push_back(column);
            result.a.push_back(value.real());
            result.imaginary.push_back(value.imag());
        }
        result.starts.push_back(std::int32_t(result.columns.size()));
    }
    return result;
}

}  // namespace

Model bracket(double scale) {
    const Bracket body(scale);
    return {body.rows(), Model::kSymmetric, body};
}

Model damped_bracket(double scale) {
    const Bracket body(scale);
    return {body.rows(), Model::kGeneral, [body] {
                Matrices matrices = body();
                matrices.dashpots = body.dashpots();
                return matrices;
            }};
}

Model part(double scale, const std::string &folder) {
    constexpr double kCellSize = 0.005;  // gives over 150,000 unknowns
    const std::string size = std::to_string(kCellSize / scale);
    const kit::Mesh mesh =
        kit::run_gmsh(folder + "part-" + size, kBracket + ("Mesh.MeshSizeMax = " + size + ";\n"),
                      kit::Shape::kTetrahedron10);
    return elastic(
        {localise(mesh), 3, 0, [](kit::Point at, std::size_t) { return kit::near(at.z, 0); }});
}

Model sheet(double scale) {
    constexpr double kLength = 1, kWidth = 0.8, kThickness = 0.004;  // metres
    constexpr double kCellsPerMetre = 46;                            // gives 60,000 unknowns
    const auto along = [&](double side) {
        return kit::ticks(0, side,
                          std::size_t(std::max(2L, std::lround(side * kCellsPerMetre * scale))));
    };
    return elastic({kit::hexahedra(along(kLength), along(kWidth), {0, kThickness}), 3, 0,
                    [](kit::Point at, std::size_t) {
                        return at.x == 0 || at.x == kLength || at.y == 0 || at.y == kWidth;
                    }});
}

Model expansion(double scale, const std::string &folder) {
    const std::string cells = std::to_string(std::max(1L, std::lround(6 * scale)));
    const std::string prefix = folder + "expansion-" + cells;
    const std::string command = "'" + folder + "../examples/expansion' --cells " + cells +
                                " --matrices '" + prefix + "' >/dev/null";
    if (!std::ifstream(prefix + "_B.mtx") && std::system(command.c_str()) != 0)
        throw std::runtime_error("this failed: " + command);
    int rows = 0;
    std::string banner;
    std::ifstream file(prefix + "_B.mtx");
    std::getline(file, banner) >> rows;
    return {rows, Model::kGeneral, [prefix] { return read_pencil(prefix); }};
}

Model graphene(double scale) {
    const int side = scaled(200, scale);
    return {2 * side * side, Model::kComplexHermitian, [side] { return honeycomb(side); }};
}

}  // namespace bench
