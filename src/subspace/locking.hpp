// How Hermitian pairs enter the result. Candidates are the first spare columns of its array.
#pragma once

#include "dense/small.hpp"
#include "subspace/convergence.hpp"

namespace ritzpack {

// Locks the candidates before the first that fails, and returns their number. No column moves.
template <Scalar T>
Task<Index> lock_leading(Problem<T> &problem, Index candidates, Effort effort);

// Locks all the candidates that pass. Returns the number of the others, which are candidates still.
template <Scalar T>
Task<Index> lock_converged(Problem<T> &problem, Index candidates, Effort effort);

// Turns any candidates into Ritz vectors that are orthogonal to the locked ones, most wanted first,
// and returns their values. Dependent ones are dropped.
template <Scalar T>
Task<List<double>> rayleigh_ritz(Problem<T> &problem, Index candidates);

// Makes room for `columns` vectors, locks the host's start vectors that have converged already, and
// leaves the others as seeds.
template <Scalar T>
Task<> adopt_start(Problem<T> &problem, Index columns);

// The same in the room that has been made already.
template <Scalar T>
Task<> adopt_start(Problem<T> &problem);

// The nev-th most wanted pair, or else the interval's end, divides the wanted values from the rest.
struct Edge {
    double key = kInfinity;  // while there are fewer than nev pairs
    double blur = 0;         // keys this close to it cannot be told from it
};

template <Scalar T>
Edge edge_of(const Problem<T> &problem);

// Remarks on the pairs at the edge that they have more copies, if that is `known` or one is locked.
template <Scalar T>
void mark_cut_cluster(Problem<T> &problem, bool known);

}  // namespace ritzpack
