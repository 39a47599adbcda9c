// Lanczos quadrature: a rough picture of a Hermitian operator's spectrum, from the plain Lanczos
// recurrence on one random vector. Its Ritz values stay within the spectrum, and are the nodes of a
// Gauss rule for the eigenvalues' distribution (Golub and Meurant, 2010). Memory: four vectors.
#pragma once

#include <functional>

#include "problem/problem.hpp"

namespace ritzpack {

struct Quadrature {
    List<double> values;  // ascending
    List<double> errors;  // an eigenvalue lies this close to each
    List<double> shares;  // of all the eigenvalues, which each stands for

    // The spectrum very probably lies within this.
    Range bounds() const;
};

template <Scalar T>
struct SelfAdjoint {
    Metric metric;  // in which the operator is self-adjoint
    bool constrained;
    std::function<Task<>(Vectors<T>, Vectors<T>)> apply;
};

// `enough` is asked after every few steps. The quadrature is empty if the constraints allow no
// vector.
template <Scalar T>
Task<Quadrature> lanczos_quadrature(const Problem<T> &problem, const SelfAdjoint<T> &op,
                                    const std::function<bool(const Quadrature &)> &enough);

// Refuses a B whose negative eigenvalues a few products can show. A solver might never meet them.
template <Scalar T>
Task<> demand_semidefinite_b(const Problem<T> &problem);

}  // namespace ritzpack
