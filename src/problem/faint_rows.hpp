// The sizes of rows. Faint ones are tiny in both A and B, as those of unknowns in other units are.
// A mode that lives on them has next to no share in a plain random vector or in a residual, and
// would pass any check.
#pragma once

#include "problem/problem.hpp"

namespace ritzpack {

constexpr double kFaint = 1e-2;  // of the strong rows; the checks have this much to spare

// From y = matrix times a random vector.
template <Scalar T>
Task<RowSizes> row_sizes(Pencil<T> &pencil, Vectors<T> y);

// From products with a few random vectors, where some rows come out far too small by chance.
template <Scalar T>
Task<bool> seems_to_have_faint_rows(const Problem<T> &problem, Vectors<T> ax, Vectors<T> bx);

// Sets the problem's sizes to those of the pencil as the host's gains scale it. Returns that
// pencil's products with kChunk random vectors: those of A, then those of B.
template <Scalar T>
Task<VectorArray<T>> measure_scaled(const Problem<T> &problem);

// Raises the gains until no row is faint.
template <Scalar T>
Task<> find_faint_rows(const Problem<T> &problem);

}  // namespace ritzpack
