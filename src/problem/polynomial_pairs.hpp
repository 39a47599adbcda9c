// Between the pairs of a companion pencil and those of its polynomial. Columns stand for values as
// in convergence.hpp.
#pragma once

#include "problem/problem.hpp"

namespace ritzpack {

// A pair of the polynomial, in the host's rows and unknowns, for an x of length 1.
struct PolynomialPair {
    Complex value;
    Index block = 0;       // of the companion vector: each one is a multiple of x
    double residual = 0;   // |delta P(value) x|
    double cancelled = 0;  // the size of the terms in delta A_0 x, if the residual is above tol
    double mass = 0;  // the sum of |value^(k-1) delta A_k x| from k = 1 on, in the solver's units
};

// Takes the block that has the least residual. A value of an alternating polynomial is put on the
// imaginary axis if it belongs there. `stacks` is room for a copy of z.
template <Scalar T>
Task<List<PolynomialPair>> test_on_polynomial(const Problem<T> &problem, Vectors<T> z,
                                              Vectors<T> stacks, List<Complex> values);

// y = delta P'(value) x, all in the host's units.
template <Scalar T>
Task<> apply_derivative(Pencil<T> &pencil, Vectors<T> x, List<Complex> values, Vectors<T> y);

// Vectors whose span holds every companion vector of the span of x.
template <Scalar T>
VectorArray<T> lift_to_companion(const Space<T> &space, Vectors<T> x);

}  // namespace ritzpack
