// Block orthonormalisation in any of the metrics, with one global sum for each pass.
#pragma once

#include "subspace/problem.hpp"

namespace ritzpack {

template <Scalar T>
struct Orthonormal {
    Index rank = 0;
    int passes = 0;
    Matrix<T> coefficients;  // old W = [Q, new W] coefficients
};

// `basis` is [Q W], where Q has `known` orthonormal columns. W becomes orthonormal and orthogonal
// to Q. Directions that only rounding separates from the rest are dropped, so just the first `rank`
// columns of W remain. `work` is as wide as W. `removed` may give the length of what was already
// taken out of each column, since that decides what is rounding.
template <Scalar T>
Task<Orthonormal<T>> orthonormalize(Problem<T> &problem, Metric metric, View<T> basis, Index known,
                                    View<T> work, List<double> removed = {});

// The same for any number of columns, a few at a time, after imposing the constraints on them.
// With `work`, as many go at a time as that is wide. Returns the rank.
template <Scalar T>
Task<Index> orthonormalize_all(Problem<T> &problem, Metric metric, View<T> basis, Index known,
                               View<T> work = {});

// Makes the host's block of constraints orthonormal.
template <Scalar T>
Task<> prepare_constraints(Problem<T> &problem);

// Takes out of x what the constraints forbid. `work` is as wide as x.
template <Scalar T>
Task<> constrain(Problem<T> &problem, View<T> x, View<T> work);

// Takes out of residuals the forces that hold the constraints.
template <Scalar T>
Task<> release(Problem<T> &problem, View<T> residuals);

}  // namespace ritzpack
