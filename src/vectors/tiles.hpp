// Register tiles for products of tall, thin, real panels, compiled once for each vector width.
// BLAS libraries pack their operands, which costs as much as the product at these shapes.
#pragma once

#include "dense/block.hpp"
#include "vectors/instructions.hpp"

namespace ritzpack {

template <Scalar R>
struct Tiles {
    static constexpr Index kRows = 48;  // panels of a multiple of this leave no scalar remainder

    static constexpr Index work_per_row(Index columns) {
        constexpr Index kLine = 64 / sizeof(R);
        return std::min<Index>((columns + kLine - 1) / kLine, 4) * kLine;
    }

    // c += v^T w, with work_per_row(w.cols) entries of work for each row
    void (*add_inner)(View<R> v, View<R> w, View<R> c, R *work);

    // sums = v c^T, or sums += v c^T if it adds; then w = sums. w may be the sums themselves, or
    // else may share columns with v.
    void (*product)(View<R> v, View<R> c, View<R> sums, bool adds, View<R> w);
    R (*dot)(const R *x, const R *y, Index count);
    bool (*all_finite)(const R *x, Index count);

    static Tiles choose(Instructions instructions = best_instructions());
};

}  // namespace ritzpack
