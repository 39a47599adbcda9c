// What lobpcg, brqmin, gcg and jd share: the start, the residuals, locking, and when to end.
// The leading columns X of the space are Ritz vectors whenever `review` is called.
#pragma once

#include "basis/residuals.hpp"
#include "methods/search.hpp"

namespace ritzpack {

// The last wanted pair converges at its gap to the first value beyond these.
inline Index guard_vectors(Index block) { return 2 + block / 8; }

// Watches the leading pair. Its residual need not fall at every step, nor its value by much.
class StallWatch {
public:
    void record(double key, double error) {
        ++steps_;
        if (error >= kLeastGain * error_ && key >= key_ - error_) return;
        key_ = key;
        error_ = error;
        restart(false);
    }
    void restart(bool new_pair) {
        if (new_pair) error_ = kInfinity;
        last_ = steps_;
        stalls_ = 0;
    }

    // True after each doubling of the wait.
    bool has_stalled_again() { return steps_ - last_ > kFirstStall << stalls_ && ++stalls_ > 0; }
    int stalls() const { return stalls_; }
    bool is_hopeless() const { return steps_ - last_ > kStallsToGiveUp * kFirstStall + 2 * last_; }

private:
    static constexpr Index kFirstStall =
        12;  // steps; a block method may rest this long in a cluster
    static constexpr Index kStallsToGiveUp = 16;  // beside twice the steps that did make progress
    static constexpr double kLeastGain = 0.9;     // a residual that falls less has not moved

    double key_ = kInfinity;
    double error_ = kInfinity;
    Index steps_ = 0;
    Index last_ = 0;
    int stalls_ = 0;
};

template <Scalar T>
class Iteration {
public:
    // The space may hold `capacity` vectors.
    Iteration(const Problem<T> &problem, Basis<T> &basis, Goal goal, Index capacity);

    SearchSpace<T> space;

    // How many Ritz vectors a block method keeps: a block, or what is still wanted, and guards.
    Index width() const;

    // Fills the space with the seeds and with random vectors, up to this size.
    Task<> begin(Index size);

    // Computes the residuals of the first `watched` Ritz vectors, and locks those that lead and
    // have converged. Returns how the search ends, if it does.
    Task<std::optional<Search>> review(Index watched);

    // Up to a block of the watched columns that have not converged, with their residuals, their
    // Ritz values, and how far off those may be.
    List<Index> active;
    Vectors<T> residuals;
    List<double> values;
    List<double> errors;

    // Adds the `count` fresh directions, or random ones if they bring nothing.
    Task<> expand(Index count);

    // 1 if the lowest values are wanted, and -1 if the highest.
    double side() const {
        return (goal_.wanted.key(space.value(0) + errors[0]) >
                goal_.wanted.key(space.value(0) - errors[0]))
                   ? 1
                   : -1;
    }

    // A value beyond the wanted end of the spectrum, as far as that is known.
    double beyond_the_end() const;

private:
    Task<std::optional<Ending>> lock_converged();
    Task<Index> lock(Index count, Effort effort);
    Task<bool> refresh_if_drifted();
    void choose_active();
    bool has_stalled();
    Task<> finish_step();
    Task<> break_stall();
    bool is_over_budget() const;
    bool has_settled() const;
    bool inside(Index j) const;
    bool has_converged(Index j, double error) const;
    Search end(Ending ending);

    const Problem<T> &problem_;
    Basis<T> &basis_;
    Goal goal_;
    Progress before_;
    Edge edge_;
    Residuals<T> measured_;
    double safety_ = 0.5;  // of the tolerance: a locked pair's error passes to the later ones
    StallWatch stalls_;
    Index watched_ = 0;
    List<double> edges_;  // the last wanted Ritz value in each step, if there is a budget
    bool was_refused_ =
        false;  // a pair that had converged by its updated residual failed the true test
};

// One search by each method, in the spare columns of the basis, whose locked pairs it adds to.
template <Scalar T>
Task<Search> lobpcg(const Problem<T> &problem, Basis<T> &basis, Goal goal);
template <Scalar T>
Task<Search> brqmin(const Problem<T> &problem, Basis<T> &basis, Goal goal);
template <Scalar T>
Task<Search> gcg(const Problem<T> &problem, Basis<T> &basis, Goal goal);
template <Scalar T>
Task<Search> jacobi_davidson(const Problem<T> &problem, Basis<T> &basis, Goal goal);

}  // namespace ritzpack
