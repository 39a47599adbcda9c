// The multilevel scheme of Karypis and Kumar (SISC 20, 1998). The coarsest graph is cut, and the
// cut is improved on each level on the way back by the moves of Fiduccia and Mattheyses.
#include "sparse/direct/system/separator.hpp"

#include <numeric>

namespace ritzpack::sparse {
namespace {

constexpr double kLargestSide = 0.62;  // of the weight

class Refinement {
public:
    Refinement(const WeightedGraph &level, Sides &sides)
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
        const std::size_t patience = std::min<std::size_t>(2 * separator_.size(), kPatience);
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
    const std::vector<idx_t> &weights_;
    Sides &sides_;
    std::vector<idx_t> gains_, separator_, moves_;
    std::vector<std::pair<std::int64_t, idx_t>> queue_;
    idx_t totals_[3] = {}, limit_ = 0;
    std::uint32_t clock_ = 0;
};

// Side 0 grows from a node, breadth first, until it and half of its border have half the weight.
Sides grow_from(const WeightedGraph &level, idx_t start) {
    const idx_t n = level.graph.size();
    Sides sides(std::size_t(n), 1);
    std::vector<idx_t> reached;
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

Sides first_cut(const WeightedGraph &level, double &least) {
    Sides best;
    least = HUGE_VAL;
    for (const idx_t start : {idx_t(0), level.graph.size() - 1}) {
        Sides sides = grow_from(level, start);
        const double cost = Refinement(level, sides).run();
        if (cost < least) least = cost, best = std::move(sides);
    }
    return best;
}

Sides cut(const Coarsening &levels, double &cost) {
    Sides sides = first_cut(levels.back(), cost);
    for (auto level = levels.rbegin() + 1; level != levels.rend(); ++level) {
        Sides finer(level->coarse_of.size());
        std::ranges::transform(level->coarse_of, finer.begin(),
                               [&](idx_t coarse) { return at(sides, coarse); });
        sides = std::move(finer);
        cost = Refinement(*level, sides).run();
    }
    return sides;
}

}  // namespace

// Eliminating a separator of s rows costs about s^3, which may repay further attempts, each with
// groups of its own and all their levels.
Sides find_separator(const Coarsening &levels, double node_size) {
    constexpr double kWorkPerEdge = 600, kLeastWorth = 0.3, kMostAttempts = 2;
    const Graph &graph = levels[0].graph;
    double least = 0, cost = 0;
    Sides best = cut(levels, least);
    const double worth = std::pow(least * node_size, 3) / (kWorkPerEdge * graph.starts.back());
    for (unsigned attempt = 0; attempt < std::min(worth - kLeastWorth, kMostAttempts); ++attempt) {
        Sides sides = cut(coarsen(graph, attempt), cost);
        if (cost < least) least = cost, best = std::move(sides);
    }
    return best;
}

}  // namespace ritzpack::sparse
