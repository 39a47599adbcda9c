// The examples' finite-element kit: bisection, the estimator, and the lumped elements.
#include <algorithm>
#include <map>
#include <numeric>
#include <random>
#include <set>

#include "kit/bisection.hpp"
#include "kit/estimator.hpp"
#include "kit/integrator.hpp"
#include "support/test.hpp"

namespace {

using kit::Mesh, kit::Point;

// Three unit cubes that mirror each other, with a volume of 3 and a surface of 14.
Mesh prism(std::size_t cells) {
    const kit::Ticks up = kit::ticks(0, 1, cells), down = kit::ticks(0, -1, cells);
    return kit::glue({kit::tetrahedra(down, up, up), kit::tetrahedra(down, down, up),
                      kit::tetrahedra(up, down, up)});
}

// A few cells at random, and the halves of cell 0, which dig ever deeper at the origin.
void refine_at_random(kit::Bisection &meshes, std::mt19937 &random) {
    std::set<std::size_t> marked = {0};
    for (int i = 0; i < 5; ++i) marked.insert(random() % meshes.mesh().cells());
    meshes.refine({marked.begin(), marked.end()});
}

double volume(const Mesh &mesh) {
    kit::Integrator integrator(mesh, 2);
    double sum = 0;
    for (std::size_t cell = 0; cell < mesh.cells(); ++cell)
        for (const kit::Sample &sample : integrator.on(cell)) sum += sample.weight;
    return sum;
}

// The area of the faces that do not have exactly two cells. A hanging node adds to it.
double unmatched_area(const Mesh &mesh) {
    std::map<std::vector<std::size_t>, int> cells_at;
    for (std::size_t cell = 0; cell < mesh.cells(); ++cell)
        for (int opposite = 0; opposite < 4; ++opposite) {
            std::vector face(mesh.nodes_of(cell).begin(), mesh.nodes_of(cell).end());
            face.erase(face.begin() + opposite);
            std::sort(face.begin(), face.end());
            ++cells_at[face];
        }
    double area = 0;
    for (const auto &[face, count] : cells_at) {
        const Point a = mesh.points[face[0]], b = mesh.points[face[1]], c = mesh.points[face[2]];
        if (count != 2) area += length(cross(b - a, c - a)) / 2;
    }
    return area;
}

// The squared edges in ascending order, where the longest has 1200.
using Form = std::array<long, 6>;
Form form_of(const Mesh &mesh, std::size_t cell) {
    std::vector<double> edges;
    edges.reserve(6);
    for (const auto &[i, j] : kit::kTetrahedronEdges)
        edges.push_back(
            length(mesh.points[mesh.nodes_of(cell)[i]] - mesh.points[mesh.nodes_of(cell)[j]]));
    std::sort(edges.begin(), edges.end());
    Form form{};
    for (std::size_t k = 0; k < 6; ++k)
        form[k] = std::lround(1200 * std::pow(edges[k] / edges[5], 2));
    return form;
}

kit::Space free_space(const kit::Bisection &meshes) {
    return {meshes.quadratic_mesh(), 1, 0, [](Point, std::size_t) { return false; }};
}

std::vector<double> at_points(const Mesh &mesh, double (*f)(Point)) {
    std::vector<double> values(mesh.points.size());
    std::transform(mesh.points.begin(), mesh.points.end(), values.begin(), f);
    return values;
}

double energy(const kit::Sparse &matrix, const std::vector<double> &x) {
    return std::inner_product(x.begin(), x.end(), multiply(matrix, x.data()).begin(), 0.0);
}

double total_indicator(const Mesh &mesh, double value, double (*u)(Point)) {
    const std::vector<double> squares =
        kit::squared_indicators({}, mesh, {{value, at_points(mesh, u)}});
    return std::accumulate(squares.begin(), squares.end(), 0.0);
}

}  // namespace

