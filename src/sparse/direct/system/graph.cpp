#include "sparse/direct/system/graph.hpp"

#include <csignal>
#include <cstdlib>
#include <numeric>
#include <utility>

#include "sparse/direct/system/lock.hpp"

namespace ritzpack::sparse {
namespace {

// METIS seeds the C library's rand(), and restores two signal handlers without their flags.
class SavedProcessState {
public:
    SavedProcessState()
        : random_(initstate(1, reinterpret_cast<char *>(own_random_), sizeof own_random_)) {
        sigaction(SIGABRT, nullptr, &on_abort_);
        sigaction(SIGTERM, nullptr, &on_termination_);
    }
    SavedProcessState(const SavedProcessState &) = delete;
    SavedProcessState &operator=(const SavedProcessState &) = delete;

    ~SavedProcessState() {
        sigaction(SIGABRT, &on_abort_, nullptr);
        sigaction(SIGTERM, &on_termination_, nullptr);
        setstate(random_);
    }

private:
    std::int32_t own_random_[32] = {};
    char *random_;
    struct sigaction on_abort_ {};
    struct sigaction on_termination_ {};
};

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

void call_metis(const std::function<int()> &call) {
    const auto lock = lock_libraries();
    const SavedProcessState kept;
    const int status = call();
    if (status == METIS_ERROR_MEMORY) throw std::bad_alloc();
    if (status != METIS_OK)
        fail(RITZ_INTERNAL_ERROR, "METIS failed, or caught a SIGTERM; its status is ", status);
}

}  // namespace ritzpack::sparse
