#include "sparse/direct/system/graph.hpp"

#include <numeric>
#include <utility>

#include "sparse/direct/system/lock.hpp"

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
        if (kept > std::size_t(std::numeric_limits<idx_t>::max()))
            fail(RITZ_BAD_ARGUMENT, "the matrix has too many entries for METIS's indices; set ",
                 "\"matrix-free\" to \"on\"");
        graph.starts.push_back(idx_t(kept));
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

Graph Graph::subgraph(std::span<const idx_t> nodes) const {
    std::vector<idx_t> number(std::size_t(size()), -1);
    for (idx_t k = 0; const idx_t node : nodes) at(number, node) = k++;
    Graph part{{0}, {}};
    for (const idx_t node : nodes) {
        for (const idx_t other : around(node))
            if (at(number, other) >= 0) part.neighbours.push_back(at(number, other));
        part.starts.push_back(idx_t(part.neighbours.size()));
    }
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
