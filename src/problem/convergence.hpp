// The one test of convergence: the true residual in the original problem.
#pragma once

#include "problem/problem.hpp"

namespace ritzpack {

// How far above the rounding in its own products a residual may be, where `tol` is out of reach.
enum class Effort {
    kFirstTry,
    kRefined,   // the solver has done what it can
    kNormwise,  // and it has only products, whose rounding is relative to the largest eigenvalue
};

struct TestedPair {
    Pair pair;
    bool converged = false;
    Index block = 0;  // of a companion vector: the one that is the polynomial's
};

// Tests each column of x. Without `values`, their Rayleigh quotients serve. In a real x, a value
// with a positive imaginary part and its conjugate own two columns: the real and imaginary part.
// Columns that are `idle` spare it vectors of its own.
template <Scalar T>
Task<List<TestedPair>> verify(const Problem<T> &problem, Vectors<T> x, Effort effort,
                              List<Complex> values = {}, Vectors<T> idle = {});

// ax becomes the residuals A x - value B x, and bx becomes B x. Returns the values: those given, or
// else the Rayleigh quotients.
template <Scalar T>
Task<List<Complex>> rayleigh_residuals(Pencil<T> &pencil, Vectors<T> x, Vectors<T> ax,
                                       Vectors<T> bx, List<Complex> values = {});

// The length of each such column's vector, real or complex.
template <Scalar T>
Task<List<double>> lengths(Pencil<T> &pencil, Vectors<T> x, const List<Complex> &values);

// The same in the host's unknowns, or rows.
template <Scalar T>
Task<List<double>> host_lengths(Pencil<T> &pencil, Vectors<T> x, const List<Complex> &values,
                                Kind kind = Kind::kMotion);

// The matrix L with A x = B x L for such columns.
template <Scalar T>
Matrix<T> block_diagonal(const List<Complex> &values);

}  // namespace ritzpack
