// How strongly the rest of the space drives the locked pairs, which no Schur form of a subspace can
// show. With OP = [T C; 0 R] in a basis that begins with the locked Schur vectors, a left
// eigenvector is y^H [I, C (theta - R)^-1], for one y of T. A check runs on R from a random vector
// v, and so gives C (theta - R)^-1 v on the way, as the restarted full orthogonalisation method
// would. That samples the length of the left eigenvector, with no adjoint.
#pragma once

#include "basis/krylov.hpp"
#include "dense/schur.hpp"

namespace ritzpack {

template <Scalar T>
class Coupling {
public:
    // `theta` are the images of the locked `pairs`, and the rows of `left` are their y^H, if known.
    Coupling(const Krylov<T> &krylov, List<Pair> pairs, List<Complex> theta, View<Complex> left);

    // Takes the steps since the last restart. The next one keeps the first `kept` Schur vectors.
    void take_cycle(const Schur<T> &schur, Index kept);

    // Once the check has cleared them: raises the errors of the locked pairs. `others` are its Ritz
    // values. Returns false if it had guards, and they may hide too much.
    bool widen_errors(const Problem<T> &problem, Basis<T> &basis,
                      const List<Complex> &others) const;

    // After a brief search that has locked nothing: a value that it has not told from the rest of
    // the spectrum may lie anywhere in that.
    void give_up_unsettled(Basis<T> &basis) const;

private:
    bool is_settled(Index k) const;
    List<double> samples(bool by_left_vectors) const;

    const Krylov<T> &krylov_;
    List<Pair> pairs_;
    List<Complex> theta_;
    Matrix<Complex> left_;
    Matrix<Complex> sums_;     // C times the solution so far, in a column for each theta
    List<Complex> residuals_;  // of the solutions, as multiples of the next Arnoldi vector
    Matrix<T> kept_;           // C times the vectors that the last restart kept
};

}  // namespace ritzpack
