// Follows one branch of a nested dissection, with the levels of a breadth-first search as its
// separators (George and Liu, SINUM 15, 1978), and takes all other branches to be like it.
#include "sparse/direct/cost_estimate.hpp"

#include <algorithm>

namespace ritzpack::sparse {
namespace {

constexpr Index kLeaf = 48;      // rows that are not worth dissecting
constexpr Index kDenseRow = 20;  // times the mean length; the ordering puts such rows last

// Levels are curved, and a little larger than good cuts. But the branch keeps to a corner, whose
// pieces have fewer neighbours than most. With this factor the forecast is within a third on the
// plates and solids of the benchmark.
constexpr double kExcess = 0.86;

class Branch {
public:
    Branch(const std::vector<Index> &starts, const std::vector<Row> &indices)
        : starts_(starts.data()), indices_(indices.data()), stamp_(starts.size() - 1) {
        const Index n = std::ssize(stamp_);
        longest_ = kDenseRow * (starts_[n] / n + 1);
        Row root = Row(n / 2);
        while (length(root) * n < starts_[n]) root = Row((root + 1) % n);
        search(root);
        search(order_.back());
    }

    Index size() const { return std::ssize(order_); }
    Index boundary() const { return boundary_; }

    // Cuts at the narrowest level near the middle, keeps the near side, and returns the cut's size.
    Index dissect() {
        constexpr double kLeastSide = 0.05;
        std::size_t best = 0;
        double least = HUGE_VAL;
        for (std::size_t level = 1; level + 1 < levels_.size(); ++level) {
            const auto before = double(levels_[level]), after = double(size() - levels_[level + 1]);
            // A graph with hubs has narrow levels only at its ends, and they say nothing of it.
            const double lopsided = kLeastSide * double(size()) / (std::min(before, after) + 1);
            const double cost = double(levels_[level + 1] - levels_[level]) / (before * after + 1) *
                                std::max(lopsided, 1.0);
            if (cost < least) least = cost, best = level;
        }
        const Index separator = cut(best);
        inside_ = ++now_;
        for (const Row i : order_) stamp_[std::size_t(i)] = inside_;
        if (!order_.empty()) search(order_.back());
        if (!order_.empty()) search(order_.back());
        return separator;
    }

private:
    Index length(Row i) const { return starts_[i + 1] - starts_[i]; }

    // As the unknowns of one node are
    bool is_like_last(Row i) const {
        const Row *row = indices_ + starts_[i];
        const Index count = length(i);
        return count > 0 && count == length(i - 1) && row[0] == row[-count] &&
               row[count / 2] == row[count / 2 - count] && row[count - 1] == row[-1];
    }

    // With elements of higher order, many rows of a level do not touch the next, and separate
    // nothing.
    Index cut(std::size_t level) {
        const auto first = order_.begin() + levels_[level],
                   end = order_.begin() + levels_[level + 1];
        const int beyond = ++now_;
        std::for_each(end, order_.end(), [&](Row i) { stamp_[std::size_t(i)] = beyond; });
        const auto kept = end == order_.end() ? first : std::partition(first, end, [&](Row i) {
            return std::none_of(indices_ + starts_[i], indices_ + starts_[i + 1],
                                [&](Row j) { return stamp_[std::size_t(j)] == beyond; });
        });
        const Index separator = end - kept;
        order_.erase(kept, order_.end());
        return separator;
    }

