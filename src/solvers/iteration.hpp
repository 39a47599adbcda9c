// What lobpcg, brqmin, gcg and jd share: the start, the residuals, locking, and when to end.
// The leading columns X of the space are Ritz vectors whenever `review` is called.
#pragma once

#include "solvers/search.hpp"
#include "subspace/residuals.hpp"

namespace ritzpack {

// The last wanted pair converges at its gap to the first value beyond these.
inline Index guard_vectors(Index block) { return 2 + block / 8; }

// Watches the leading pair. Its residual need not fall at every step, nor its value by much.
class Headway {
public:
    void record(double key, double error) {
        ++steps_;
        if (error >= 0.9 * error_ && key >= key_ - error_) return;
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
    bool is_hopeless() const { return steps_ - last_ > 16 * kFirstStall + 2 * last_; }

private:
    static constexpr Index kFirstStall = 12;  // steps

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
    Iteration(Problem<T> &problem, Goal goal, Index capacity);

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
    View<T> residuals;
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
    Task<Index> lock(Index count, Effort effort);
    Task<> break_stall();
    bool is_too_slow(const List<double> &norms) const;
    bool inside(Index j) const;
    bool is_settled(Index j, double error) const;
    bool has_converged(Index j, double error) const;
    Search end(Ending ending);

    Problem<T> &problem_;
    Goal goal_;
    Progress before_;
    Edge edge_;
    Residuals<T> measured_;
    double safety_ = 0.5;  // of the tolerance: a locked pair's error passes to the later ones
    Headway headway_;
};

// One search by each method, in the spare columns of the result, which it adds to.
template <Scalar T>
Task<Search> lobpcg(Problem<T> &problem, Goal goal);
template <Scalar T>
Task<Search> brqmin(Problem<T> &problem, Goal goal);
template <Scalar T>
Task<Search> gcg(Problem<T> &problem, Goal goal);
template <Scalar T>
Task<Search> jacobi_davidson(Problem<T> &problem, Goal goal);

}  // namespace ritzpack
