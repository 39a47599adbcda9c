// How non-Hermitian pairs enter the result. The locked vectors Q are an orthonormal basis of an
// invariant subspace, A Q = B Q T, which every transform shares. The result is derived from them.
#pragma once

#include <functional>

#include "basis/basis.hpp"
#include "basis/relation.hpp"
#include "dense/schur.hpp"
#include "dense/sensitivity.hpp"
#include "problem/convergence.hpp"

namespace ritzpack {

// What a Schur form beyond the locked one has shown of a value. See dense/sensitivity.hpp.
struct Sensitivity {
    Complex value;
    double factor;
    double reach;  // of its part of the pseudospectrum
    // If the form is that of a subspace: the value's condition there, apart from a tight cluster
    // round it.
    double partial_condition = 0;
};

template <Scalar T>
class PartialSchur {
public:
    PartialSchur(const Problem<T> &problem, Basis<T> &basis, Metric inner_product)
        : metric(inner_product), problem_(problem), basis_(basis) {}

    Metric metric;  // in which Q and the candidates behind it are orthonormal

    // Locks the host's start vectors that have converged already. Returns the number of the others,
    // which are left as seeds.
    Task<Index> adopt_start();

    void note(const List<Sensitivity> &seen) {
        seen_.insert(seen_.end(), seen.begin(), seen.end());
    }

    // They hold for one scaling only.
    void forget_sensitivities() {
        seen_.clear();
        left_ = Matrix<Complex>();
        for (Pair &pair : basis_.pairs) pair.coupled_error = 0;
    }

    View<Complex> left_eigenvectors_of_t() const { return left_; }  // as rows; it may be empty

    // Locks the candidates if all of them pass. No column moves.
    Task<bool> lock_all(Index candidates);

    // Locks what passes, and drops the least wanted beyond `most`. Returns the number of candidates
    // that remain. A relation for all of them spares most of the products. The values for which
    // `leaves` holds are dropped too.
    Task<Index> lock_converged(Index candidates, Effort effort, Index most,
                               const Relation<T> *relation = nullptr,
                               std::function<bool(Complex)> leaves = nullptr);

    // The values of those. Locked pairs are tested anew, and may have joined them.
    const List<Complex> &refused() const { return refused_; }

    // Of the Ritz pairs of [Q, candidates], those that do not stand for a locked pair. Their
    // vectors go to the basis's `estimates`, in the host's unknowns.
    Task<List<Pair>> estimate(Index candidates);

    // r = A x - B [Q, candidates] T for the columns x from `first` on, after lock_converged.
    Task<> residuals(Index first, Vectors<T> r);

private:
    struct Trial {
        Schur<T> schur;  // most wanted first
        VectorArray<T> vectors;
        List<TestedPair> tested;
    };

    Task<Matrix<T>> project(Vectors<T> q, Vectors<T> work);
    Task<Trial> examine(Index columns, Effort effort, const Relation<T> *relation = nullptr);
    void estimate_sensitivities(Trial &trial, const List<Index> &chosen) const;
    Task<> excuse_locked(Trial &trial);
    Task<> publish(Trial &trial, View<T> rotation, const List<Index> &chosen);

    const Problem<T> &problem_;
    Basis<T> &basis_;
    List<Sensitivity> seen_;
    Matrix<T> t_;
    Matrix<Complex> left_;
    List<Complex> refused_;
    Effort effort_ = Effort::kFirstTry;  // the most lenient so far
};

}  // namespace ritzpack
