// The choice of R and C, from products with random vectors.
//
// Unknowns in other units make rows and columns that are faint: tiny in both A and B. A mode that
// lives on them has next to no share in a random vector or in a residual, and would pass any check.
// Without a B they make A far from normal, and its Ritz values stray.
#pragma once

#include "problem/problem.hpp"

namespace ritzpack {

// From y = matrix times a random vector.
template <Scalar T>
Task<RowSizes> row_sizes(Space<T> &space, Vectors<T> y);

// Measures the pencil's rows again, after a change of R or C.
template <Scalar T>
Task<> measure_rows(Pencil<T> &pencil);

// ax and bx are products with a random vector or two, which often show that there is nothing to do.
template <Scalar T>
Task<> scale_by_products(const Problem<T> &problem, Vectors<T> ax, Vectors<T> bx,
                         const Diagonal *balance);

// Scales the pencil anew, and from now on without a balance.
template <Scalar T>
Task<> refuse_balance(const Problem<T> &problem);

// Balances (A - shift B)^-1 B of a general pencil, if that is far from normal. This suits the
// unknowns' scales to the modes near the shift, such as those of displacements and velocities to
// their frequency. It scales the `kept` vectors too, and returns whether it has changed anything.
template <Scalar T>
Task<bool> balance_inverse(const Problem<T> &problem, Vectors<T> kept);

}  // namespace ritzpack
