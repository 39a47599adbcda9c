#include "bisection.hpp"

#include <algorithm>
#include <numeric>

namespace kit {
namespace {

constexpr std::uint8_t kDiagonal = 3;  // a cell of `tetrahedra` ends across its brick

std::uint64_t edge_key(std::uint64_t a, std::uint64_t b) {
    return std::min(a, b) << 32 | std::max(a, b);
}

// Where a point lies in the reference cell, by Cramer's rule.
Point to_reference(const Mesh &mesh, std::size_t cell, Point at) {
    const std::span nodes = mesh.nodes_of(cell);
    const Point origin = mesh.points[nodes[0]], p = at - origin;
    const Point a = mesh.points[nodes[1]] - origin, b = mesh.points[nodes[2]] - origin,
                c = mesh.points[nodes[3]] - origin;
    return 1 / dot(a, cross(b, c)) *
           Point{dot(p, cross(b, c)), dot(p, cross(c, a)), dot(p, cross(a, b))};
}

// The values, at a point of the cell, of the space's basis functions.
std::vector<Entry> basis_at(const Space &space, std::size_t cell, Point at) {
    const Mesh &mesh = space.mesh();
    const std::vector<Function> shapes = shape_functions(mesh.shape, to_reference(mesh, cell, at));
    std::vector<Entry> row;
    for (std::size_t i = 0; i < shapes.size(); ++i)
        if (const auto unknown = space.unknown(mesh.nodes_of(cell)[i]);
            unknown != kFixed && !near(shapes[i].value, 0))
            row.push_back({unknown, shapes[i].value});
    return row;
}

}  // namespace

Bisection::Bisection(Mesh mesh)
    : mesh_(std::move(mesh)), tags_(mesh_.cells(), kDiagonal), cut_from_(mesh_.cells()) {}

Mesh Bisection::quadratic_mesh() const {
    Mesh result{Shape::kTetrahedron10, mesh_.points, {}};
    std::unordered_map<std::uint64_t, std::size_t> on_edges;
    for (std::size_t cell = 0; cell < mesh_.cells(); ++cell) {
        const std::span corners = mesh_.nodes_of(cell);
        result.nodes.insert(result.nodes.end(), corners.begin(), corners.end());
        for (const auto &[i, j] : kTetrahedronEdges) {
            const std::size_t a = corners[i], b = corners[j];
            const auto [entry, is_new] = on_edges.try_emplace(edge_key(a, b), result.points.size());
            if (is_new) result.points.push_back(0.5 * (mesh_.points[a] + mesh_.points[b]));
            result.nodes.push_back(entry->second);
        }
    }
    return result;
}

void Bisection::refine(const std::vector<std::size_t> &marked) {
    midpoints_.clear();
    is_end_.assign(mesh_.points.size(), false);
    for (const std::size_t cell : marked) bisect(cell);
    for (std::size_t before = 0; before != tags_.size();) {
        before = tags_.size();
        for (std::size_t cell = 0; cell < tags_.size(); ++cell)
            while (has_hanging_node(cell)) bisect(cell);
    }
}

void Bisection::refine_all() {
    std::vector<std::size_t> all(mesh_.cells());
    std::iota(all.begin(), all.end(), 0);
    refine(all);
}

// With tag k and z = (x0 + xk) / 2, the children are (x0 .. xk-1, z, xk+1 ..) and
// (x1 .. xk, z, xk+1 ..). The first takes its parent's place.
void Bisection::bisect(std::size_t cell) {
    const std::size_t k = tags_[cell];
    std::array<std::size_t, 4> second{};
    std::ranges::copy(mesh_.nodes_of(cell), second.begin());
    const std::size_t z = midpoint(second[0], second[k]);
    for (std::size_t i = 0; i < k; ++i) second[i] = second[i + 1];
    second[k] = mesh_.nodes[4 * cell + k] = z;
    mesh_.nodes.insert(mesh_.nodes.end(), second.begin(), second.end());
    tags_[cell] = k > 1 ? static_cast<std::uint8_t>(k - 1) : kDiagonal;
    tags_.push_back(tags_[cell]);
    cut_from_.push_back(cell);
}

std::size_t Bisection::midpoint(std::size_t a, std::size_t b) {
    const auto [entry, is_new] = midpoints_.try_emplace(edge_key(a, b), mesh_.points.size());
    if (is_new) {
        mesh_.points.push_back(0.5 * (mesh_.points[a] + mesh_.points[b]));
        is_end_.push_back(false);
        is_end_[a] = is_end_[b] = true;
    }
    return entry->second;
}

bool Bisection::has_hanging_node(std::size_t cell) const {
    const std::span nodes = mesh_.nodes_of(cell);
    return std::ranges::any_of(kTetrahedronEdges, [&](const auto &edge) {
        const std::size_t a = nodes[edge[0]], b = nodes[edge[1]];
        return is_end_[a] && is_end_[b] && midpoints_.contains(edge_key(a, b));
    });
}

Sparse Bisection::prolongation(const Space &coarse, const Space &fine) const {
    std::vector<std::vector<Entry>> rows(fine.unknowns());
    for (std::size_t cell = 0; cell < fine.mesh().cells(); ++cell) {
        std::size_t ancestor = cell;
        while (ancestor >= coarse.mesh().cells()) ancestor = cut_from_[ancestor];
        for (const std::size_t node : fine.mesh().nodes_of(cell))
            if (const auto row = fine.unknown(node); row != kFixed && rows[row].empty())
                rows[row] = basis_at(coarse, ancestor, fine.mesh().points[node]);
    }
    return compress(std::move(rows), coarse.unknowns());
}

}  // namespace kit
