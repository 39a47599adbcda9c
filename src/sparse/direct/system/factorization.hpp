// What every direct method offers. `Factors` chooses among the methods, and nothing else sees them.
//
// A method knows only the Source that it is given, not the matrices that were summed to make it.
// It analyses the pattern at its first factorisation, and later systems must have the same one.
#pragma once

#include <functional>
#include <memory>
#include <optional>

#include "sparse/direct/system/determinant.hpp"
#include "sparse/direct/system/scaling.hpp"
#include "sparse/direct/system/shifted_rows.hpp"
#include "sparse/direct/system/system.hpp"

namespace ritzpack::sparse {

// What a factorisation has learnt about its matrix.
struct Inertia {
    static constexpr Index kUnknown = -1;
    bool singular = false;      // to working precision; there are then no factors
    Index negative = kUnknown;  // eigenvalues, if the matrix is Hermitian and not singular
    std::optional<std::complex<double>> log_determinant = {};  // if the factors are complex
};

// Only complex shifts lead round a region, so real factors need not give theirs.
template <Scalar F>
Inertia with_determinant(Determinant determinant, const Scaling &scaling) {
    if (!is_complex<F>) return {};
    determinant.unscale(scaling.rows);
    determinant.unscale(scaling.columns);
    return {.log_determinant = determinant.logarithm()};
}

// A - shift B, in whichever form a method reads.
template <Scalar F>
struct Source {
    std::function<System<F>()> system;
    std::function<ShiftedRows<F>()> rows;
};

template <Scalar F>
class Factorization {
public:
    virtual ~Factorization() = default;

    // Replaces the last factors. No result means that this method is not stable on this matrix, so
    // that another must be tried.
    virtual std::optional<Inertia> factor(const Source<F> &source) = 0;

    // y = M^-1 x, or M^-H x, on this process's rows. x and y may be the same block.
    virtual void solve(Block<const F> x, Block<F> y, bool adjoint) = 0;
};

template <Scalar F>
using FactorizationPointer = std::unique_ptr<Factorization<F>>;

}  // namespace ritzpack::sparse
