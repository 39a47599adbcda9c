#include "nedelec.hpp"

#include <algorithm>
#include <map>
#include <numeric>
#include <stdexcept>

#include "integrator.hpp"

namespace kit {
namespace {

using Edge = std::array<std::size_t, 2>;
using Face = std::array<std::size_t, 3>;
using Corners = std::array<std::size_t, 4>;

constexpr std::array<Face, 4> kFaces = {{{0, 1, 2}, {0, 1, 3}, {0, 2, 3}, {1, 2, 3}}};
constexpr int kPoints = 4;  // Gauss points on an axis: the mass matrix has degree 4

// A cell's corners by ascending point number. So neighbours orient what they share alike.
Corners corner_order(const Mesh &mesh, std::size_t cell) {
    Corners order = {0, 1, 2, 3};
    std::ranges::sort(order, {}, [&](std::size_t i) { return mesh.nodes_of(cell)[i]; });
    return order;
}

Corners corner_points(const Mesh &mesh, std::size_t cell) {
    Corners points = corner_order(mesh, cell);
    for (std::size_t &corner : points) corner = mesh.nodes_of(cell)[corner];
    return points;
}

struct VectorFunction {
    Point value, curl;
};

VectorFunction operator*(const Function &f, const VectorFunction &w) {
    return {f.value * w.value, f.value * w.curl + cross(f.gradient, w.value)};
}

// With barycentric coordinates l and Whitney's functions w_ij = l_i grad l_j - l_j grad l_i:
// w_ij, then grad (l_i l_j), then for each face l_k w_ij and l_i w_jk + l_j w_ik. A face's two are
// orthogonal if it is equilateral, which helps the smoothers.
std::vector<VectorFunction> basis(const Sample &sample, const Corners &order) {
    const auto &[r, s, t] = sample.reference;
    const Function rest{1 - r.value - s.value - t.value,
                        -1 * (r.gradient + s.gradient + t.gradient)};
    const std::array<Function, 4> unsorted = {rest, r, s, t};
    const auto l = [&](std::size_t i) { return unsorted[order[i]]; };
    const auto term = [&](std::size_t i, std::size_t j) { return l(i).value * l(j).gradient; };
    const auto whitney = [&](std::size_t i, std::size_t j) {
        return VectorFunction{term(i, j) - term(j, i), 2 * cross(l(i).gradient, l(j).gradient)};
    };
    std::vector<VectorFunction> functions;
    functions.reserve(2 * (kTetrahedronEdges.size() + kFaces.size()));
    for (const auto &[i, j] : kTetrahedronEdges) functions.push_back(whitney(i, j));
    for (const auto &[i, j] : kTetrahedronEdges) functions.push_back({term(i, j) + term(j, i), {}});
    for (const auto &[i, j, k] : kFaces) {
        const VectorFunction u = l(i) * whitney(j, k), v = l(j) * whitney(i, k);
        functions.push_back(l(k) * whitney(i, j));
        functions.push_back({u.value + v.value, u.curl + v.curl});
    }
    return functions;
}

// The faces that belong to one cell only.
std::vector<Face> find_wall(const Mesh &mesh) {
    std::map<Face, int> cells;
    for (std::size_t cell = 0; cell < mesh.cells(); ++cell) {
        const Corners p = corner_points(mesh, cell);
        for (const auto &[i, j, k] : kFaces)
            if (++cells[{p[i], p[j], p[k]}] > 2)
                throw std::invalid_argument("cell " + std::to_string(cell) +
                                            " overlaps another; mesh each volume once");
    }
    std::vector<Face> wall;
    for (const auto &[face, count] : cells)
        if (count == 1) wall.push_back(face);
    return wall;
}

// Sets of points, which can be joined.
class Groups {
public:
    explicit Groups(std::size_t points) : parent_(points) {
        std::iota(parent_.begin(), parent_.end(), 0);
    }
    std::size_t leader(std::size_t i) {
        while (parent_[i] != i) i = parent_[i] = parent_[parent_[i]];
        return i;
    }
    void join(std::size_t i, std::size_t j) { parent_[leader(i)] = leader(j); }

private:
    std::vector<std::size_t> parent_;
};

}  // namespace

EdgeSpace::EdgeSpace(Mesh mesh) : mesh_(std::move(mesh)), wall_(find_wall(mesh_)) {
    std::map<Edge, std::int32_t> edges;
    std::map<Face, std::int32_t> faces;
    for (const auto &[i, j, k] : wall_)
        faces[{i, j, k}] = edges[{i, j}] = edges[{i, k}] = edges[{j, k}] = kFixed;
    for (std::size_t cell = 0; cell < mesh_.cells(); ++cell) {
        const Corners p = corner_points(mesh_, cell);
        for (const auto &[i, j] : kTetrahedronEdges)
            if (edges.emplace(Edge{p[i], p[j]}, edges_.size()).second)
                edges_.push_back({p[i], p[j]});
    }

    unknowns_ = 2 * edges_.size();
    const auto after = [](std::int32_t number, std::size_t offset) {
        return number == kFixed ? kFixed : number + static_cast<std::int32_t>(offset);
    };
    for (std::size_t cell = 0; cell < mesh_.cells(); ++cell) {
        const Corners p = corner_points(mesh_, cell);
        auto number = numbers_.emplace_back().begin();
        for (const std::size_t offset : {std::size_t{0}, edges_.size()})
            for (const auto &[i, j] : kTetrahedronEdges)
                *number++ = after(edges[{p[i], p[j]}], offset);
        for (const auto &[i, j, k] : kFaces) {
            const auto [face, is_new] = faces.emplace(Face{p[i], p[j], p[k]}, unknowns_);
            if (is_new) unknowns_ += 2;
            for (const std::size_t offset : {0, 1}) *number++ = after(face->second, offset);
        }
    }
}

ElementPencil EdgeSpace::discretise() const {
    ElementPencil pencil(unknowns_);
    Integrator integrator(mesh_, kPoints);
    for (std::size_t cell = 0; cell < mesh_.cells(); ++cell) {
        const Corners order = corner_order(mesh_, cell);
        Square a(kFunctions), b(kFunctions);
        for (const Sample &sample : integrator.on(cell)) {
            const std::vector<VectorFunction> f = basis(sample, order);
            for (std::size_t j = 0; j < kFunctions; ++j)
                for (std::size_t i = j; i < kFunctions; ++i) {
                    a(j, i) = a(i, j) += sample.weight * dot(f[i].curl, f[j].curl);
                    b(j, i) = b(i, j) += sample.weight * dot(f[i].value, f[j].value);
                }
        }
        pencil.a.add(numbers_[cell], a);
        pencil.b.add(numbers_[cell], b);
    }
    return pencil;
}

Sparse EdgeSpace::gradients() const {
    // The points of a conductor share one potential, and an inner point has its own. In each
    // connected cavity, the first conductor is earthed.
    Groups potentials(mesh_.points.size());
    for (const auto &[i, j, k] : wall_)
        for (const std::size_t other : {j, k}) potentials.join(i, other);
    Groups cavities = potentials;
    for (const auto &[i, j] : edges_) cavities.join(i, j);
    std::map<std::size_t, std::size_t> earth;
    for (const Face &face : wall_)
        earth.emplace(cavities.leader(face[0]), potentials.leader(face[0]));

    // The gradient of a point's hat function is the sum of the w_ij that point to it.
    std::vector<std::vector<Entry>> rows(unknowns_);
    std::map<std::size_t, std::int32_t> columns;
    for (std::size_t e = 0; e < edges_.size(); ++e)
        for (const std::size_t end : {0, 1}) {
            const std::size_t potential = potentials.leader(edges_[e][end]);
            if (potential == earth[cavities.leader(potential)]) continue;
            const std::int32_t column = columns.emplace(potential, columns.size()).first->second;
            rows[e].push_back({column, end == 0 ? -1.0 : 1.0});
        }
    for (std::size_t e = 0; e < edges_.size(); ++e)
        rows[edges_.size() + e].push_back({static_cast<std::int32_t>(columns.size() + e), 1});
    return compress(std::move(rows), columns.size() + edges_.size());
}

std::array<Field, 2> EdgeSpace::fields(const std::string &suffix, const double *x) const {
    std::vector<QuadraturePoint> nodes = {{{0, 0, 0}}, {{1, 0, 0}}, {{0, 1, 0}}, {{0, 0, 1}}};
    for (const auto &[i, j] : kTetrahedronEdges)
        nodes.push_back({0.5 * (nodes[i].at + nodes[j].at)});
    nodes.resize(node_count(mesh_.shape));
    std::vector<double> cells(mesh_.points.size());
    for (const std::size_t node : mesh_.nodes) ++cells[node];

    Field field{"e" + suffix, 3, std::vector<double>(3 * cells.size())};
    Field curl{"curl_e" + suffix, 3, field.values};
    Integrator integrator(mesh_, nodes);
    for (std::size_t cell = 0; cell < mesh_.cells(); ++cell) {
        const Corners order = corner_order(mesh_, cell);
        auto node = mesh_.nodes_of(cell).begin();
        for (const Sample &sample : integrator.on(cell)) {
            const std::vector<VectorFunction> f = basis(sample, order);
            for (std::size_t i = 0; i < kFunctions; ++i) {
                if (numbers_[cell][i] == kFixed) continue;
                const double share = x[numbers_[cell][i]] / cells[*node];
                for (std::size_t axis = 0; axis < 3; ++axis) {
                    field.values[3 * *node + axis] += share * f[i].value[axis];
                    curl.values[3 * *node + axis] += share * f[i].curl[axis];
                }
            }
            ++node;
        }
    }
    return {field, curl};
}

}  // namespace kit
