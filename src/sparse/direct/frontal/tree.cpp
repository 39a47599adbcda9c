// The elimination tree (Liu, SIMAX 11, 1990), relaxed supernodes (Ashcraft and Grimes, TOMS 15,
// 1989), and subtrees for threads (Geist and Ng, Int. J. Parallel Program. 18, 1989).
#include "sparse/direct/frontal/tree.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "sparse/matrix/csr/by_rows.hpp"

namespace ritzpack::sparse {
namespace {

// A front joins its parent if that stores few zeros, beside what passing on its border would cost.
constexpr Index kZerosPerBorderRow = 2, kZerosPerFront = 16;

// Siblings with borders this long stay apart from their parent, and so can go to different threads.
constexpr Row kLongBorder = 128;

constexpr Index kSplitsPerThread = 8;

// Nodes go by their places in the ordering here.
class Columns {
public:
    Columns(const Graph &graph, const std::vector<Row> &starts, const Ordering &ordering)
        : fronts_(ordering.size()), first_(ordering.size() + 1), middle_(ordering.size()) {
        for (Row node = 0; node < graph.size(); ++node) {
            at(first_, at(ordering, node) + 1) = idx_t(graph.around(node).size());
            at(fronts_, at(ordering, node)).pivots = at(starts, node + 1) - at(starts, node);
        }
        std::partial_sum(first_.begin(), first_.end(), first_.begin());
        neighbours_ = pages_.reserve(Index(first_.back()) + 1);
        each_row(size(), first_.back(), [&](Index node) {
            const Row j = at(ordering, node);
            idx_t before = at(first_, j), after = at(first_, j + 1);
            for (const idx_t other : graph.around(idx_t(node))) {
                const Row i = at(ordering, other);
                neighbours_[i < j ? before : after - 1] = i;
                before += i<j, after -= i> j;
            }
            at(middle_, j) = before;
        });
    }

    // A front for each node, with the rows that the factor has below it.
    std::vector<Front> fronts() && {
        find_parents();
        count_rows();
        return std::move(fronts_);
    }

private:
    Row size() const { return Row(fronts_.size()); }

    std::span<const Row> earlier(Row j) const {
        return {neighbours_ + at(first_, j), neighbours_ + at(middle_, j)};
    }
    std::span<const Row> later(Row j) const {
        return {neighbours_ + at(middle_, j), neighbours_ + at(first_, j + 1)};
    }

    void find_parents() {
        std::vector<Row> ancestor(fronts_.size(), -1);
        for (Row i = 0; i < size(); ++i)
            for (Row j : earlier(i))
                while (j < i) {
                    const Row next = std::exchange(at(ancestor, j), i);
                    if (next < 0) at(fronts_, j).parent = i;
                    j = next < 0 ? i : next;
                }
    }

    std::vector<Row> postorder() const {
        std::vector<Row> sizes(fronts_.size(), 1), next(fronts_.size()), order(fronts_.size());
        for (Row j = 0; j < size(); ++j)
            if (at(fronts_, j).parent >= 0) at(sizes, at(fronts_, j).parent) += at(sizes, j);
        for (Row j = size() - 1, last = j; j >= 0; --j) {
            Row &place = at(fronts_, j).parent < 0 ? last : at(next, at(fronts_, j).parent);
            at(order, place) = j;
            at(next, j) = place - 1;
            place -= at(sizes, j);
        }
        return order;
    }

    // Row i of the factor is the union of the paths up to i from its entries. So it counts once at
    // each entry, and comes off where a path joins the one before (Gilbert, Ng and Peyton, SIMAX
    // 15, 1994). The sum over a subtree is then the count of its root.
    void count_rows() {
        std::vector<Row> last(fronts_.size(), -1), merged(fronts_.size());
        std::iota(merged.begin(), merged.end(), 0);
        const auto unfinished_ancestor = [&](Row j) {
            while (at(merged, j) != j) j = at(merged, j) = at(merged, at(merged, j));
            return j;
        };
        std::vector<Index> counts(fronts_.size());
        for (const Row j : postorder()) {
            Front &front = at(fronts_, j);
            if (at(last, j) >= 0) at(counts, j) -= front.pivots;
            for (const Row i : later(j)) {
                const Row rows = at(fronts_, i).pivots, before = std::exchange(at(last, i), j);
                at(counts, j) += rows;
                if (before >= 0) at(counts, unfinished_ancestor(before)) -= rows;
            }
            front.border = Row(at(counts, j));
            if (front.parent < 0) continue;
            at(counts, front.parent) += front.border;
            at(merged, j) = front.parent;
        }
    }

    std::vector<Front> fronts_;
    // The graph by places. A node's earlier neighbours end in the middle, and its later ones
    // follow.
    std::vector<idx_t> first_, middle_;
    Pages<Row> pages_;
    Row *neighbours_;
};

class Forest {
public:
    explicit Forest(std::vector<Front> columns)
        : nodes_(std::move(columns)),
          node_(nodes_.data()),
          home_(nodes_.size()),
          work_(nodes_.size()) {
        amalgamate();
        link();
    }

