#include "sparse/direct/frontal/multifrontal.hpp"

#include <algorithm>
#include <atomic>

#include "sparse/direct/frontal/panel.hpp"
#include "sparse/matrix/base/threads.hpp"

namespace ritzpack::sparse {

template <class R>
Multifrontal<R>::Multifrontal(const Pattern &pattern, const Ordering &ordering)
    : tree_(assembly_tree(pattern, ordering, threads_at_hand())),
      structure_(pattern, tree_),
      factors_(tree_, structure_) {
    plan_workspace();
}

// Each thread has two stacks of update matrices. A front's update goes on the stack that does not
// hold its children's, so that none needs to be moved.
template <class R>
void Multifrontal<R>::plan_workspace() {
    const auto size = [&](Row f) { return Index(tree_[f].border) * tree_[f].border; };
    update_at_.resize(tree_.fronts.size());
    std::vector<std::uint8_t> sides(tree_.fronts.size());
    std::uint8_t *side = sides.data();
    for (Index share = 0; share <= tree_.shares(); ++share) {
        const Row begin = tree_.begin(share), end = tree_.end(share);
        for (Row f = end - 1; f >= begin; --f)
            side[f] = tree_[f].parent >= 0 && tree_[f].parent < end && side[tree_[f].parent] == 0;
        Index height[2] = {}, highest[2] = {}, panel = 0;
        for (Row f = begin; f < end; ++f) {
            update_at_.data()[f] = height[side[f]];
            highest[side[f]] = std::max(highest[side[f]], height[side[f]] += size(f));
            for (Row child = tree_[f].child; child >= 0; child = tree_[child].sibling)
                if (child >= begin) height[side[child]] -= size(child);
            panel = std::max(panel, tree_[f].rows() * tree_[f].pivots);
        }
        for (Row f = begin; f < end; ++f) update_at_.data()[f] += workspace_ + side[f] * highest[0];
        panel_at_.push_back(workspace_ + highest[0] + highest[1]);
        workspace_ = panel_at_.back() + 2 * panel;
    }
}

// The extend-add of the children's updates into `columns`, the part of the front from row and
// column `first` on.
template <class R>
void Multifrontal<R>::add_children(const Front &front, Index first, Block<R> columns,
                                   const R *space) const {
    for (Row child = front.child; child >= 0; child = tree_[child].sibling) {
        const std::span<const Row> places = structure_.in_parent[child];
        const Index size = std::ssize(places);
        const Index begin = std::ranges::lower_bound(places, first) - places.begin();
        const Index end =
            std::ranges::lower_bound(places, first + columns.columns) - places.begin();
        const Row *place = places.data();
        in_parallel((size - begin) * (end - begin) / 2, [&](Index part, Index parts) {
            for (Index j = begin + part; j < end; j += parts) {
                const R *from = space + update_at_.data()[child] + j * size;
                R *to = &columns(0, place[j] - first);
                for (Index i = j; i < size; ++i) to[place[i] - first] += from[i];
            }
        });
    }
}

template <class R>
bool Multifrontal<R>::eliminate(Index share, Row f, Work work) {
    const Front &front = tree_[f];
    const Index m = front.rows(), p = front.pivots, b = front.border;
    const Block<R> panel{work.space + panel_at_.data()[share], m, p, m};
    const Block<R> update{work.space + update_at_.data()[f], b, b, b};
    R *pivots = work.pivots + front.first, *spare = panel.data + m * p;

    for (Index j = 0; j < p; ++j) {
        std::fill_n(&panel(j, j), m - j, R(0));
        for (const auto [value, row] : structure_.entries[front.first + j])
            panel(row, j) += work.values[value];
    }
    add_children(front, 0, panel, work.space);
    if (!factor_panel(panel, pivots, spare)) return false;
    subtract_panel<R>({panel.data + p, b, p, m}, pivots, 0, update, spare);
    add_children(front, p, update, work.space);
    factors_.store(f, panel);
    return true;
}

template <class R>
Index Multifrontal<R>::factor(const std::vector<R> &values) {
    const Work work{values.data(), factors_.reserve(), space_.reserve(workspace_)};
    std::atomic<bool> sound = true;
    const auto run = [&](Index share) {
        for (Row f = tree_.begin(share); f < tree_.end(share) && sound; ++f)
            if (!eliminate(share, f, work)) sound = false;
    };
    each_in_parallel(tree_.shares(), run);
    run(tree_.shares());
    space_.lend();
    if (!sound) return -1;
    return std::count_if(work.pivots, work.pivots + tree_.order(), [](R d) { return d < 0; });
}

template class Multifrontal<float>;
template class Multifrontal<double>;

}  // namespace ritzpack::sparse
