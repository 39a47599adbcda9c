// The augmented subspace iteration, on all the wanted pairs or on one batch of them.
#pragma once

#include "solvers/pase/augmented.hpp"
#include "subspace/convergence.hpp"

namespace ritzpack {

template <Scalar T>
class Cycle {
public:
    // Pairs are locked in `window`, which is the problem itself unless there are batches.
    Cycle(Problem<T> &problem, Problem<T> &window);

    CoarseSpace<T> coarse;
    Index released = 0;         // pairs that have left the window
    double floor = -kInfinity;  // above those, and below all that are still to be found

    // The pairs that are iterated along with the first `pairs`, so that those keep a gap.
    Index guards(Index pairs) const;

    // Step 1: chooses the coarse level, and solves the problem there.
    Task<> begin(Index pairs);

    // Step 2: prolongs coarse modes until the window has this many vectors, with its seeds.
    Task<> fill_to(Index columns);

    // Steps 3 to 8, until the window has locked this many. If not, the problem has the obstacle.
    Task<bool> converge(Index pairs);

private:
    View<T> x() const { return window_.found.spare().left(window_.seeds); }
    double shift() const;
    Task<> measure();
    Task<> lock(Index wanted, Effort effort);
    Task<> smooth();
    Task<> deflate();
    Task<> report();
    Task<bool> overcome_stall(Index wanted);

    Problem<T> &problem_;
    Problem<T> &window_;
    Matrix<T> work_;
    Matrix<T> shadows_;    // near the projections of X on V_H
    List<double> values_;  // X's Rayleigh quotients
    List<double> errors_;  // and how far off they may be
    double lowest_ = kInfinity;
};

// Looks on the fine level for values that the coarse space hid, and fetches them.
template <Scalar T>
Task<> check_on_fine_level(Problem<T> &problem);

// What that needs beyond nev, in vectors.
constexpr Index kCheckColumns = 16;

template <Scalar T>
Task<> solve_in_batches(Problem<T> &problem);

}  // namespace ritzpack
