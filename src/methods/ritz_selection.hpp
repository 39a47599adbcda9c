// The decisions that Lanczos and Arnoldi take from their Ritz values: which are wanted, which have
// converged, how many survive a restart, and when a search ends.
#pragma once

#include <optional>

#include "basis/locking.hpp"
#include "methods/search.hpp"
#include "transform/transform.hpp"

namespace ritzpack {

constexpr double kKeptShare =
    0.4;                         // of the unwanted Ritz vectors, at a restart: they widen the gap
constexpr int kRefinements = 3;  // steps of inverse iteration; further ones only stir the rounding

// Most wanted first. Conjugates are neighbours.
struct RitzValues {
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

// The length of each column, or of each conjugate pair's two.
template <Scalar T>
List<double> tail_lengths(View<T> tails, const List<Complex> &theta) {
    List<double> lengths(theta.size());
    for (Index i = 0, parts = 1; i < theta.size(); i += parts) {
        parts = !kIsComplex<T> && theta[i].imag() != 0 ? 2 : 1;
        std::fill_n(&lengths[i], parts, frobenius_norm(tails.columns(i, parts)));
    }
    return lengths;
}

// Of a Hermitian operator: keeps the first Ritz pairs (theta, V y).
template <Scalar T>
void restart_thickly(Krylov<T> &krylov, List<Complex> theta, View<T> y, Index kept) {
    for (Index i = kept; i < theta.size(); ++i) krylov.discard(theta[i]);
    theta.resize(kept);
    krylov.rotate(y.left(kept), block_diagonal<T>(theta));
}

template <Scalar T>
class RitzSelection {
public:
    RitzSelection(const Problem<T> &problem, const Basis<T> &basis, const Transform<T> &transform,
                  const Krylov<T> &krylov, Goal goal);

    // The lower its key, the more a Ritz value is wanted. `assess` takes them in that order.
    List<double> keys(const List<Complex> &theta, const List<double> &residuals) const;
    RitzValues assess(const List<Complex> &theta, const List<double> &residuals);

    bool is_too_slow() const {
        return problem_.host.steps() - first_step_ >= goal_.step_limit || problem_.out_of_steps();
    }
    std::optional<Search> ending(const RitzValues &ritz) const;
    List<Index> lockable(const RitzValues &ritz, Ending ending) const;  // to lock at the end
    Index guards(const RitzValues &ritz) const;   // to keep behind those, for the check
    Index to_keep(const RitzValues &ritz) const;  // at a restart
    Index to_lock(const RitzValues &ritz) const;  // at a restart
    void count_locked(Index count) { goal_.count -= count; }

private:
    Range keys_of_twins(const Wanted &wanted, Complex value) const;
    double key(Complex theta, double residual) const;
    double error(const RitzValues &ritz, Index i) const {
        return ritz.residuals[i] * transform_.stretch(ritz.theta[i]);
    }
    List<Complex> credible(const RitzValues &ritz, const List<Index> &except) const;
    Index count_to_fill(const RitzValues &ritz, const Deficit &deficit) const;
    void choose_wanted(RitzValues &ritz) const;
    std::optional<Ending> reason_to_end(const RitzValues &ritz) const;
    bool is_drowned(const RitzValues &ritz) const;
    bool is_cleared(const RitzValues &ritz) const;
    List<Complex> boundary_points(const RitzValues &ritz) const;
    bool resolved(const RitzValues &ritz, Index i) const;
    bool is_swamped(const RitzValues &ritz) const;
    Index with_conjugate(const RitzValues &ritz, Index count) const;

    const Problem<T> &problem_;
    const Basis<T> &basis_;
    const Transform<T> &transform_;
    const Krylov<T> &krylov_;
    Goal goal_;
    Edge edge_;
    Index first_step_;
    double safety_;
};

}  // namespace ritzpack
