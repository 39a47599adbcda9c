// The assembly tree of a symmetric pattern: which rows are eliminated together, and by which
// thread.
#pragma once

#include <span>
#include <utility>

#include "sparse/direct/system/ordering.hpp"

namespace ritzpack::sparse {

// A dense piece of the factor: `pivots` columns from `first` on, with `border` further rows below.
struct Front {
    Row first = 0, pivots = 0, border = 0;
    Row parent = -1, child = -1, sibling = -1;

    Index rows() const { return Index(pivots) + border; }
};

// Rows are numbered front by front, and children come before their parents. Whole subtrees are
// dealt out in shares, one for each thread. What lies above those is the top, and comes last.
struct Tree {
    std::vector<Front> fronts;
    std::vector<Row> place_of;      // each of the pattern's rows
    std::vector<Row> share_starts;  // in `fronts`; the last is where the top begins

    Index shares() const { return std::ssize(share_starts) - 1; }
    Index order() const { return std::ssize(place_of); }
    const Front &operator[](Index f) const { return fronts.data()[f]; }

    // Share number `shares()` is the top.
    Row begin(Index share) const { return share_starts.data()[share]; }
    Row end(Index share) const { return share < shares() ? begin(share + 1) : Row(fronts.size()); }
    Row first_row(Index f) const {
        return f < std::ssize(fronts) ? (*this)[f].first : Row(order());
    }
};

// The pattern is in triplets.
Tree assembly_tree(const Pattern &pattern, const Ordering &ordering, Index threads);

// Lists in one array. `visit(add)` must call add(list, item) for each item, and is called twice.
template <class Item>
struct Lists {
    std::vector<Index> starts{0};
    std::vector<Item> items;

    Lists() = default;
    template <class Visit>
    Lists(Index count, Visit visit) : starts(std::size_t(count + 2)) {
        Index *next = starts.data() + 1;
        visit([&](Index list, Item) { ++next[list + 1]; });
        for (Index list = 0; list < count; ++list) next[list + 1] += next[list];
        items.resize(std::size_t(starts.back()));
        visit([&](Index list, Item item) { items.data()[next[list]++] = item; });
        starts.pop_back();
    }

    void close() { starts.push_back(std::ssize(items)); }  // the list that `items` has grown by
    std::span<Item> operator[](Index list) {
        return {items.data() + starts.data()[list], items.data() + starts.data()[list + 1]};
    }
    std::span<const Item> operator[](Index list) const {
        return {items.data() + starts.data()[list], items.data() + starts.data()[list + 1]};
    }
};

}  // namespace ritzpack::sparse
