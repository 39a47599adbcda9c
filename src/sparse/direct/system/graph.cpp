#include "sparse/direct/system/graph.hpp"

#include <numeric>
#include <utility>

#include "sparse/direct/system/lock.hpp"
#include "sparse/matrix/csr/by_rows.hpp"

namespace ritzpack::sparse {
namespace {

// METIS's usual entry points put handlers of their own on SIGTERM and SIGABRT, which crash the
// process if another thread takes the signal. The two that are used here do not, but would abort
// if memory ran out. So that much is asked for beforehand.
template <class Call>
void call_metis(const Graph &graph, Call call) {
    constexpr std::size_t kWordsPerEdge = 12, kWordsPerNode = 60;
    operator delete(operator new(
        (kWordsPerEdge * graph.neighbours.size() + kWordsPerNode * graph.starts.size()) *
        sizeof(idx_t)));
    idx_t options[METIS_NOPTIONS];
    METIS_SetDefaultOptions(options);
    const auto lock = lock_libraries();
    const platform::SavedRandomState kept;
    if (const int status = call(options); status != METIS_OK)
        fail(RITZ_INTERNAL_ERROR, "METIS failed; its status is ", status);
}

idx_t checked_index(std::size_t edges) {
    if (edges > std::size_t(std::numeric_limits<idx_t>::max()))
        fail(RITZ_BAD_ARGUMENT, "the matrix has too many entries for METIS's indices; set ",
             "\"matrix-free\" to \"on\"");
    return idx_t(edges);
}

// Each edge adds a hash of its ends, and its reverse takes that away again.
bool is_symmetric(const Graph &graph) {
    const auto of_node = [&](Index node) {
        const auto i = idx_t(node);
        std::uint64_t sum = 0;
        for (const idx_t j : graph.around(i)) {
            std::uint64_t bits =
                std::uint64_t(std::min(i, j)) << 32 | std::uint64_t(std::max(i, j));
            bits = (bits ^ (bits >> 30)) * 0xbf58476d1ce4e5b9;
            bits = (bits ^ (bits >> 27)) * 0x94d049bb133111eb;
            bits ^= bits >> 31;
            sum += i < j ? bits : -bits;
        }
        return sum;
    };
    return sum_of_hashes(graph.size(), graph.starts.back(), of_node) == 0;
}

Graph graph_of_whole(const Pattern &pattern) {
    const auto n = std::size_t(pattern.order);
    std::vector<std::size_t> next(n + 1);
    pattern.for_each([&](std::size_t i, std::size_t j, std::size_t) {
        if (i != j) ++next[i + 1], ++next[j + 1];
    });
    std::partial_sum(next.begin(), next.end(), next.begin());
    Graph graph{{0}, std::vector<idx_t>(next[n])};
    pattern.for_each([&](std::size_t i, std::size_t j, std::size_t) {
        if (i != j) graph.neighbours[next[i]++] = idx_t(j), graph.neighbours[next[j]++] = idx_t(i);
    });

    std::vector<std::size_t> last_seen_from(n, n);
    std::size_t kept = 0;
    for (std::size_t i = 0, k = 0; i < n; ++i) {
        for (; k < next[i]; ++k) {
            const idx_t j = graph.neighbours[k];
            if (std::exchange(last_seen_from[std::size_t(j)], i) != i) graph.neighbours[kept++] = j;
        }
        graph.starts.push_back(checked_index(kept));
    }
    return graph;
}

}  // namespace

Graph graph_of(const Pattern &pattern) {
    Group &group = pattern.group();
    if (group.is_alone()) return graph_of_whole(pattern);
    Pattern whole;
    whole.order = group.is_root() ? pattern.order : 0;
    whole.rows = group.gather(pattern.rows);
    whole.columns = group.gather(pattern.columns);
    return graph_of_whole(whole);
}

Graph graph_of(std::span<const Sparsity> matrices, const std::vector<Row> &starts) {
    const Index nodes = std::ssize(starts) - 1;
    std::vector<idx_t> node_of(std::size_t(starts.back()));
    for (Index node = 0; node < nodes; ++node)
        std::fill(node_of.begin() + at(starts, node), node_of.begin() + at(starts, node + 1), node);
    const Index parts =
        std::clamp<Index>(matrices[0].entries() / kWorkPerThread, 1, threads_at_hand());
    // Calls add(node, k, neighbour) for the k-th neighbour of each node.
    const auto each_edge = [&](auto add) {
        std::vector<idx_t> seen_from(std::size_t(parts * nodes), -1);
        for_each_share(parts, [&](Index part) {
            idx_t *seen = seen_from.data() + part * nodes;
            for (auto node = idx_t(nodes * part / parts); node < nodes * (part + 1) / parts;
                 ++node) {
                seen[node] = node;
                idx_t count = 0;
                for (const Sparsity &matrix : matrices)
                    for (Index k = matrix.starts[at(starts, node)];
                         k < matrix.starts[at(starts, node + 1)]; ++k)
                        if (const idx_t other = at(node_of, matrix.indices[k]);
                            std::exchange(seen[other], node) != node)
                            add(node, count++, other);
            }
        });
    };
    Graph graph{std::vector<idx_t>(starts.size()), {}};
    each_edge([&](idx_t node, idx_t k, idx_t) { at(graph.starts, node + 1) = k + 1; });
    for (std::size_t edges = 0; idx_t & start : graph.starts)
        start = checked_index(edges += std::size_t(start));
    grow(graph.neighbours, std::size_t(graph.starts.back()));
    each_edge([&](idx_t node, idx_t k, idx_t other) {
        at(graph.neighbours, at(graph.starts, node) + k) = other;
    });
    if (is_symmetric(graph)) return graph;
    Pattern edges;
    edges.order = nodes;
    for (idx_t i = 0; i < nodes; ++i)
        for (const idx_t j : graph.around(i))
            edges.rows.push_back(Row(i + 1)), edges.columns.push_back(Row(j + 1));
    return graph_of_whole(edges);
}

Graph Graph::subgraph(std::span<const idx_t> nodes) const {
    std::vector<idx_t> number(std::size_t(size()), -1);
    for (idx_t k = 0; const idx_t node : nodes) at(number, node) = k++;
    Graph part{{0}, {}};
    std::size_t edges = 0;
    for (const idx_t node : nodes) edges += around(node).size();
    part.starts.resize(nodes.size() + 1);
    part.neighbours.resize(edges);
    idx_t kept = 0, *start = part.starts.data();
    for (const idx_t node : nodes) {
        for (const idx_t other : around(node))
            kept += (at(part.neighbours, kept) = at(number, other)) >= 0;
        *++start = kept;
    }
    part.neighbours.resize(std::size_t(kept));
    return part;
}

std::vector<idx_t> dissect(Graph graph) {
    std::vector<idx_t> node_at(std::size_t(graph.size())), place_of = node_at;
    std::iota(node_at.begin(), node_at.end(), 0);
    if (graph.starts.back() == 0) return node_at;
    idx_t sizes[1];  // of the one part
    call_metis(graph, [&](idx_t *options) {
        return METIS_NodeNDP(graph.size(), graph.starts.data(), graph.neighbours.data(), nullptr, 1,
                             options, node_at.data(), place_of.data(), sizes);
    });
    return node_at;
}

std::vector<idx_t> separate(Graph graph) {
    idx_t n = graph.size(), between = 0;
    std::vector<idx_t> sides(std::size_t(graph.size()));
    if (graph.starts.back() == 0) return sides;
    call_metis(graph, [&](idx_t *options) {
        return METIS_ComputeVertexSeparator(&n, graph.starts.data(), graph.neighbours.data(),
                                            nullptr, options, &between, sides.data());
    });
    return sides;
}

}  // namespace ritzpack::sparse
