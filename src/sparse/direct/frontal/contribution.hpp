// What a front passes to its parent: the Schur complement on the rows that it has not eliminated.
#pragma once

#include "sparse/direct/frontal/crew.hpp"

namespace ritzpack::sparse {

// The lower triangle lies in blocks of kTileColumns columns, each from its diagonal down. Unless
// the matrix is Hermitian, that of the transpose follows, and its diagonal means nothing.
template <Scalar F>
struct Contribution {
    F *data = nullptr;
    Index order = 0;
    Index delayed = 0;            // the first rows, which were fully summed and gave no pivot
    const Row *rows = nullptr;    // in the tree's numbering
    const Row *places = nullptr;  // in the parent's front, ascending

    static Index entries_for(Index order) {
        const Index blocks = order / kTileColumns, rest = order % kTileColumns;
        return start_of(order, blocks) + rest * rest;
    }

    Index stride(Index j) const { return order - j / kTileColumns * kTileColumns; }

    // Entry i of the result is that of row i, from the diagonal down.
    F *column(Index side, Index j) const {
        const Index block = j / kTileColumns, edge = block * kTileColumns;
        return data + side * entries_for(order) + start_of(order, block) +
               (j - edge) * (order - edge) - edge;
    }

    // Adds its part in this tile of the parent's front to `c`, which holds that tile.
    void add_to(Index side, Tile tile, Block<F> c) const {
        const auto from = [&](Index place) {
            return std::lower_bound(places, places + order, place) - places;
        };
        const Index top = from(tile.rows.begin), bottom = from(tile.rows.end);
        const Index last = from(tile.columns.end);
        for (Index j = from(tile.columns.begin); j < last; ++j) {
            const F *source = column(side, j);
            F *target = &c(0, places[j] - tile.columns.begin);
            for (Index i = std::max(top, j); i < bottom; ++i)
                target[places[i] - tile.rows.begin] += source[i];
        }
    }

private:
    static Index start_of(Index order, Index block) {
        return block * kTileColumns * order - block * (block - 1) / 2 * kTileColumns * kTileColumns;
    }
};

}  // namespace ritzpack::sparse