TEST(bisection_leaves_no_hanging_node_and_only_three_shapes) {
    // A cube's sixth, and a half and a quarter of that. An eighth of it is like the whole.
    const std::set<Form> expected = {{400, 400, 400, 800, 800, 1200},
                                     {450, 450, 450, 600, 600, 1200},
                                     {300, 600, 600, 900, 900, 1200}};
    for (unsigned seed = 1; seed <= 6; ++seed) {
        const test::Context context("seed " + std::to_string(seed));
        std::mt19937 random(seed);
        kit::Bisection meshes(prism(1 + seed % 3));
        for (int round = 0; round < 24; ++round) {
            refine_at_random(meshes, random);
            CHECK_AT_MOST(std::abs(unmatched_area(meshes.mesh()) - 14), 1e-11);
        }
        CHECK_AT_MOST(std::abs(volume(meshes.mesh()) - 3), 1e-11);
        std::set<Form> forms;
        for (std::size_t cell = 0; cell < meshes.mesh().cells(); ++cell)
            forms.insert(form_of(meshes.mesh(), cell));
        CHECK(forms == expected);
    }
}

TEST(refining_at_a_point_stays_local) {
    kit::Bisection meshes(prism(1));
    for (int round = 0; round < 60; ++round) meshes.refine({0});
    CHECK_AT_MOST(length(meshes.mesh().centre_of(0)), std::ldexp(1, -20));
    CHECK_AT_MOST(meshes.mesh().cells(), 18 * 61);  // the 18 cells at the origin, in each round
}

TEST(a_prolonged_function_is_the_same_function) {
    std::mt19937 random(1);
    kit::Bisection meshes(prism(1));
    for (int round = 0; round < 3; ++round) refine_at_random(meshes, random);
    const kit::Space coarse = free_space(meshes);
    for (int round = 0; round < 8; ++round) refine_at_random(meshes, random);
    const kit::Space fine = free_space(meshes);

    std::vector<double> x(coarse.unknowns());
    for (double &entry : x) entry = std::uniform_real_distribution(-1.0, 1.0)(random);
    const std::vector<double> y = multiply(meshes.prolongation(coarse, fine), x.data());
    const auto on_coarse = kit::discretise({}, coarse), on_fine = kit::discretise({}, fine);
    for (const int k : {0, 1})
        CHECK_AT_MOST(std::abs(energy(on_fine[k], y) / energy(on_coarse[k], x) - 1), 1e-12);
}

TEST(the_indicators_are_the_residual_and_the_jumps) {
    constexpr double kTiny = 1e-12;  // an eigenvalue that leaves only the Laplacian in the residual
    const Mesh mesh = kit::Bisection(prism(1)).quadratic_mesh();
    const auto bowl = [](Point p) { return dot(p, p) + p.x * p.y; };
    const auto kink = [](Point p) { return std::abs(p.x) * p.z; };
    // h^2 = 3, the Laplacian is 6, and the volume is 3.
    CHECK_AT_MOST(std::abs(kTiny * total_indicator(mesh, kTiny, bowl) - 3 * 36 * 3), 1e-8);
    // Half the jump is z, on one unit square that counts for both its sides, with h^2 = 2.
    CHECK_AT_MOST(std::abs(kTiny * total_indicator(mesh, kTiny, kink) - 2 * std::sqrt(2) / 3),
                  1e-8);
}

TEST(marking_takes_the_fewest_cells_and_their_ties) {
    using Cells = std::vector<std::size_t>;
    CHECK(kit::mark({1, 4, 2, 3}, 0.3) == (Cells{1}));
    CHECK(kit::mark({1, 4, 2, 3}, 0.5) == (Cells{1, 3}));
    CHECK(kit::mark({3, 4, 0, 3}, 0.5) == (Cells{0, 1, 3}));
}

TEST(the_lumped_triangle_is_nodal_and_exact_for_cubics) {
    const auto rule = kit::nodal_quadrature(kit::Shape::kTriangle7);
    for (std::size_t i = 0; i < rule.size(); ++i)
        for (std::size_t j = 0; j < rule.size(); ++j)
            CHECK_AT_MOST(
                std::abs(shape_functions(kit::Shape::kTriangle7, rule[i].at)[j].value - (i == j)),
                1e-14);
    for (int p = 0; p <= 3; ++p)
        for (int q = 0; p + q <= 3; ++q) {
            double sum = 0;
            for (const auto &[at, weight] : rule)
                sum += weight * std::pow(at.x, p) * std::pow(at.y, q);
            CHECK_AT_MOST(
                std::abs(sum - std::tgamma(p + 1) * std::tgamma(q + 1) / std::tgamma(p + q + 3)),
                1e-15);
        }
}
