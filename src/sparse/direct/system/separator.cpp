// The multilevel scheme of Karypis and Kumar (SISC 20, 1998). Nodes are joined in pairs until few
// are left, those are cut, and the cut is improved on each level on the way back by the moves of
// Fiduccia and Mattheyses. Nodes are paired in their own order, which keeps a mesh's locality.
#include "sparse/direct/system/separator.hpp"

#include <deque>
#include <numeric>
#include <random>

namespace ritzpack::sparse {
namespace {

using Numbers = std::vector<idx_t>;

constexpr idx_t kCoarsest = 48;
constexpr idx_t kStarts = 4;
constexpr double kLargestSide = 0.62;  // of the weight

struct Level {
    const Graph &graph;
    Numbers weights;
    Numbers strengths{};  // of the edges; none on the finest level
    Numbers coarse_of{};

    idx_t strength(idx_t edge) const { return strengths.empty() ? 1 : at(strengths, edge); }
};

// Each node takes the free neighbour to which it is tied most strongly, or about so. Returns the
// partners.
Numbers match(Level &level, idx_t heaviest, std::minstd_rand *random, idx_t &count) {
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
                Index(level.strength(k)) * Index(random ? 64 + (*random)() % 32 : 1);
            if (strength > strongest) best = j, strongest = strength;
        }
        at(partner, i) = best, at(partner, best) = i;
        at(level.coarse_of, i) = at(level.coarse_of, best) = count++;
    }
    return partner;
}

Level contract(const Level &fine, const Numbers &partner, idx_t count, Graph &graph) {
    const Graph &from = fine.graph;
    Level coarse{graph, Numbers(std::size_t(count))};
    std::size_t longest = 0;
    for (idx_t i = 0; i < from.size(); ++i) longest = std::max(longest, from.around(i).size());
    Numbers place(std::size_t(count), -1), neighbours(2 * longest + 1),
        strengths(neighbours.size());
    graph.starts.reserve(std::size_t(count) + 1);
    graph.starts.push_back(0);
    graph.neighbours.reserve(from.neighbours.size());
    coarse.strengths.reserve(from.neighbours.size());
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
                at(strengths, slot) += fine.strength(k);
                size += is_new;
            }
            if (node == at(partner, i)) break;
        }
        graph.neighbours.insert(graph.neighbours.end(), &neighbours[1], neighbours.data() + size);
        coarse.strengths.insert(coarse.strengths.end(), &strengths[1], strengths.data() + size);
        for (idx_t k = 0; k < size; ++k) at(place, at(neighbours, k)) = -1, at(strengths, k) = 0;
        graph.starts.push_back(idx_t(graph.neighbours.size()));
    }
    return coarse;
}

class Refinement {
public:
    Refinement(const Level &level, Sides &sides)
        : graph_(level.graph), weights_(level.weights), sides_(sides), gains_(sides.size()) {
        for (idx_t i = 0; i < graph_.size(); ++i) {
            totals_[at(sides, i)] += at(weights_, i);
            if (at(sides, i) == kSeparator) separator_.push_back(i);
        }
        limit_ = idx_t(kLargestSide * double(totals_[0] + totals_[1] + totals_[2]));
    }

    // Returns the cost of the cut that it leaves.
    double run() {
        constexpr int kMostPasses = 20;
        std::uint8_t to = totals_[1] < totals_[0];
        for (int pass = 0, idle = 0; pass < kMostPasses && idle < 2; ++pass, to ^= 1)
            idle = move_towards(to) ? 0 : idle + 1;
        return cost();
    }

private:
    // An uneven cut leaves more to do.
    double cost() const {
        const double total = totals_[0] + totals_[1] + 1.0;
        const double skew = (totals_[0] - totals_[1]) / total;
        return (totals_[kSeparator] + 0.5) * (1 + skew * skew);
    }

    void set(idx_t i, std::uint8_t side) {
        totals_[at(sides_, i)] -= at(weights_, i);
        totals_[side] += at(weights_, i);
        at(sides_, i) = side;
    }

    // Of equal gains the latest comes first, so that a run of neutral moves goes on in one place.
    void offer(idx_t i) {
        queue_.push_back({std::int64_t(at(gains_, i)) * (std::int64_t(1) << 32) + ++clock_, i});
        std::ranges::push_heap(queue_);
    }

    // A node that leaves the separator for one side pulls its neighbours on the other side in.
    void move(idx_t i, std::uint8_t to) {
        set(i, to);
        moves_.push_back(i);
        for (const idx_t j : graph_.around(i)) {
            if (at(sides_, j) != (to ^ 1)) continue;
            set(j, kSeparator);
            moves_.push_back(j);
            separator_.push_back(j);
            at(gains_, j) = at(weights_, j);
            for (const idx_t k : graph_.around(j)) {
                if (at(sides_, k) == (to ^ 1)) at(gains_, j) -= at(weights_, k);
                if (at(sides_, k) != kSeparator) continue;
                at(gains_, k) += at(weights_, j);
                offer(k);
            }
            offer(j);
        }
    }

