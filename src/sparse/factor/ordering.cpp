#include "sparse/factor/ordering.hpp"

#include <metis.h>

#include <csignal>
#include <cstdlib>
#include <numeric>
#include <utility>

#include "sparse/factor/lock.hpp"

namespace ritzpack::sparse {
namespace {

// In tenths of the mean degree. Such rows (a constraint on all unknowns) spoil every separator, so
// they are eliminated last.
constexpr idx_t kDenseRow = 200;

// METIS seeds the C library's rand(), and restores two signal handlers without their flags.
class HostState {
public:
    HostState() : random_(initstate(1, reinterpret_cast<char *>(own_random_), sizeof own_random_)) {
        sigaction(SIGABRT, nullptr, &on_abort_);
        sigaction(SIGTERM, nullptr, &on_termination_);
    }
    HostState(const HostState &) = delete;
    HostState &operator=(const HostState &) = delete;

    ~HostState() {
        sigaction(SIGABRT, &on_abort_, nullptr);
        sigaction(SIGTERM, &on_termination_, nullptr);
        setstate(random_);
    }

private:
    std::int32_t own_random_[32] = {};
    char *random_;
    struct sigaction on_abort_ {
    }, on_termination_{};
};

struct Graph {
    std::vector<idx_t> starts, neighbours;
};

// The graph of M + M^T, without loops.
Graph graph_of(const Pattern &pattern) {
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

Ordering nested_dissection(const Pattern &pattern) {
    Graph graph = graph_of(pattern);
    auto n = idx_t(pattern.order);
    std::vector<idx_t> row_at(static_cast<std::size_t>(n)), place_of(row_at.size());
    std::iota(place_of.begin(), place_of.end(), 0);
    if (graph.starts.back() > 0) {
        idx_t options[METIS_NOPTIONS];
        METIS_SetDefaultOptions(options);
        options[METIS_OPTION_PFACTOR] = kDenseRow;
        const auto lock = lock_libraries();
        const HostState kept;
        const int status = METIS_NodeND(&n, graph.starts.data(), graph.neighbours.data(), nullptr,
                                        options, row_at.data(), place_of.data());
        if (status == METIS_ERROR_MEMORY) throw std::bad_alloc();
        if (status != METIS_OK)
            fail(RITZ_INTERNAL_ERROR, "METIS failed, or caught a SIGTERM; its status is ", status);
    }
    return {place_of.begin(), place_of.end()};
}

void renumber(Pattern &pattern, const Ordering &ordering) {
    for (std::vector<Row> *rows : {&pattern.rows, &pattern.columns, &pattern.element_rows})
        for (Row &row : *rows) row = ordering[std::size_t(row - 1)] + 1;
}

}  // namespace ritzpack::sparse
