// Schur forms of small matrices. A real one is quasi-triangular, with a block for each conjugate
// pair.
#pragma once

#include "dense/block.hpp"

namespace ritzpack {

// a u = u t
template <Scalar T>
struct Schur {
    Matrix<T> t;
    Matrix<T> u;
};

template <Scalar T>
Schur<T> schur_form(View<T> a);

// In the order of the diagonal. Of a conjugate pair, the positive imaginary part comes first.
template <Scalar T>
List<Complex> schur_values(View<T> t);

// Moves the values into the order of their keys, one for each position. Infinite keys stay behind.
// Returns false if two values were too close to be swapped. The form then holds, in another order.
template <Scalar T>
[[nodiscard]] bool reorder(Schur<T> &schur, List<double> keys);

// For callers that read the order off the form afterwards.
template <Scalar T>
void reorder_where_possible(Schur<T> &schur, List<double> keys) {
    static_cast<void>(reorder(schur, std::move(keys)));
}

// The eigenvectors of t, of length 1. A conjugate pair has a real and an imaginary column.
template <Scalar T>
Matrix<T> schur_eigenvectors(View<T> t);

// a z = q s and b z = q t, by the QZ algorithm. q is not kept.
template <Scalar T>
struct GeneralizedSchur {
    Matrix<T> s;
    Matrix<T> t;
    Matrix<T> z;
    List<Complex> alpha;  // the eigenvalues are alpha / beta, in the order before any `reorder`
    List<Complex> beta;
};

template <Scalar T>
GeneralizedSchur<T> generalized_schur_form(View<T> a, View<T> b);

// Returns false if LAPACK refused a swap, which for a real pencil it may do on distinct values too.
template <Scalar T>
[[nodiscard]] bool reorder(GeneralizedSchur<T> &schur, List<double> keys);

}  // namespace ritzpack
