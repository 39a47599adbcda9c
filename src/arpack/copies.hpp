// The search for missed copies. One Krylov sequence holds one vector of each eigenspace, so a new
// one is run from a random v, deflated against the locked vectors. Its latest vector is p(OP) v,
// for a polynomial p that H gives. That vector has length 1, so a further copy of a locked value z
// can have no more than a share of 1 / |p(z)| in v. Once that is too small for chance, z is
// cleared.
//
// A simple value can be missed too: the caller's start vector may lack it, a restart of a
// non-symmetric problem may filter it out, and one end of a symmetric spectrum may converge before
// the other shows. Then points along the border of the wanted region must be cleared as well. While
// p has no root in that region, |p| is least on its border.
#pragma once

#include "arpack/state.hpp"
#include "arpack/wanted.hpp"

namespace ritzpack::arpack {

// Unwanted Ritz vectors to deflate as well, which makes p grow faster. With them the search can
// show that a value is missing, but cannot compute it.
List<Index> choose_guards(const RitzValues &ritz, const List<Index> &chosen);

// Prepares a search, after a lock of some of `ritz`. Returns false if none is needed, or if the
// basis has no room for one.
template <Scalar T>
bool open_search(State<T> &s, const RitzValues &ritz);

// Starts the same search again.
template <Scalar T>
void reopen_search(State<T> &s);

// Accounts for the step just made.
template <Scalar T>
void follow_growth(State<T> &s);

// Accounts for `apply_shifts`, given its result and the active block of H before it.
template <Scalar T>
void follow_shifts(State<T> &s, View<T> h, const List<Complex> &coordinates);

// Clears the values that would have drawn the search to them before it converged elsewhere.
template <Scalar T>
void clear_by_convergence(State<T> &s, const RitzValues &ritz);

// A non-symmetric search starts over at the least wanted locked value while a Ritz value, however
// rough, is more wanted than that.
template <Scalar T>
void reopen_border(State<T> &s, const RitzValues &ritz);

template <Scalar T>
bool all_cleared(const State<T> &s);

}  // namespace ritzpack::arpack
