// How Hermitian pairs enter the result. Candidates are the first spare columns of the basis.
#pragma once

#include "basis/basis.hpp"
#include "dense/small.hpp"
#include "problem/convergence.hpp"

namespace ritzpack {

// Locks the candidates before the first that fails, and returns their number. No column moves.
template <Scalar T>
Task<Index> lock_leading(const Problem<T> &problem, Basis<T> &basis, Index candidates,
                         Effort effort, Vectors<T> idle = {});

// Locks all the candidates that pass. Returns the number of the others, which are candidates still.
template <Scalar T>
Task<Index> lock_converged(const Problem<T> &problem, Basis<T> &basis, Index candidates,
                           Effort effort, Vectors<T> idle = {});

// Turns any candidates into Ritz vectors that are orthogonal to the locked ones, most wanted first,
// and returns their values. Dependent ones are dropped.
template <Scalar T>
Task<List<double>> rayleigh_ritz(const Problem<T> &problem, Basis<T> &basis, Index candidates);

// Start vectors from a nearby problem are only seeds, and testing each would waste its products. If
// one product shows that, this leaves them as seeds, and returns their number.
template <Scalar T>
Task<std::optional<Index>> adopt_rough_start(const Problem<T> &problem, Basis<T> &basis);

// Locks the host's start vectors that have converged already. Returns the number of the others,
// which are left as seeds. It can also give the Ritz values of them all.
template <Scalar T>
Task<Index> adopt_start(const Problem<T> &problem, Basis<T> &basis,
                        List<double> *ritz_values = nullptr);

// Gives the host, for its next requests, the locked values and these estimates of further ones.
template <Scalar T>
void publish_estimates(const Problem<T> &problem, const Basis<T> &basis, List<Complex> values,
                       List<double> errors);

// The nev-th most wanted pair, or else the end of the interval or the region, divides the wanted
// values from the rest.
struct Edge {
    double key = kInfinity;  // while there are fewer than nev pairs
    double uncertainty = 0;  // keys this close to it cannot be told from it
    double tolerance =
        0;  // and those this much further in are as good as it, to the accuracy asked for

    // A value whose key is below this would be a missed one.
    double inner() const { return key - uncertainty - tolerance; }
    // One whose key is above this is no copy of the last.
    double outer() const { return key + 2 * uncertainty; }
};

template <Scalar T>
Edge edge_of(const Problem<T> &problem, const Basis<T> &basis);

// Whether more pairs are locked up to the edge than nev has room for.
template <Scalar T>
bool has_further_copy(const Problem<T> &problem, const Basis<T> &basis);

}  // namespace ritzpack
