// A polynomial that is singular for every value has pairs all the same, and rounding often hides
// the singularity from its factors and from QZ. Inverse iteration shows it.
#pragma once

#include <functional>

#include "problem/problem.hpp"

namespace ritzpack {

// y = (A - shift B)^-1 x
template <Scalar T>
using ShiftedSolve = std::function<Task<>(Vectors<T>, Vectors<T>)>;

// Whether the terms of (A - shift B) y cancel to their rounding. One step judges by the Frobenius
// norm of the inverse, which errs towards yes, and two by its largest value.
template <Scalar T>
Task<bool> is_singular_at(Pencil<T> &pencil, Complex shift, int steps, ShiftedSolve<T> solve);

// Shifts at which a regular polynomial is well-conditioned, at one of them at least.
template <Scalar T>
List<double> telling_shifts(const Pencil<T> &pencil) {
    const double largest = pencil.polynomial->largest * pencil.units.of_values();
    List<double> shifts;
    shifts.assign({kOffShift * pencil.gamma(), -kOffShift * kOffShift * largest});
    return shifts;
}

}  // namespace ritzpack
