// How non-Hermitian pairs enter the result. The locked vectors Q are an orthonormal basis of an
// invariant subspace, A Q = B Q T, which every transform shares. The result is derived from them.
#pragma once

#include "dense/schur.hpp"
#include "subspace/convergence.hpp"

namespace ritzpack {

template <Scalar T>
class PartialSchur {
public:
    PartialSchur(Problem<T> &problem, Metric inner_product, Index columns)
        : metric(inner_product), basis(problem.host.vectors(columns)), problem_(problem) {}

    Metric metric;
    Matrix<T> basis;  // Q, then the candidates, which are orthonormal too

    Index size() const { return problem_.found.count(); }
    View<T> spare() const { return basis.from(size()); }
    void widen_to(Index columns);

    // Locks the host's start vectors that have converged already, and leaves the others as seeds.
    Task<> adopt_start();

    // Locks the candidates if all of them pass. No column moves.
    Task<bool> lock_all(Index candidates);

    // Locks what passes, and drops the least wanted beyond `most`. Returns the number of candidates
    // that remain.
    Task<Index> lock_converged(Index candidates, Effort effort, Index most);

    // r = A x - B [Q, candidates] T for the candidates x from `first` on, after lock_converged.
    Task<> residuals(Index first, View<T> r);

private:
    struct Trial {
        Schur<T> schur;  // most wanted first
        Matrix<T> vectors;
        List<Verdict> verdicts;
    };

    Task<Matrix<T>> project(View<T> q, View<T> work);
    Task<Trial> examine(Index columns, Effort effort);
    Task<> excuse_locked(Trial &trial);
    void publish(Trial &trial, View<T> rotation, const List<Index> &chosen);

    Problem<T> &problem_;
    Matrix<T> t_;
    Effort effort_ = Effort::kFirstTry;  // the most lenient so far
};

}  // namespace ritzpack
