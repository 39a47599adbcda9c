// Nodes are joined in pairs along heavy edges (Karypis and Kumar, SISC 20, 1998). They are paired
// in their own order, which keeps a mesh's locality.
#include "sparse/direct/system/coarsening.hpp"

#include <random>
#include <utility>

namespace ritzpack::sparse {
namespace {

using Numbers = std::vector<idx_t>;

constexpr idx_t kCoarsest = 48;

// `strengths` are the numbers of finest edges in each edge, and are empty for the finest graph.
idx_t strength_of(const Numbers &strengths, idx_t edge) {
    return strengths.empty() ? 1 : at(strengths, edge);
}

// Each node takes the free neighbour to which it is tied most strongly, or about so. Returns the
// partners.
Numbers match(WeightedGraph &level, const Numbers &strengths, idx_t heaviest,
              std::minstd_rand *random, idx_t &count) {
    const Graph &graph = level.graph;
    Numbers partner(level.weights.size(), -1);
    level.coarse_of.resize(partner.size());
    count = 0;
    for (idx_t i = 0; i < graph.size(); ++i) {
        if (at(partner, i) >= 0) continue;
        idx_t best = i;
        Index strongest = 0;
        for (idx_t k = at(graph.starts, i); k < at(graph.starts, i + 1); ++k) {
            const idx_t j = at(graph.neighbours, k);
            if (at(partner, j) >= 0 || at(level.weights, i) + at(level.weights, j) > heaviest)
                continue;
            const Index strength =
                Index(strength_of(strengths, k)) * Index(random ? 64 + (*random)() % 32 : 1);
            if (strength > strongest) best = j, strongest = strength;
        }
        at(partner, i) = best, at(partner, best) = i;
        at(level.coarse_of, i) = at(level.coarse_of, best) = count++;
    }
    return partner;
}

// The strengths become those of the result.
WeightedGraph contract(const WeightedGraph &fine, Numbers &strengths, const Numbers &partner,
                       idx_t count) {
    const Graph &from = fine.graph;
    WeightedGraph coarse{{}, Numbers(std::size_t(count))};
    Graph &graph = coarse.graph;
    std::size_t longest = 0;
    for (idx_t i = 0; i < from.size(); ++i) longest = std::max(longest, from.around(i).size());
    Numbers place(std::size_t(count), -1), neighbours(2 * longest + 1), sums(neighbours.size()),
        joined;
    graph.starts.reserve(std::size_t(count) + 1);
    graph.starts.push_back(0);
    graph.neighbours.reserve(from.neighbours.size());
    joined.reserve(from.neighbours.size());
    for (idx_t i = 0; i < from.size(); ++i) {
        if (at(partner, i) < i) continue;
        const idx_t own = at(fine.coarse_of, i);
        idx_t size = 1;  // entry 0 gathers the edge within the pair
        at(place, own) = 0, neighbours[0] = own;
        for (idx_t node = i;; node = at(partner, i)) {
            at(coarse.weights, own) += at(fine.weights, node);
            for (idx_t k = at(from.starts, node); k < at(from.starts, node + 1); ++k) {
                const idx_t j = at(fine.coarse_of, at(from.neighbours, k));
                const bool is_new = at(place, j) < 0;  // a branch here would be hard to predict
                const idx_t slot = at(place, j) = is_new ? size : at(place, j);
                at(neighbours, slot) = j;
                at(sums, slot) += strength_of(strengths, k);
                size += is_new;
            }
            if (node == at(partner, i)) break;
        }
        graph.neighbours.insert(graph.neighbours.end(), &neighbours[1], neighbours.data() + size);
        joined.insert(joined.end(), &sums[1], sums.data() + size);
        for (idx_t k = 0; k < size; ++k) at(place, at(neighbours, k)) = -1, at(sums, k) = 0;
        graph.starts.push_back(idx_t(graph.neighbours.size()));
    }
    strengths = std::move(joined);
    return coarse;
}

}  // namespace

Coarsening coarsen(Graph graph, unsigned attempt) {
    constexpr double kLeastShrinking = 0.85;
    std::minstd_rand random(attempt);
    const idx_t n = graph.size();
    Coarsening levels;
    levels.push_back({std::move(graph), Numbers(std::size_t(n), 1)});
    for (Numbers strengths; levels.back().graph.size() > kCoarsest;) {
        idx_t count = 0;
        const Numbers partner = match(levels.back(), strengths, 2 * (n / kCoarsest + 1),
                                      attempt > 0 ? &random : nullptr, count);
        if (count > kLeastShrinking * levels.back().graph.size()) break;
        levels.push_back(contract(levels.back(), strengths, partner, count));
    }
    return levels;
}

Coarsening thinned(Coarsening levels) {
    for (std::size_t l = 1; l + 1 < levels.size(); ++l) {
        for (idx_t &group : levels[l - 1].coarse_of) group = at(levels[l].coarse_of, group);
        levels.erase(levels.begin() + std::ptrdiff_t(l));
    }
    return levels;
}

Coarsening coarsening_of_part(const Coarsening &whole, std::vector<idx_t> nodes) {
    Coarsening part;
    Numbers weights(nodes.size(), 1);
    for (std::size_t l = 0;; ++l) {
        WeightedGraph &level = part.emplace_back(
            WeightedGraph{whole[l].graph.subgraph(nodes), std::exchange(weights, {})});
        if (l + 1 == whole.size() || level.graph.size() <= kCoarsest) return part;
        Numbers number(whole[l + 1].weights.size(), -1), groups;
        level.coarse_of.resize(nodes.size());
        groups.reserve(nodes.size()), weights.reserve(nodes.size());
        for (std::size_t k = 0; k < nodes.size(); ++k) {
            const idx_t group = at(whole[l].coarse_of, nodes[k]);
            if (at(number, group) < 0) {
                at(number, group) = idx_t(groups.size());
                groups.push_back(group), weights.push_back(0);
            }
            at(weights, level.coarse_of[k] = at(number, group)) += level.weights[k];
        }
        nodes = std::move(groups);
    }
}

}  // namespace ritzpack::sparse
