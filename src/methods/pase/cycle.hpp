// The augmented subspace iteration, on all the wanted pairs or on one batch of them.
#pragma once

#include "methods/pase/correction.hpp"
#include "problem/convergence.hpp"

namespace ritzpack {

template <Scalar T>
class Cycle {
public:
    // The first `seeds` spare columns are the first of X.
    Cycle(const Problem<T> &problem, Basis<T> &basis, Index seeds);

    CoarseSpace<T> coarse;
    std::string obstacle;       // why `converge` has failed
    double floor = -kInfinity;  // above those, and below all that are still to be found

    // The pairs that are iterated along with the first `pairs`, so that those keep a gap.
    static Index guards(const Settings &settings, Index pairs);

    Index released() const { return basis_.aside.size(); }  // pairs of earlier batches
    Index width() const { return width_; }                  // of X

    // Step 1: chooses the coarse level, and solves the problem there.
    Task<> begin();

    // Step 2: prolongs the coarse modes before this one, but for those that have had their turn.
    Task<> prolong_modes(Index end);

    // Steps 3 to 8, until the batch has locked this many.
    Task<bool> converge(Index pairs);

    // Converges the guards that may lie on the wrong side of the edge of `batch`, so that all of X
    // lies beyond it. Returns false if one does not converge.
    Task<bool> resolve_edge(const Problem<T> &batch);

    // Iterates on the first column of `work` too.
    void adopt_witness();

    Vectors<T> work() const { return work_.left(2 * kPanel); }

private:
    Vectors<T> x() const { return basis_.spare().left(width_); }
    Window<T> window(Index wanted) const;
    void widen(Index columns);
    double shift() const;
    double smoothing() const;
    bool has_converged(Index j, Effort effort) const;
    Index count_converged(Index wanted, Effort effort) const;
    Task<> relax(Vectors<T> some, Vectors<T> r, Index &steps);
    Task<> measure_and_smooth(Index wanted);
    Task<> lock(Index wanted, Effort effort);
    Task<> smooth();
    Task<> deflate();
    Task<> report();
    Task<bool> overcome_stall(Index wanted);

    const Problem<T> &problem_;
    Basis<T> &basis_;
    Index width_;
    VectorArray<T> work_;         // two panels, and three for conjugate gradients
    VectorArray<T> projections_;  // near the projections of X on V_H
    List<double> values_;         // X's Rayleigh quotients
    List<double> errors_;         // and how far off they may be
    Index unused_ = 0;            // the first coarse mode that has not been prolonged
    double lowest_ = kInfinity;
};

}  // namespace ritzpack