    // Makes the best moves, even those that lose, and then returns to the best cut on the way.
    bool move_towards(std::uint8_t to) {
        queue_.clear(), moves_.clear();
        clock_ = 0;
        for (const idx_t i : separator_) {
            at(gains_, i) = at(weights_, i);
            for (const idx_t j : graph_.around(i))
                at(gains_, i) -= at(sides_, j) == (to ^ 1) ? at(weights_, j) : 0;
            offer(i);
        }
        const std::size_t patience = std::min<std::size_t>(3 * separator_.size(), kPatience);
        std::size_t kept = 0;
        for (double least = cost(); !queue_.empty() && moves_.size() <= kept + patience;) {
            std::ranges::pop_heap(queue_);
            const idx_t i = queue_.back().second;
            queue_.pop_back();
            if (at(sides_, i) != kSeparator) continue;  // gains only grow, so this entry is old
            if (totals_[to] + at(weights_, i) > limit_) break;
            move(i, to);
            if (cost() < least) least = cost(), kept = moves_.size();
        }
        for (; moves_.size() > kept; moves_.pop_back())
            set(moves_.back(), at(sides_, moves_.back()) == to ? kSeparator : to ^ 1);
        std::erase_if(separator_, [&](idx_t i) { return at(sides_, i) != kSeparator; });
        return kept > 0;
    }

    static constexpr std::size_t kPatience = 400;  // changes of side since the best cut

    const Graph &graph_;
    const Numbers &weights_;
    Sides &sides_;
    Numbers gains_, separator_, moves_;
    std::vector<std::pair<std::int64_t, idx_t>> queue_;
    idx_t totals_[3] = {}, limit_ = 0;
    std::uint32_t clock_ = 0;
};

// Side 0 grows from a node, breadth first, until it and half of its border have half the weight.
Sides grow_from(const Level &level, idx_t start) {
    const idx_t n = level.graph.size();
    Sides sides(std::size_t(n), 1);
    Numbers reached;
    Index lacking = std::accumulate(level.weights.begin(), level.weights.end(), Index(0));
    const auto reach = [&](idx_t i) {
        at(sides, i) = kSeparator;
        lacking -= at(level.weights, i);
        reached.push_back(i);
    };
    for (std::size_t next = 0; lacking > 0; ++next) {
        for (; next == reached.size(); start = (start + 1) % n)
            if (at(sides, start) == 1) reach(start);
        at(sides, reached[next]) = 0;
        lacking -= at(level.weights, reached[next]);
        for (const idx_t j : level.graph.around(reached[next]))
            if (at(sides, j) == 1) reach(j);
    }
    return sides;
}

Sides first_cut(const Level &level, double &least) {
    Sides best;
    least = HUGE_VAL;
    for (Index k = 0; k < kStarts; ++k) {
        Sides sides = grow_from(level, idx_t(k * (level.graph.size() - 1) / (kStarts - 1)));
        const double cost = Refinement(level, sides).run();
        if (cost < least) least = cost, best = std::move(sides);
    }
    return best;
}

// Attempt 0 uses no random numbers.
Sides cut(const Graph &graph, unsigned attempt, double &cost) {
    std::minstd_rand random(attempt);
    constexpr double kLeastShrinking = 0.85;
    std::deque<Graph> graphs;
    std::deque<Level> levels;
    levels.push_back({graph, Numbers(std::size_t(graph.size()), 1)});
    while (levels.back().graph.size() > kCoarsest) {
        idx_t count = 0;
        const Numbers partner = match(levels.back(), 2 * (graph.size() / kCoarsest + 1),
                                      attempt > 0 ? &random : nullptr, count);
        if (count > kLeastShrinking * levels.back().graph.size()) break;
        levels.push_back(contract(levels.back(), partner, count, graphs.emplace_back()));
    }
    Sides sides = first_cut(levels.back(), cost);
    for (levels.pop_back(); !levels.empty(); levels.pop_back()) {
        Sides finer(levels.back().coarse_of.size());
        std::ranges::transform(levels.back().coarse_of, finer.begin(),
                               [&](idx_t coarse) { return at(sides, coarse); });
        sides = std::move(finer);
        cost = Refinement(levels.back(), sides).run();
    }
    return sides;
}

}  // namespace

// Eliminating a separator of s rows costs about s^3, which may repay further attempts.
Sides find_separator(const Graph &graph, double node_size) {
    constexpr double kWorkPerEdge = 600, kMostAttempts = 3;
    double least = 0, cost = 0;
    Sides best = cut(graph, 0, least);
    const double worth = std::pow(least * node_size, 3) / (kWorkPerEdge * graph.starts.back());
    for (unsigned attempt = 1; attempt < std::min(worth, kMostAttempts); ++attempt) {
        Sides sides = cut(graph, attempt, cost);
        if (cost < least) least = cost, best = std::move(sides);
    }
    return best;
}

}  // namespace ritzpack::sparse
