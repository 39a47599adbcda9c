// The true residuals of many pairs from a few products. A Krylov decomposition says what A x is for
// each of its Ritz vectors. If that holds for random combinations of them, it holds for each.
#pragma once

#include "problem/convergence.hpp"

namespace ritzpack {

// A X = X t + next tails, for some columns X and an orthonormal `next`. t is empty if there is
// none.
template <Scalar T>
struct Relation {
    Matrix<T> t;
    Vectors<T> next;
    Matrix<T> tails;
};

// Tests eigenvectors x of length 1, for which t is the block diagonal matrix of `values`. The
// result is empty unless they all converge, and that can be shown in fewer products than `budget`.
template <Scalar T>
Task<List<TestedPair>> verify_together(const Problem<T> &problem, Vectors<T> x,
                                       const List<Complex> &values, Vectors<T> next, View<T> tails,
                                       Index budget);

// The length of each column, or of each conjugate pair's two.
template <Scalar T>
List<double> tail_lengths(View<T> tails, const List<Complex> &values) {
    List<double> lengths(values.size());
    for (Index i = 0, parts = 1; i < values.size(); i += parts) {
        parts = !kIsComplex<T> && values[i].imag() != 0 ? 2 : 1;
        std::fill_n(&lengths[i], parts, frobenius_norm(tails.columns(i, parts)));
    }
    return lengths;
}

}  // namespace ritzpack
