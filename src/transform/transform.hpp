// An operator OP that has the pencil's eigenvectors, and its eigenvalues where a Krylov method
// finds the wanted ones first.
#pragma once

#include "subspace/krylov.hpp"

namespace ritzpack {

template <Scalar T>
class Transform : public Operator<T> {
public:
    virtual Complex value(Complex theta) const = 0;   // the pencil's eigenvalue, from OP's
    virtual Complex image(Complex value) const = 0;   // and back
    virtual double stretch(Complex theta) const = 0;  // |d value / d theta|

    virtual Complex image_of_infinity() const { return 0; }  // if OP inverts

    // Whether OP solves with A - shift B, and so sends infinite eigenvalues to a finite place.
    virtual bool inverts() const = 0;

    // Improves approximate eigenvectors in place, if OP has a cheap way to.
    virtual Task<> refine(View<T> x, List<Complex> values) = 0;
};

}  // namespace ritzpack
