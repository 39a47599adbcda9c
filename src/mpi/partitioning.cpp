#include "mpi/partitioning.hpp"

#include "mpi/local_rows.hpp"
#include "sparse/direct/system/graph.hpp"

namespace ritzpack::sparse {
namespace {

// The nodes from the far end of one side of a separator to that of the other. So a cut at any place
// runs beside the separator.
std::vector<idx_t> across_separator(const Graph &graph) {
    constexpr idx_t kBetween = 2;
    const std::vector<idx_t> sides = separate(graph);
    std::vector<idx_t> nodes(sides.size()), steps(sides.size(), graph.size()), queue;
    std::iota(nodes.begin(), nodes.end(), 0);
    for (const idx_t node : nodes)
        if (at(sides, node) == kBetween) at(steps, node) = 0, queue.push_back(node);
    for (std::size_t done = 0; done < queue.size(); ++done)
        for (const idx_t other : graph.around(queue[done]))
            if (at(steps, other) == graph.size())
                at(steps, other) = at(steps, queue[done]) + 1, queue.push_back(other);
    std::ranges::stable_sort(nodes, {}, [&](idx_t node) {
        return at(sides, node) == 0 ? -at(steps, node) : at(steps, node);
    });
    return nodes;
}

// The part of each row, by recursive bisection
std::vector<idx_t> colours(const Graph &graph, int parts) {
    std::vector<idx_t> colour(std::size_t(graph.size()));
    if (parts == 1) return colour;
    const std::vector<idx_t> nodes = across_separator(graph);
    const auto colour_side = [&](std::span<const idx_t> side, int first, int count) {
        const std::vector<idx_t> own = colours(graph.subgraph(side), count);
        for (std::size_t k = 0; k < side.size(); ++k) at(colour, side[k]) = first + own[k];
    };
    const int half = parts / 2;
    const std::size_t cut = nodes.size() * std::size_t(half) / std::size_t(parts);
    colour_side(std::span(nodes).first(cut), 0, half);
    colour_side(std::span(nodes).subspan(cut), half, parts - half);
    return colour;
}

Rearrangement rearrange(const Pattern &pattern) {
    Group &group = pattern.group();
    const std::vector<idx_t> colour = colours(graph_of(pattern), group.size());
    Counts sizes(std::size_t(group.size())), next = sizes, given = sizes;
    for (const idx_t part : colour) ++at(sizes, part);
    std::exclusive_scan(sizes.begin(), sizes.end(), next.begin(), Index(0));
    std::vector<Row> target;
    target.reserve(colour.size());
    for (const idx_t part : colour) target.push_back(Row(at(next, part)++));
    for (int rank = 0; group.is_root() && rank < group.size(); ++rank)
        at(given, rank) = pattern.parts.start(rank + 1) - pattern.parts.start(rank);
    const Index own = group.exchange_counts(sizes)[0];
    return {Partition(pattern.parts.shared_group(), own), group.exchange(target, given)};
}

}  // namespace

template <Scalar T>
Rearrangement metis_parts(const Terms<T> &terms) {
    const Pattern pattern = shifted_system<T>(terms, 0, false).pattern;  // the values go at once
    return rearrange(pattern);
}

#define INSTANTIATE(T) template Rearrangement metis_parts(const Terms<T> &);
RITZ_FOR_EACH_SCALAR(INSTANTIATE)

}  // namespace ritzpack::sparse
