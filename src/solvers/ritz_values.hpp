// The decisions that Lanczos and Arnoldi take from their Ritz values: which are wanted, which have
// converged, how many survive a restart, and when a search ends.
#pragma once

#include <optional>

#include "solvers/search.hpp"
#include "subspace/locking.hpp"
#include "transform/transform.hpp"

namespace ritzpack {

// Most wanted first. Conjugates are neighbours.
struct RitzValues {
    List<Index> order;  // where each stood before
    List<Complex> theta;
    List<Complex> values;     // of the pencil
    List<double> residuals;   // for OP
    List<double> allowances;  // residuals that would meet the tolerance
    double largest = 0;       // of |theta|
    Index finite = 0;         // the others stand for infinite eigenvalues, and come last
    Index inside = 0;         // in a check: those more wanted than the locked values
    Index wanted = 0;
    Index unconverged = 0;  // of the wanted

    Index size() const { return theta.size(); }
    bool converged(Index i) const { return residuals[i] <= allowances[i]; }
};

template <Scalar T>
class Judge {
public:
    Judge(Problem<T> &problem, const Transform<T> &transform, const Krylov<T> &krylov, Goal goal);

    // y holds the projected matrix's eigenvectors, of length 1.
    RitzValues rank(const List<Complex> &theta, View<T> y);

    std::optional<Search> ending(const RitzValues &ritz) const;
    List<Index> ripe(const RitzValues &ritz) const;  // to lock at the end
    Index to_keep(const RitzValues &ritz) const;     // at a restart
    Index to_lock(const RitzValues &ritz) const;     // at a restart
    void count_locked(Index count) { goal_.count -= count; }

private:
    void choose_wanted(RitzValues &ritz) const;
    bool cleared(const RitzValues &ritz) const;
    List<Complex> probes(const RitzValues &ritz) const;
    bool resolved(const RitzValues &ritz, Index i) const;
    bool swamped(const RitzValues &ritz) const;
    Index whole(const RitzValues &ritz, Index count) const;

    Problem<T> &problem_;
    const Transform<T> &transform_;
    const Krylov<T> &krylov_;
    Goal goal_;
    Edge edge_;
    Index first_step_;
    double safety_;
};

}  // namespace ritzpack