    // Rows with the stamp `inside_` are the branch. Their other neighbours are its boundary.
    void search(Row root) {
        constexpr Index kAhead = 6;  // rows
        const int seen = ++now_, beside = ++now_;
        order_.assign(1, root);
        levels_.assign({0, 1});
        boundary_ = 0;
        stamp_[std::size_t(root)] = seen;
        for (Index k = 0; k < size(); ++k) {
            if (k == levels_.back()) levels_.push_back(size());
            if (k + 2 * kAhead < size()) {
                __builtin_prefetch(starts_ + order_[std::size_t(k + 2 * kAhead)]);
                __builtin_prefetch(indices_ + starts_[order_[std::size_t(k + kAhead)]]);
            }
            const Row i = order_[std::size_t(k)];
            if (k > 0 && order_[std::size_t(k - 1)] == i - 1 && is_like_last(i)) continue;
            for (Index e = starts_[i]; e < starts_[i + 1] && (k == 0 || length(i) <= longest_);
                 ++e) {
                int &stamp = stamp_[std::size_t(indices_[e])];
                if (stamp >= seen) continue;
                if (stamp == inside_) order_.push_back(indices_[e]);
                boundary_ += stamp != inside_;
                stamp = stamp == inside_ ? seen : beside;
            }
        }
        inside_ = seen;
    }

    const Index *starts_;
    const Row *indices_;
    std::vector<int> stamp_;
    std::vector<Row> order_;
    std::vector<Index> levels_;  // where each begins in `order_`, and the end
    Index longest_ = 0, boundary_ = 0;
    int now_ = 0, inside_ = 0;
};

}  // namespace

CostEstimate estimate_factors(const std::vector<Index> &starts, const std::vector<Row> &indices) {
    CostEstimate estimate{double(starts.size() - 1), double(starts.back())};
    double rows_left = estimate.rows;
    for (Branch branch(starts, indices); branch.size() > 0;) {
        const double copies = rows_left / double(branch.size());
        const double b = double(branch.boundary()) / kExcess;
        const bool leaf = branch.size() <= kLeaf;
        const double s = leaf ? double(branch.size()) : double(branch.dissect()) / kExcess;
        estimate.operations += copies * s * (s * s / 3 + s * b + b * b);
        estimate.factor_entries += copies * s * (s / 2 + b);
        rows_left -= copies * (leaf ? s : s * kExcess);
        if (leaf) break;
    }
    return estimate;
}

// Nanoseconds on the two cores of docs/performance.md. Only their ratios matter.
double CostEstimate::cost(Index nev, Body body) const {
    const auto [node_size, is_high_order, has_rotations] = body;
    constexpr double kOrderingPerEdge = 140, kPerOperation = 0.017, kFactorPerEntry = 5;
    constexpr double kAssemblyPerEntry = 10, kFactorPerRow = 800;
    constexpr double kSweepPerEntry = 0.7;  // both ways, for a block of any width
    constexpr double kProductsPerEntry = 0.45, kLanczosPerRow = 16, kPerBasisEntry = 0.11;
    constexpr double kSetUpPerEntry = 60, kCyclePerEntry = 0.38, kCyclePerRow = 37;
    const auto pairs = double(nev);
    const double block = nev < 16 ? 4 : 8, vectors = 3 * pairs + 10 * block;
    const double factors = kOrderingPerEdge * matrix_entries / double(node_size * node_size) +
                           2 * (kPerOperation * operations + kFactorPerEntry * factor_entries +
                                kAssemblyPerEntry * matrix_entries + kFactorPerRow * rows);
    const double lanczos =
        vectors * (kSweepPerEntry / block * factor_entries + kProductsPerEntry * matrix_entries +
                   rows * (kLanczosPerRow + kPerBasisEntry * std::min(vectors / 2, 300.0)));
    const double cycle =
        kCyclePerEntry * matrix_entries + rows * (kCyclePerRow + kPerBasisEntry * pairs);
    // Beside the steps that the solver expects: Laplace's equation takes fewer, and elasticity
    // more. The rotations halve those, but their coarse levels are dearer.
    const double steps = (node_size == 1  ? 0.75
                          : has_rotations ? 0.8
                                          : 1.25) *
                         (is_high_order ? 2 : 1);
    const double set_up = (has_rotations ? 2 : 1) * kSetUpPerEntry * matrix_entries;
    return std::max((factors + lanczos - set_up) / (steps * cycle), 1.0);
}

}  // namespace ritzpack::sparse
