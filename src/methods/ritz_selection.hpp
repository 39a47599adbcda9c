// The decisions that Lanczos and Arnoldi take from their Ritz values: which are wanted, which have
// converged, how many survive a restart, and when a search ends.
#pragma once

#include <optional>

#include "basis/locking.hpp"
#include "methods/pace.hpp"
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
    Index inside = 0;  // in a check, those more wanted than the locked values; or in a region
    Index wanted = 0;
    Index unconverged = 0;       // of the wanted
    double lacking = kInfinity;  // the logarithm of what the evidence of a check must yet gain

    Index size() const { return theta.size(); }
    bool converged(Index i) const { return residuals[i] <= allowances[i]; }
};

// Rounds a count up so that it splits no conjugate pair.
template <Scalar T>
Index with_conjugate(const RitzValues &ritz, Index count) {
    Index end = 0;
    while (end < count) end += !kIsComplex<T> && ritz.theta[end].imag() != 0 ? 2 : 1;
    return end;
}

// The keys of a value and its twin. Either may prove to be the eigenvalue.
template <Scalar T>
Range keys_of_twins(const Transform<T> &transform, const Wanted &wanted, Complex value) {
    const double one = wanted.key(value), other = wanted.key(transform.twin(value));
    return {std::min(one, other), std::max(one, other)};
}

// The points that bound the Hermitian values whose keys are below `level`, as far as one check
// sees.
template <Scalar T>
List<Complex> real_boundary(const Transform<T> &transform, const Wanted &wanted, double level) {
    List<Complex> points;
    for (double point : wanted.boundary(level)) points.push_back(point);
    if (transform.inverts() && wanted.which != Which::kNear && !points.empty())
        points.push_back(transform.value(-transform.image(points[0]) / kCheckReach));
    return points;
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

    bool is_too_slow() const { return steps() >= goal_.step_limit || problem_.out_of_steps(); }
    // The most steps until `assess` is called again. It is for products that may be dear.
    Index wait() const { return problem_.settings.has_cheap_products() ? kEndless : pace_.wait(); }
    std::optional<Search> ending(const RitzValues &ritz) const;
    List<Index> lockable(const RitzValues &ritz, Ending ending) const;  // to lock at the end
    Index to_keep(const RitzValues &ritz) const;                        // at a restart
    void count_restart() { ++restarts_; }
    Index to_lock(const RitzValues &ritz) const;  // at a restart
    void count_locked(Index count) { goal_.count -= count; }

private:
    Index steps() const { return problem_.host.steps() - first_step_; }
    bool checks_itself(const RitzValues &ritz) const;
    double key(Complex theta, double residual) const;
    double error(const RitzValues &ritz, Index i) const {
        return ritz.residuals[i] * transform_.stretch(ritz.theta[i]);
    }
    List<Complex> credible(const RitzValues &ritz, const List<Index> &except) const;
    Index count_to_fill(const RitzValues &ritz, const Deficit &deficit) const;
    void choose_wanted(RitzValues &ritz) const;
    std::optional<Ending> reason_to_end(const RitzValues &ritz) const;
    bool is_drowned(const RitzValues &ritz) const;
    double lacking_evidence(const RitzValues &ritz, double level) const;
    List<Complex> boundary_points(const RitzValues &ritz, double level) const;
    bool resolved(const RitzValues &ritz, Index i) const;
    bool is_swamped(const RitzValues &ritz) const;
    bool leaves_guards(const RitzValues &ritz) const;

    const Problem<T> &problem_;
    const Basis<T> &basis_;
    const Transform<T> &transform_;
    const Krylov<T> &krylov_;
    Goal goal_;
    Edge edge_;
    Index first_step_;
    double safety_;
    bool begins_afresh_;  // from one random vector, with nothing locked
    Pace pace_;
    int restarts_ = 0;
};

}  // namespace ritzpack
