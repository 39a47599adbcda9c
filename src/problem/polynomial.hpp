// A matrix polynomial, P(value) = A_0 + value A_1 + ... + value^d A_d. Solvers see its companion
// pencil, whose eigenvectors are the stacks z_k = (value / gamma)^k x, for k from 0 to d - 1:
//
//     gamma z_k+1 = value z_k,    - sum over k < d of W_k z_k = value W_d z_d-1 / gamma.
//
// W_k = delta gamma^k A_k are the scaled coefficients of Fan, Lin and Van Dooren (SIMAX 26, 2004).
// The host is asked only for jobs with P itself.
#pragma once

#include "parallel/space.hpp"
#include "problem/settings.hpp"
#include "vectors/diagonal.hpp"

namespace ritzpack {

// All is in the host's units.
struct Polynomial {
    Index degree = 0;
    double gamma = 1;
    List<double> weights;  // delta gamma^k
    List<double> sizes;    // of the rows of each W_k; 0 if there is no entry
    double softest = 0;    // the size of the weak rows of W_0
    double largest = 0;    // about the modulus of the largest values
    double farthest = 0;   // and a bound that the row with the least mass gives, if it has any

    // Factors for the equations and the unknowns that equilibrate P.
    bool is_uneven = false;
    Diagonal row_factors, column_factors;

    // The coefficients are Hermitian and skew-Hermitian by turns, as those of an undamped rotor
    // are. Then P is Hermitian on the imaginary axis, and the spectrum is its own mirror image in
    // that.
    bool alternates = false;

    // Of delta P(value), for the backward error
    double size_at(double modulus) const;

    Host::Job product(Index k, bool adjoint) const {
        return {RITZ_APPLY_COEFFICIENT, adjoint, 0, nullptr, k};
    }
};

// Finds all that from products with random vectors. gamma is put near the wanted values, as far as
// the sizes of the coefficients show where those lie.
template <Scalar T>
Task<Polynomial> survey_polynomial(Space<T> &space, const Settings &settings);

// The job y = (A - shift B)^-1 B x, which the companion pencil does in one.
constexpr int kShiftInvertJob = RITZ_SOLVE | RITZ_APPLY_B;

// Does a job of the companion pencil. U is T, or complex for the solves of a real problem with a
// complex shift, whose x is still real. Returns false if the host reports a singular matrix.
template <Scalar T, Scalar U>
Task<bool> ask_companion(Space<T> &space, const Polynomial &polynomial, Host::Job job, Vectors<U> x,
                         Vectors<U> y);

}  // namespace ritzpack
