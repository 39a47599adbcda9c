#include "mesh.hpp"

#include <algorithm>
#include <cstdint>
#include <map>

namespace kit {
namespace {

Ticks with_midpoints(const Ticks &ends) {
    Ticks result = {ends.front()};
    for (std::size_t i = 1; i < ends.size(); ++i)
        result.insert(result.end(), {(ends[i - 1] + ends[i]) / 2, ends[i]});
    return result;
}

// A lattice of points with a brick at every `stride`th one. A pattern lists the nodes of the
// brick's cells, as steps from its first corner.
using Steps = std::array<std::size_t, 3>;
Mesh lattice(Shape shape, const Ticks &x, const Ticks &y, const Ticks &z, std::size_t stride,
             const std::vector<Steps> &pattern) {
    Mesh mesh{shape, {}, {}};
    for (const double c : z)
        for (const double b : y)
            for (const double a : x) mesh.points.push_back({a, b, c});
    for (std::size_t k = 0; k == 0 || k + 1 < z.size(); k += stride)
        for (std::size_t j = 0; j + 1 < y.size(); j += stride)
            for (std::size_t i = 0; i + 1 < x.size(); i += stride)
                for (const auto &[right, back, up] : pattern)
                    mesh.nodes.push_back(i + right + x.size() * (j + back + y.size() * (k + up)));
    return mesh;
}

Mesh quadratic_lattice(Shape shape, const Ticks &x, const Ticks &y, const Ticks &z) {
    std::vector<Steps> pattern;
    for (std::size_t i = 0; i < node_count(shape); ++i)
        pattern.push_back({i % 3, i / 3 % 3, i / 9});
    return lattice(shape, with_midpoints(x), with_midpoints(y), with_midpoints(z), 2, pattern);
}

// The indices of the keys, in the keys' order.
std::vector<std::size_t> order_of(const std::vector<std::uint64_t> &keys) {
    std::vector<std::pair<std::uint64_t, std::size_t>> pairs(keys.size());
    for (std::size_t i = 0; i < keys.size(); ++i) pairs[i] = {keys[i], i};
    std::sort(pairs.begin(), pairs.end());
    std::vector<std::size_t> order(keys.size());
    for (std::size_t i = 0; i < keys.size(); ++i) order[i] = pairs[i].second;
    return order;
}

// Each point's place on Morton's curve: the bits of its coordinates, interleaved.
std::vector<std::uint64_t> morton_keys(const std::vector<Point> &points) {
    constexpr int kBits = 20;  // of each coordinate, so that three fit a key
    double reach = 0;
    for (const Point &p : points) reach = std::max(reach, length(p - points.front()));
    std::vector<std::uint64_t> keys(points.size());
    for (std::size_t i = 0; i < points.size(); ++i)
        for (std::size_t axis = 0; axis < 3; ++axis) {
            const double place = 1 + (points[i] - points.front())[axis] / reach;  // from 0 to 2
            const auto bits = static_cast<std::uint64_t>(std::ldexp(place, kBits - 2));
            for (int bit = 0; bit < kBits; ++bit) keys[i] |= (bits >> bit & 1) << (3 * bit + axis);
        }
    return keys;
}

}  // namespace

Point Mesh::centre_of(std::size_t cell) const {
    Point sum;
    for (const std::size_t node : nodes_of(cell)) sum += points[node];
    return 1 / static_cast<double>(node_count(shape)) * sum;
}

Ticks ticks(double from, double to, std::size_t cells, double stretch) {
    const double growth = cells > 1 ? std::pow(stretch, 1 / static_cast<double>(cells - 1)) : 1;
    Ticks result = {0};
    for (double width = 1; result.size() <= cells; width *= growth)
        result.push_back(result.back() + width);
    const double total = result.back();
    for (double &tick : result) tick = std::lerp(from, to, tick / total);
    return result;
}

Ticks chain(const std::vector<Ticks> &parts) {
    Ticks result = {parts.front().front()};
    for (const Ticks &part : parts) result.insert(result.end(), part.begin() + 1, part.end());
    return result;
}

Mesh quadrilaterals(const Ticks &x, const Ticks &y) {
    return quadratic_lattice(Shape::kQuadrilateral9, x, y, {0});
}

Mesh hexahedra(const Ticks &x, const Ticks &y, const Ticks &z) {
    return quadratic_lattice(Shape::kHexahedron27, x, y, z);
}

Mesh tetrahedra(const Ticks &x, const Ticks &y, const Ticks &z) {
    // Each tetrahedron is a path along the three axes, in one of their six orders.
    std::vector<Steps> pattern;
    Steps order = {0, 1, 2};
    do {
        Steps corner = {0, 0, 0};
        pattern.push_back(corner);
        for (const std::size_t axis : order) {
            corner[axis] = 1;
            pattern.push_back(corner);
        }
    } while (std::next_permutation(order.begin(), order.end()));
    return lattice(Shape::kTetrahedron4, x, y, z, 1, pattern);
}

Mesh glue(const std::vector<Mesh> &blocks) {
    const auto before = [](Point p, Point q) {
        for (std::size_t axis = 0; axis < 3; ++axis)
            if (!near(p[axis], q[axis])) return p[axis] < q[axis];
        return false;
    };
    std::map<Point, std::size_t, decltype(before)> known(before);
    Mesh mesh{blocks.front().shape, {}, {}};
    for (const Mesh &block : blocks)
        for (const std::size_t node : block.nodes) {
            const auto [entry, is_new] = known.emplace(block.points[node], mesh.points.size());
            if (is_new) mesh.points.push_back(block.points[node]);
            mesh.nodes.push_back(entry->second);
        }
    return mesh;
}

Mesh localise(const Mesh &mesh) {
    Mesh result{mesh.shape, {}, {}};
    std::vector<std::size_t> renamed(mesh.points.size());
    for (const std::size_t point : order_of(morton_keys(mesh.points))) {
        renamed[point] = result.points.size();
        result.points.push_back(mesh.points[point]);
    }
    std::vector<std::uint64_t> first_nodes(mesh.cells());
    for (std::size_t cell = 0; cell < mesh.cells(); ++cell)
        first_nodes[cell] = renamed[mesh.nodes_of(cell).front()];
    result.nodes.reserve(mesh.nodes.size());
    for (const std::size_t cell : order_of(first_nodes))
        for (const std::size_t node : mesh.nodes_of(cell)) result.nodes.push_back(renamed[node]);
    return result;
}

}  // namespace kit
