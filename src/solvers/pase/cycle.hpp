// The augmented subspace iteration, on all the wanted pairs or on one batch of them.
#pragma once

#include "solvers/pase/probe.hpp"
#include "subspace/convergence.hpp"

namespace ritzpack {

template <Scalar T>
class Cycle {
public:
    // Pairs are locked in `batch`, which is the problem itself unless there are batches.
    Cycle(Problem<T> &problem, Problem<T> &batch);

    CoarseSpace<T> coarse;
    Index released = 0;         // pairs that have left the batch
    double floor = -kInfinity;  // above those, and below all that are still to be found

    // The pairs that are iterated along with the first `pairs`, so that those keep a gap.
    Index guards(Index pairs) const;

    // Step 1: chooses the coarse level, and solves the problem there.
    Task<> begin();

    // Step 2: prolongs the coarse modes before this one, but for those that have had their turn.
    Task<> prolong_modes(Index end);

    // Steps 3 to 8, until the batch has locked this many. If not, the problem has the obstacle.
    Task<bool> converge(Index pairs);

    // Looks for a value below the batch's nev-th, or a copy of that one, which the coarse space
    // hid.
    Task<Finding> probe();

    // Iterates on the probe's witness too.
    void adopt_witness();

    View<T> work() const { return work_.left(2 * kPanel); }

private:
    View<T> x() const { return batch_.found.spare().left(batch_.seeds); }
    Window<T> window(Index wanted) const;
    void widen(Index columns);
    double shift() const;
    double smoothing() const;
    bool is_ripe(Index j, Effort effort) const;
    Index count_ripe(Index wanted, Effort effort) const;
    Task<> relax(View<T> some, View<T> r, Index &steps);
    Task<> measure_and_smooth(Index wanted);
    Task<> lock(Index wanted, Effort effort);
    Task<> smooth();
    Task<> deflate();
    Task<> report();
    Task<bool> overcome_stall(Index wanted);

    Problem<T> &problem_;
    Problem<T> &batch_;
    Matrix<T> work_;       // two panels, and three for conjugate gradients
    Matrix<T> shadows_;    // near the projections of X on V_H
    List<double> values_;  // X's Rayleigh quotients
    List<double> errors_;  // and how far off they may be
    Index unused_ = 0;     // the first coarse mode that has not been prolonged
    double lowest_ = kInfinity;
};

template <Scalar T>
Task<> solve_in_batches(Problem<T> &problem);

}  // namespace ritzpack
