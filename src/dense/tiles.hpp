// Register tiles for products of tall, thin, real panels, compiled once for each vector width.
// BLAS libraries pack their operands, which costs as much as the product at these shapes.
#pragma once

#include "dense/block.hpp"

namespace ritzpack {

enum class Instructions { kBaseline, kAvx2, kAvx512 };

// The widest that this processor has.
Instructions best_instructions();

template <Scalar R>
struct Tiles {
    static constexpr Index kRows = 48;  // panels of a multiple of this leave no scalar remainder

    void (*add_inner)(View<R> v, View<R> w, View<R> c);    // c += v^T w
    void (*add_product)(View<R> v, View<R> c, View<R> w);  // w += v c
    R (*dot)(const R *x, const R *y, Index count);
    bool (*all_finite)(const R *x, Index count);

    static Tiles choose(Instructions instructions = best_instructions());
};

}  // namespace ritzpack
