// How far the eigenvalues of a Schur form move under a perturbation.
#pragma once

#include "dense/block.hpp"

namespace ritzpack {

// A value whose error is given as 0 is passed over, and gets 0.
//
// For each of the first values of the (quasi-)triangular t: how many times its `errors` entry it
// moves under a perturbation of that size. For a simple value and a small error this is the
// condition number. Values that the perturbation can bring together are taken as a cluster, so a
// defective one gets the root of the error, and a semisimple multiple one gets no more than its
// neighbours.
template <Scalar T>
List<double> schur_sensitivities(View<T> t, const List<double> &errors);

// The condition numbers, if no other value counts as nearer to one than its `least_gaps` entry.
template <Scalar T>
List<double> schur_conditions(View<T> t, const List<double> &least_gaps);

// Many ill-conditioned values that such a perturbation nearly brings together lie in one part of
// the pseudospectrum, and no single one of them means much. For each of the first values, this
// gives how far its part reaches, or 0 if it is in none.
template <Scalar T>
List<double> pseudospectral_reaches(View<T> t, const List<double> &errors);

}  // namespace ritzpack
