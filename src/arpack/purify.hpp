// Where B is singular, rounding puts parts of its null space into the basis. They grow at each
// step, unseen by B's inner product, and spoil first the vectors and then the values. OP removes
// them.
#pragma once

#include "arpack/step.hpp"

namespace ritzpack::arpack {

// Accounts for the step just made, and says whether such parts could now be as large as the
// vectors. Then a shift at the null value cancels them (Meerbergen and Spence, 1997), and s.counter
// is reset.
template <Scalar T>
bool null_parts_loom(State<T> &s);

// OP X = X T + resid e^T u gives OP's image of the Schur vectors X at no cost: X + resid c, with
// c = e^T u T^-1. It also has smaller residuals in the original problem. This returns c, having
// scaled it and u so that the image is orthonormal, or nothing if the image would be no better.
template <Scalar T>
Matrix<T> implicit_image(const State<T> &s, View<T> t, View<T> u);

// That is not enough after a breakdown. So the result is tested with one more product, and if it
// fails each vector is replaced by its true image.
template <Scalar T>
Request start_purifying(State<T> &s);

// Goes on from the part of the last answer that lies outside V, which is in resid.
template <Scalar T>
Request purify(State<T> &s);

}  // namespace ritzpack::arpack
