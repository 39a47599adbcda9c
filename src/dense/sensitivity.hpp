// How far the eigenvalues of a Schur form move under a perturbation.
#pragma once

#include "dense/block.hpp"

namespace ritzpack {

// For each of the first values of the (quasi-)triangular t: how many times its `errors` entry it
// moves under a perturbation of that size. For a simple value and a small error this is the
// condition number. Values that the perturbation can bring together are taken as a cluster, so a
// defective one gets the root of the error, and a semisimple multiple one gets no more than its
// neighbours.
template <Scalar T>
List<double> schur_sensitivities(View<T> t, const List<double> &errors);

}  // namespace ritzpack
