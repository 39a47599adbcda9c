// One step of the Arnoldi or Lanczos process, cut at the products that the caller supplies.
#pragma once

#include <optional>

#include "arpack/state.hpp"

namespace ritzpack::arpack {

// These return the request that the caller must answer next. Without one, resid is ready for
// `orthogonalize`.
using Pause = std::optional<Request>;

// The root of |x^H B x|, also where that square is out of range. Throws if an entry is not finite.
template <Scalar T>
double norm_of(View<T> x, View<T> bx);

// Asks for OP x without supplying B x.
template <Scalar T>
Request ask_for_image(State<T> &s, Source source, View<T> x);

// Asks for OP times the start vector, which is in resid if it is given.
template <Scalar T>
Request begin(State<T> &s, bool given);

// Moves the caller's answer to a product into resid.
template <Scalar T>
Pause take_answer(State<T> &s);

// Says that resid holds a new vector.
template <Scalar T>
Pause renew(State<T> &s, Source source);

// Puts a random vector into resid.
template <Scalar T>
Pause draw(State<T> &s);

// Makes resid orthogonal to V. When there is no request left, s.norm is its norm, or 0 if it lay
// in the span of V.
template <Scalar T>
Pause orthogonalize(State<T> &s);

// The next vector is p(OP) v, where v started the sequence. This is the logarithm of the factor by
// which the last step has raised |p(z)|.
template <Scalar T>
double last_rise(const State<T> &s, Complex z);

// Makes resid the next column of V, and asks for its product. A random vector may have to pass
// through OP first.
template <Scalar T>
Request extend(State<T> &s);

}  // namespace ritzpack::arpack
