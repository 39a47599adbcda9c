// An operator OP that has the pencil's eigenvectors, and its eigenvalues where a Krylov method
// finds the wanted ones first.
#pragma once

#include "basis/krylov.hpp"

namespace ritzpack {

template <Scalar T>
class Transform : public Operator<T> {
public:
    virtual Complex value(Complex theta) const = 0;   // the pencil's eigenvalue, from OP's
    virtual Complex image(Complex value) const = 0;   // and back
    virtual double stretch(Complex theta) const = 0;  // |d value / d theta|

    // The other value that has the same theta, if there is one.
    virtual Complex twin(Complex value) const { return value; }

    // How far off a value may be, judged by its true residual, for each unit of a residual of OP.
    virtual double spread(Complex theta) const { return stretch(theta); }

    // Whether OP solves with A - shift B, and so sends infinite eigenvalues to a finite place.
    virtual bool inverts() const = 0;

    // Whether the values nearest to a target lie at an end of OP's spectrum.
    virtual bool brings_out_target() const { return inverts(); }

    // Turns Hermitian eigenvectors of OP, which may mix twins, into those of one twin.
    virtual Task<> separate_twins(Vectors<T> /*x*/) { co_return; }

    // If OP inverts: y = (A - shift B)^-1 r. For the residual r of x, x - y is a multiple of OP x.
    // In this form it also corrects the error of the host's solve, as iterative refinement does.
    virtual Task<> correct(Vectors<T> r, Vectors<T> y) = 0;
};

}  // namespace ritzpack