    Tree arrange(const std::vector<Row> &starts, const Ordering &ordering, Index threads) && {
        const std::vector<std::vector<Row>> shares = deal(threads);
        number_.assign(nodes_.size(), -1);
        for (const std::vector<Row> &share : shares) {
            tree_.share_starts.push_back(Row(tree_.fronts.size()));
            for (const Row root : share) add_subtree(root);
        }
        tree_.share_starts.push_back(Row(tree_.fronts.size()));
        for (const Row root : roots_) add_subtree(root);
        for (Front &front : tree_.fronts)
            for (Row *relative : {&front.parent, &front.child, &front.sibling})
                if (*relative >= 0) *relative = number_.data()[*relative];
        std::vector<Row> node_at(ordering.size());
        for (Row node = 0; node < size(); ++node) at(node_at, at(ordering, node)) = node;
        tree_.place_of.resize(std::size_t(rows_));
        tree_.row_at.resize(std::size_t(rows_));
        for (Row j = 0; j < size(); ++j)
            for (Row i = at(starts, at(node_at, j)); i < at(starts, at(node_at, j) + 1); ++i)
                at(tree_.row_at, at(tree_.place_of, i) = node_[at(home_, j)].first++) = i;
        return std::move(tree_);
    }

private:
    Row size() const { return Row(nodes_.size()); }
    double work(Row j) const { return work_.data()[j]; }

    // A column that is merged into its parent keeps no pivots. `home_` is the front that it ends
    // in.
    void amalgamate() {
        std::vector<Row> long_children(nodes_.size());
        for (const Front &node : nodes_)
            if (node.border >= kLongBorder) ++long_children.data()[node.parent];
        for (Front &node : nodes_) {
            if (node.parent < 0 || long_children.data()[node.parent] > 1) continue;
            Front &parent = node_[node.parent];
            const Index zeros = node.pivots * (parent.rows() - node.border);
            if (zeros <= kZerosPerBorderRow * node.border + kZerosPerFront)
                parent.pivots += std::exchange(node.pivots, 0);
        }
        for (Row j = size() - 1; j >= 0; --j)
            home_.data()[j] = node_[j].pivots > 0 ? j : home_.data()[node_[j].parent];
    }

    // Solves take time in proportion to a front's entries, and its elimination to more than that.
    void link() {
        constexpr double kRowsToDouble = 500;
        for (Row j = 0; j < size(); ++j) {
            Front &node = node_[j];
            if (node.pivots == 0) continue;
            const double height = node.border + node.pivots / 2.0;
            work_.data()[j] += (node.pivots + 4) * height * (1 + height / kRowsToDouble);
            if (node.parent < 0) {
                roots_.push_back(j);
                continue;
            }
            node.parent = home_.data()[node.parent];
            node.sibling = std::exchange(node_[node.parent].child, j);
            work_.data()[node.parent] += work(j);
        }
    }

    // Assigns subtrees to threads. The heaviest subtree is split again and again, and the
    // assignment with the least estimated time is kept.
    std::vector<std::vector<Row>> deal(Index threads) const {
        constexpr double kTopSpeed = 1.3;     // all threads on one front, beside one thread
        constexpr double kFineEnough = 0.02;  // of a share, for the heaviest subtree
        double total = 0;
        for (const Row root : roots_) total += work(root);
        threads = std::clamp<Index>(Index(total / kWorkPerThread), 1, threads);
        std::vector<Row> pool = roots_;
        std::vector<std::vector<Row>> best;
        double least = HUGE_VAL;
        for (Index splits = 0; splits <= kSplitsPerThread * (threads - 1) && !pool.empty();
             ++splits) {
            std::ranges::stable_sort(pool, std::greater(), [&](Row j) { return work(j); });
            std::vector<std::vector<Row>> shares(static_cast<std::size_t>(threads));
            std::vector<double> loads(shares.size());
            double top = total;
            for (const Row root : pool) {
                const auto lightest = std::ranges::min_element(loads);
                shares.data()[lightest - loads.begin()].push_back(root);
                *lightest += work(root);
                top -= work(root);
            }
            const double time = std::ranges::max(loads) + top / kTopSpeed;
            if (time < least) least = time, best = std::move(shares);
            if (work(pool[0]) * double(threads) < kFineEnough * total) break;
            for (Row j = node_[pool[0]].child; j >= 0; j = node_[j].sibling) pool.push_back(j);
            pool.erase(pool.begin());
        }
        while (best.size() > 1 && best.back().empty()) best.pop_back();  // as in a chain of fronts
        return best;
    }

    // In postorder, without the subtrees that have been added already.
    void add_subtree(Row root) {
        std::vector<Row> preorder;
        for (std::vector<Row> open{root}; !open.empty();) {
            const Row j = open.back();
            open.pop_back();
            if (number_.data()[j] >= 0) continue;
            preorder.push_back(j);
            for (Row k = node_[j].child; k >= 0; k = node_[k].sibling) open.push_back(k);
        }
        for (auto j = preorder.rbegin(); j != preorder.rend(); ++j) {
            number_.data()[*j] = Row(tree_.fronts.size());
            node_[*j].first = rows_;
            rows_ += node_[*j].pivots;
            tree_.fronts.push_back(node_[*j]);
        }
    }

    std::vector<Front> nodes_;
    Front *node_;
    std::vector<Row> home_, roots_, number_;
    std::vector<double> work_;  // of each subtree
    Tree tree_;
    Row rows_ = 0;  // in `tree_` so far
};

}  // namespace

Tree assembly_tree(const Graph &graph, const std::vector<Row> &starts, const Ordering &ordering,
                   Index threads) {
    return Forest(Columns(graph, starts, ordering).fronts()).arrange(starts, ordering, threads);
}

}  // namespace ritzpack::sparse
