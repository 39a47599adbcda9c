// The two kinds of Ritz pairs in the method "wave". Those of the filter C only steer: they say when
// all that it favours has been seen, and what a restart keeps. Those of the pencil are the result.
#pragma once

#include "methods/search.hpp"
#include "transform/wave_filter.hpp"

namespace ritzpack {

// The Ritz pairs of C, largest first.
template <Scalar T>
struct FilterRitz {
    FilterRitz(const Krylov<T> &krylov, const WaveFilter<T> &filter);

    List<Complex> theta;
    List<double> residuals;
    Matrix<T> vectors;
    double level;
    Index favoured = 0;  // those that reach the level

    bool are_within(double residual, Index first) const;
    bool next_falls_short() const {
        return favoured < theta.size() && theta[favoured].real() + residuals[favoured] < level;
    }
    void restart(Krylov<T> &krylov, Index wanted) const;
};

// The Ritz pairs of the pencil, by what is to become of them.
struct PencilRitz {
    // A guard's error, and a favoured Ritz pair's residual, may be this share of its distance from
    // the wanted range.
    static constexpr double kRoughness = 1e-3;

    List<Index> candidates;
    List<Index> guards;
    Index unconverged = 0;  // of the candidates

    List<Index> in_order() const {
        List<Index> order = candidates;
        order.insert(order.end(), guards.begin(), guards.end());
        return order;
    }
};

// A Ritz value that only passes through the wanted range mixes vectors that C damps, so its gain,
// x^H B C x, is low. Those whose gain reaches `bar` must converge.
template <Scalar T>
PencilRitz classify(const Problem<T> &problem, const Basis<T> &basis, Range wanted,
                    const List<TestedPair> &tested, const List<double> &gains, double bar);

// (4) and (17) on the Krylov space. y becomes the Ritz vectors that the result refers to.
template <Scalar T>
Task<PencilRitz> project_pencil(const Problem<T> &problem, const Basis<T> &basis,
                                const Krylov<T> &krylov, const WaveFilter<T> &filter, double bar,
                                Matrix<T> &y);

// Locks the candidates, which are the first spare columns, and leaves the guards behind them.
template <Scalar T>
Task<Search> lock_candidates(const Problem<T> &problem, Basis<T> &basis, const PencilRitz &ritz);

}  // namespace ritzpack
