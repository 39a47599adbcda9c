// The choices of a Hermitian problem that are put together from solves for other choices.
#pragma once

#include "drivers/drivers.hpp"

namespace ritzpack {

// The choice that those solves make, and that the method must suit.
Which part_of(Which which);

// Both take the method from the outcome.
template <Scalar T>
Task<Certificate> solve_on_one_side(const Problem<T> &problem, Basis<T> &basis, Outcome &outcome);
template <Scalar T>
Task<Certificate> solve_at_both_ends(const Problem<T> &problem, Basis<T> &basis, Outcome &outcome);

// Solves for other values. The pairs that the basis has serve as start vectors.
template <Scalar T>
Task<Certificate> solve_part(const Problem<T> &whole, Wanted wanted, Index nev, Method method,
                             Basis<T> &basis, Outcome &outcome);

}  // namespace ritzpack
