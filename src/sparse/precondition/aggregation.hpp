// Coarse levels from a matrix alone, by the smoothed aggregation of Vanek, Mandel and Brezina.
#pragma once

#include "sparse/matrix/csr/algebra.hpp"

namespace ritzpack::sparse {

// What the coarse levels are to represent exactly.
template <Scalar T>
struct NearNullspace {
    Csr<T> vectors;            // of low energy: the constant, or the rigid motions
    std::vector<Row> node_of;  // each row's node, ascending from 0; a node is never split
};

template <Scalar T>
struct Level {
    Csr<T> prolongation;  // from this level to the next finer one
    Csr<T> matrix;        // the finer level's, restricted to this one
};

template <Scalar T>
using Levels = std::vector<Level<T>>;

// The levels below a Hermitian positive definite matrix, finest first. The last one is small enough
// to factor, or it is empty, when smoothing alone will do on the one above.
template <Scalar T>
Levels<T> coarse_levels(const Csr<T> &matrix, NearNullspace<T> near_null);

template <Scalar T>
using Prolongations = std::vector<Csr<T>>;  // finest first

// The levels that these prolongations lead to.
template <Scalar T>
Levels<T> given_levels(const Csr<T> &matrix, const Prolongations<T> &prolongations);

// P^H M P. It takes any other matrix, such as B, down the same levels.
template <Scalar T>
Csr<T> galerkin(const Csr<T> &matrix, const Csr<T> &prolongation);

}  // namespace ritzpack::sparse
