#include "sparse/direct/system/dissection.hpp"

#include <atomic>
#include <bit>
#include <exception>
#include <numeric>
#include <utility>

#include "sparse/direct/system/separator.hpp"
#include "sparse/matrix/base/threads.hpp"

namespace ritzpack::sparse {
namespace {

constexpr Index kLeaf = 128;  // nodes that are not worth cutting

// Some of the whole graph's nodes, which stand together in the result.
struct Part {
    Coarsening levels;  // of the graph between them; none in a leaf
    std::span<idx_t> nodes;
};

// Minimum degree on sets of bits. The degrees count the separators around the part too, as in
// Pellegrini, Roman and Amestoy (Concurrency 12, 2000).
class Leaves {
public:
    explicit Leaves(const Graph &whole) : whole_(whole), bit_of_(std::size_t(whole.size()), -1) {}

    void order(std::span<idx_t> nodes) {
        read(nodes);
        std::vector<int> degrees(nodes.size());
        eliminate(nodes, degrees);
    }

private:
    using Word = std::uint64_t;

    RITZ_STREAMING_KERNEL void eliminate(std::span<idx_t> nodes, std::span<int> degrees) {
        const Index n = std::ssize(nodes);
        const auto count = [&](Index i) __attribute__((always_inline)) {
            at(degrees, i) = 0;
            for (Index w = 0; w < words_; ++w) at(degrees, i) += std::popcount(row(i)[w]);
        };
        for (Index i = 0; i < n; ++i) count(i);
        for (idx_t &next : nodes) {
            const Index i = std::ranges::min_element(degrees) - degrees.begin();
            next = at(known_, i);
            at(degrees, i) = std::numeric_limits<int>::max();
            row(i)[i / 64] ^= Word(1) << i % 64;
            for (Index w = 0; w * 64 < n; ++w)
                for (Word bits = row(i)[w]; bits != 0; bits &= bits - 1) {
                    const Index j = w * 64 + std::countr_zero(bits);
                    if (j >= n) break;
                    for (Index k = 0; k < words_; ++k) row(j)[k] |= row(i)[k];
                    row(j)[i / 64] &= ~(Word(1) << i % 64);
                    count(j);
                }
        }
    }

    Word *row(Index i) { return bits_.data() + i * words_; }

    void read(std::span<const idx_t> nodes) {
        for (const idx_t node : known_) at(bit_of_, node) = -1;
        known_.assign(nodes.begin(), nodes.end());
        for (idx_t k = 0; const idx_t node : nodes) at(bit_of_, node) = k++;
        for (const idx_t node : nodes)
            for (const idx_t other : whole_.around(node))
                if (at(bit_of_, other) < 0) {
                    at(bit_of_, other) = idx_t(known_.size());
                    known_.push_back(other);
                }
        words_ = (std::ssize(known_) + 63) / 64;
        bits_.assign(nodes.size() * std::size_t(words_), 0);
        const auto set = [&](Index i, Index j) { row(i)[j / 64] |= Word(1) << j % 64; };
        for (Index i = 0; i < std::ssize(nodes); ++i) {
            set(i, i);
            for (const idx_t other : whole_.around(at(nodes, i))) set(i, at(bit_of_, other));
        }
    }

    const Graph &whole_;
    std::vector<idx_t> bit_of_, known_;  // the part's nodes, and then their other neighbours
    std::vector<Word> bits_;
    Index words_ = 0;
};

// Puts side 0 first and the separator last. A graph that is nearly complete has an empty side, and
// gives no parts.
std::array<Part, 2> split(const Coarsening &levels, const Sides &sides, std::span<idx_t> nodes) {
    std::vector<idx_t> members[3];
    for (idx_t i = 0; i < std::ssize(nodes); ++i) members[at(sides, i)].push_back(i);
    std::array<Part, 2> parts;
    if (members[0].empty() || members[1].empty()) return parts;
    const std::vector<idx_t> before(nodes.begin(), nodes.end());
    for (std::size_t side = 0, first = 0; side < 3; ++side) {
        const std::span<idx_t> own = nodes.subspan(first, members[side].size());
        std::ranges::transform(members[side], own.begin(), [&](idx_t i) { return at(before, i); });
        first += own.size();
        if (side == kSeparator) break;
        parts[side].nodes = own;
        if (std::ssize(own) > kLeaf)
            parts[side].levels = coarsening_of_part(levels, std::move(members[side]));
    }
    return parts;
}

std::array<Part, 2> split(Part part, double node_size) {
    if (std::ssize(part.nodes) <= kLeaf) return {std::move(part), {}};
    return split(part.levels, find_separator(part.levels, node_size), part.nodes);
}

// Calls work(k, state) for each k below `count`, with a state for each thread.
template <class Make, class Work>
void share_out(std::size_t count, Make make, Work work) {
    const Index threads = std::min<Index>(threads_at_hand(), Index(count));
    std::vector<std::exception_ptr> failures(static_cast<std::size_t>(threads));
    std::atomic<std::size_t> next = 0;
    for_each_share(threads, [&](Index thread) {
        try {
            auto state = make();
            for (std::size_t k = next++; k < count; k = next++) work(k, state);
        } catch (...) {
            at(failures, thread) = std::current_exception();
        }
    });
    for (const std::exception_ptr &failure : failures)
        if (failure) std::rethrow_exception(failure);
}

void finish(Part whole, double node_size, Leaves &leaves) {
    std::vector<Part> open;
    for (open.push_back(std::move(whole)); !open.empty();) {
        Part part = std::move(open.back());
        open.pop_back();
        if (std::ssize(part.nodes) <= kLeaf)
            leaves.order(part.nodes);
        else
            std::ranges::move(split(std::move(part), node_size), std::back_inserter(open));
    }
}

}  // namespace

std::vector<idx_t> dissect_mesh(const Graph &graph, double node_size) {
    constexpr Index kPartsPerThread = 8, kFewestNodes = 2000;
    constexpr double kLargestCut = 0.1;  // of the nodes; a cube of 13^3 has less
    if (graph.size() < kFewestNodes) return {};
    Coarsening levels = thinned(coarsen(graph, 0));
    const Sides sides = find_separator(levels, node_size);
    if (double(std::ranges::count(sides, kSeparator)) > kLargestCut * graph.size()) return {};

    std::vector<idx_t> nodes(sides.size());
    std::iota(nodes.begin(), nodes.end(), 0);
    std::vector<Part> parts;
    std::ranges::move(split(std::exchange(levels, {}), sides, nodes), std::back_inserter(parts));
    while (std::ssize(parts) < kPartsPerThread * threads_at_hand()) {
        std::vector<Part> halves(2 * parts.size());
        share_out(
            parts.size(), [] { return 0; },
            [&](std::size_t k, int) {
                std::ranges::move(split(std::move(parts[k]), node_size), &halves[2 * k]);
            });
        parts = std::move(halves);
    }
    share_out(
        parts.size(), [&] { return Leaves(graph); },
        [&](std::size_t k, Leaves &leaves) { finish(std::move(parts[k]), node_size, leaves); });
    return nodes;
}

}  // namespace ritzpack::sparse
