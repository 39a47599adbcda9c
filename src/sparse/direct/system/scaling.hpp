// Equilibration, so that pivots are chosen alike in any units and beside any penalty.
#pragma once

#include "sparse/direct/system/shifted_rows.hpp"
#include "sparse/direct/system/system.hpp"

namespace ritzpack::sparse {

// Powers of two, so that scaling rounds nothing. For a symmetric matrix both are the same.
struct Scaling {
    std::vector<double> rows, columns;
};

// Brings the largest of `sizes` in each row and column near 1.
template <Scalar R>
Scaling equilibrate(const Pattern &pattern, const std::vector<R> &sizes);

template <Scalar F>
Scaling equilibrate(const ShiftedRows<F> &matrix);

// Scales the system, and tells by what.
template <Scalar F>
Scaling equilibrate(System<F> &system) {
    Scaling scaling = equilibrate(system.pattern, system.sizes);
    system.pattern.for_each([&](std::size_t i, std::size_t j, std::size_t k) {
        const double row = scaling.rows[i], column = scaling.columns[j];
        system.values[k] = F(row * Wide<F>(system.values[k]) * column);
        system.sizes[k] = Real<F>(row * system.sizes[k] * column);
    });
    return scaling;
}

}  // namespace ritzpack::sparse
