// A rough picture of a Hermitian operator's spectrum, from the plain Lanczos recurrence on one
// random vector. Its Ritz values stay within the spectrum, and are the nodes of a Gauss rule for
// the eigenvalues' distribution (Golub and Meurant, 2010). Memory: four vectors.
#pragma once

#include <functional>

#include "subspace/problem.hpp"

namespace ritzpack {

struct Sketch {
    List<double> values;  // ascending
    List<double> errors;  // an eigenvalue lies this close to each
    List<double> shares;  // of all the eigenvalues, which each stands for

    // The spectrum very probably lies within this.
    Range bounds() const;
};

template <Scalar T>
struct Sketched {
    Metric metric;  // in which the operator is self-adjoint
    bool constrained;
    std::function<Task<>(View<T>, View<T>)> apply;
};

// `enough` is asked after every few steps. The sketch is empty if the constraints allow no vector.
template <Scalar T>
Task<Sketch> sketch_spectrum(Problem<T> &problem, const Sketched<T> &op,
                             const std::function<bool(const Sketch &)> &enough);

// Refuses a B whose negative eigenvalues a few products can show. A solver might never meet them.
template <Scalar T>
Task<> demand_semidefinite_b(Problem<T> &problem);

}  // namespace ritzpack
