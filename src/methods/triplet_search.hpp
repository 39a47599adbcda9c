// The searches for singular triplets. Each adds to the locked ones: up to nev, or if there are that
// many already, whichever it finds before the last of them.
#pragma once

#include "basis/triplet_space.hpp"

namespace ritzpack {

// Ritz triplets that a search has left behind the locked ones, most wanted first. Their residuals
// are all multiples of one vector.
struct Guards {
    List<double> values, residuals;
};

// A `strict` search goes on to the level of rounding, whatever the tolerance.
template <Scalar T>
Task<Guards> golub_kahan(const Problem<T> &problem, Rectangle<T> &matrix, Basis<T> &basis,
                         bool strict);

// It uses the matrix's factors if it has any, and otherwise its preconditioner.
template <Scalar T>
Task<> gkd(const Problem<T> &problem, Rectangle<T> &matrix, Basis<T> &basis, bool strict);

// Columns beside the locked ones, of which there should be `usual`.
template <Scalar T>
Index triplet_width(const Problem<T> &problem, const Basis<T> &basis, Index usual) {
    constexpr Index kLeast = 6;
    const Index given = problem.settings.basis;
    return std::min(given > 0 ? std::max(given - basis.count(), kLeast) : usual,
                    problem.pencil.order - basis.count());
}

}  // namespace ritzpack
