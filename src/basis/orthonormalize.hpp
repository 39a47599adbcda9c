// Block orthonormalisation in any of the metrics, with one global sum for each pass.
#pragma once

#include "problem/problem.hpp"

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
// taken out of each column, since that decides what is rounding. `images` may be as wide as
// `basis` and begin with M Q, and then ends with M times the new W.
template <Scalar T>
Task<Orthonormal<T>> orthonormalize(const Problem<T> &problem, Metric metric, Vectors<T> basis,
                                    Index known, Vectors<T> work, List<double> removed = {},
                                    Vectors<T> images = {});

// The same for any number of columns, a few at a time, after imposing the constraints on them.
// With `work`, as many go at a time as that is wide. Returns the rank.
template <Scalar T>
Task<Index> orthonormalize_all(const Problem<T> &problem, Metric metric, Vectors<T> basis,
                               Index known, Vectors<T> work = {});

// Gives the pencil the host's block of constraints, made orthonormal.
template <Scalar T>
Task<> impose_constraints(const Problem<T> &problem, VectorArray<T> y);

}  // namespace ritzpack
