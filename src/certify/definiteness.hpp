// Whether a Hermitian matrix K is positive definite, by conjugate gradients on a random right side.
//
// Let T be a fixed positive definite preconditioner, and T K z = mu z with mu <= 0 and |z| = 1. The
// residual r is p(K T) r_0, where p(0) = 1. While all curvatures are positive, so are the roots of
// p, and then |r| >= |z^H r| = |p(mu) z^H r_0| >= |z^H r_0|. Since z does not depend on r_0, the
// last is under 1e-5 of an entry of r_0 only once in 1e5 times. This is why r_0 is not
// preconditioned, and r is measured in the plain norm: the bound holds whatever T shrinks.
#pragma once

#include <functional>

#include "certify/certificate.hpp"
#include "problem/problem.hpp"

namespace ritzpack {

// y = some matrix times x, for one column.
template <Scalar T>
using LinearMap = std::function<Task<>(Vectors<T> x, Vectors<T> y)>;

template <Scalar T>
struct QuadraticForm {
    LinearMap<T> apply;         // K
    LinearMap<T> precondition;  // about a multiple of its inverse

    // K is tested on the vectors that the constraints allow, and that are B-orthogonal to these.
    Vectors<T> locked;

    // Rough vectors on which K is small. They only add to the preconditioner, so may be any.
    Vectors<T> guards;

    // K is taken to be this multiple of B on the subspace that the host's projector takes out.
    double on_hidden = 1;

    Vectors<T> idle = {};  // columns that may spare the test vectors of its own
};

// Finding::kMissedValue leaves a vector of negative curvature in `witness`. The test is undecided
// after `most_steps`, or if the preconditioner proves indefinite, not Hermitian or not fixed.
template <Scalar T>
Task<Finding> test_definiteness(const Problem<T> &problem, const QuadraticForm<T> &form,
                                Vectors<T> witness, Index most_steps);

}  // namespace ritzpack
