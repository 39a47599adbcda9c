// The Ritz values of the factorisation, and the three ways to shorten it.
#pragma once

#include "arpack/state.hpp"
#include "arpack/wanted.hpp"
#include "dense/schur.hpp"
#include "dense/small.hpp"

namespace ritzpack::arpack {

template <Scalar T>
struct Ritz : RitzValues {
    Schur<T> schur;  // of H. It leaves the locked columns and the guards as they are.
};

// Replaces the columns of t from `first` on by their image in the basis u, where the diagonal
// block becomes `block`.
template <Scalar T>
void change_basis(View<T> t, Index first, View<T> u, View<T> block) {
    const View<T> above = t.part(0, first, first, u.rows);
    copy<T>(product(above, u), above);
    copy(block, t.part(first, first, block.rows, block.cols));
}

template <Scalar T>
Ritz<T> rayleigh_ritz(const State<T> &s);

// Keeps, of the active columns, the span of these Ritz vectors. It uses up ritz.schur.
template <Scalar T>
void restart(State<T> &s, Ritz<T> &ritz, const List<Index> &kept);

// Keeps only these Schur vectors, in this order, and cuts them off from resid. It uses up
// ritz.schur.
template <Scalar T>
void lock(State<T> &s, Ritz<T> &ritz, const List<Index> &chosen, const List<Index> &guards);

// Restarts the active columns implicitly, which costs one for each shift. A real problem's complex
// shift stands for its conjugate too, which must follow it. Returns the coordinates of the new
// resid in the old active columns, and last its factor on the old resid.
template <Scalar T>
List<Complex> apply_shifts(State<T> &s, const List<Complex> &shifts);

// Those that the caller has put into workl.
template <Scalar T>
List<Complex> callers_shifts(const State<T> &s);

}  // namespace ritzpack::arpack
