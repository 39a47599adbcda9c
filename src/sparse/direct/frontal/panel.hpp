// The fully summed part of one front, and its factors L D U. L and U have unit diagonals, and D has
// blocks of order 1 and 2. Rows and columns are exchanged together, so the front keeps one list.
#pragma once

#include "sparse/direct/frontal/crew.hpp"
#include "sparse/direct/system/shifted_rows.hpp"

namespace ritzpack::sparse {

// A row of D, or of its inverse. The second entry is not zero in a block of order 2.
template <Scalar F>
struct Pivot {
    F diagonal, beside;
};

template <Scalar F>
struct Panel {
    // The columns on and below the diagonal, which become L. And the rows right of it, transposed,
    // which become those of D U. A front that mirrors itself has no `upper`.
    Block<F> lower, upper;
    Row *rows;
    Pivot<F> *pivots;
    Mirror mirror;

    bool is_mirrored() const { return mirror != Mirror::kNone; }
    F image(F entry) const { return mirror == Mirror::kAdjoint ? conjugate(entry) : entry; }
    Index sides() const { return is_mirrored() ? 1 : 2; }
    Block<F> side(Index which) const { return which == 0 ? lower : upper; }
};

// The inverse of the block that begins at `pivots`. Returns its order.
template <Scalar F>
Index invert_block(const Pivot<F> *pivots, Pivot<F> *inverse) {
    using W = Wide<F>;
    if (pivots[0].beside == F(0)) return inverse[0] = {F(1) / pivots[0].diagonal, 0}, 1;
    const W scale = W(1) / (W(pivots[0].diagonal) * W(pivots[1].diagonal) -
                            W(pivots[0].beside) * W(pivots[1].beside));
    for (int k = 0; k < 2; ++k)
        inverse[k] = {F(scale * W(pivots[1 - k].diagonal)), F(-scale * W(pivots[k].beside))};
    return 2;
}

}  // namespace ritzpack::sparse
