// The methods. Each fills problem.found, and says there how complete that is.
#pragma once

#include "subspace/problem.hpp"

namespace ritzpack {

// Chooses the method, and runs it.
template <Scalar T>
Task<> solve(Problem<T> &problem);

// Runs the chosen method on a problem that has been surveyed.
template <Scalar T>
Task<> run_method(Problem<T> &problem);

template <Scalar T>
Task<> find_left_vectors(Problem<T> &problem);

template <Scalar T>
Task<> solve_by_arnoldi(Problem<T> &problem);
template <Scalar T>
Task<> solve_by_cayley(Problem<T> &problem);
template <Scalar T>
Task<> solve_dense_general(Problem<T> &problem);
template <Scalar T>
Task<> solve_preconditioned(Problem<T> &problem);
template <Scalar T>
Task<> solve_by_pase(Problem<T> &problem);
template <Scalar T>
Task<> solve_by_lanczos(Problem<T> &problem);
template <Scalar T>
Task<> solve_by_wave(Problem<T> &problem);
template <Scalar T>
Task<> solve_dense_hermitian(Problem<T> &problem);

// Pairs in a slice. Each costs a factorisation and a start; within one the work grows as the
// square.
constexpr Index kUsualSlice = 160;

// Lanczos for an interval, or for the nev smallest. False if that needs an inertia, and there is
// none.
template <Scalar T>
Task<bool> solve_in_slices(Problem<T> &problem);

}  // namespace ritzpack
