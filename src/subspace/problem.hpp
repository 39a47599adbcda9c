// All that the parts of one solve share.
#pragma once

#include "machine/failure.hpp"
#include "machine/host.hpp"
#include "subspace/eigenpairs.hpp"

namespace ritzpack {

// Columns that a pass over many vectors takes at a time: wide enough for a fast product or solve.
constexpr Index kChunk = 8;

// The matrix of an inner product.
enum class Metric { kIdentity, kA, kB, kBalanced };

// The size of a matrix's rows: a mean that its weakest rows rule, and one that its strongest do.
// Penalty rows leave the first alone.
struct RowSizes {
    double soft = 0;
    double hard = 0;
};

template <Scalar T>
struct Problem {
    Host<T> host;
    Settings settings;
    Eigenpairs<T> found;
    Matrix<T> start;          // the host's start vectors, until a solver takes them
    Matrix<T> constraints;    // orthonormal in the metric, once the solve has begun
    Matrix<T> m_constraints;  // the metric times them
    List<RealOf<T>> weights;  // the diagonal of Metric::kBalanced
    RowSizes a;
    RowSizes b;
    bool b_is_definite = false;       // seen to be, whatever the host offers
    double noise_below = -kInfinity;  // values down there come from the rounding of A and B alone
    // The locked pairs are what a search for the wanted ones gave. If they are just any pairs, they
    // are checked even with "completeness" off.
    bool vouched = true;
    Index guards = 0;  // spare columns that hold rough vectors of the first unwanted values
    Index seeds = 0;   // spare columns that hold good guesses for the next search

    Problem(const Host<T> &jobs, Settings chosen) : host(jobs), settings(std::move(chosen)) {}

    // The problem whose eigenvectors are this one's left ones.
    Problem adjoint(Index nev) const {
        Problem other(host, settings);
        other.host.adjoint = true;
        other.host.gains = {};
        other.host.has_faint_rows = false;
        other.found.method = found.method;
        other.a = a;
        other.b = b;
        other.settings.nev = nev;
        if (settings.basis > 0) other.settings.basis += nev - settings.nev;
        other.settings.form = "right";
        other.settings.max_steps += host.steps();
        if (kIsComplex<T>) other.settings.wanted.target = std::conj(settings.wanted.target);
        if (kIsComplex<T> && settings.shift) other.settings.shift = std::conj(*settings.shift);
        return other;
    }

    // Hermitian eigenvectors are orthonormal in this one.
    Metric metric() const {
        if (settings.buckling) return Metric::kA;
        return settings.hermitian && host.offers(RITZ_APPLY_B) ? Metric::kB : Metric::kIdentity;
    }
    // Whether arnoldi and cayley are to use the inner product of B.
    bool weighs_by_b() const {
        const bool implied =
            settings.inner_product == "auto" && settings.transform == "modified-cayley";
        return (settings.inner_product == "b" || implied) && host.offers(RITZ_APPLY_B);
    }
    Task<> apply(Metric metric, View<T> x, View<T> y) {
        if (metric == Metric::kA) co_return co_await host.apply_a(x, y);
        if (metric != Metric::kBalanced) co_return co_await host.apply_b(x, y);
        for (Index j = 0; j < x.cols; ++j)
            for (Index i = 0; i < x.rows; ++i) y(i, j) = weights[i] * x(i, j);
    }

    bool can_invert() const { return host.offers(RITZ_SOLVE) && settings.transform != "none"; }

    // If not, the pencil may have infinite eigenvalues.
    bool b_is_regular() const {
        return !host.offers(RITZ_APPLY_B) || host.offers(RITZ_SOLVE_B) || b_is_definite;
    }

    // A size for eigenvalues, which errs on the low side.
    double scale() const { return a.soft > 0 && b.hard > 0 ? a.soft / b.hard : 1; }

    void set_resolution() { found.resolution = 100 * kEpsilon<T> * scale(); }

    // A size for eigenvalues that errs on the high side.
    double stiffness() const { return a.hard > 0 && b.hard > 0 ? a.hard / b.hard : 1; }

    // Rounding turns an infinite value into a huge one. Those beyond this size count as infinite.
    double horizon() const { return b_is_regular() ? kInfinity : far_value(); }
    bool is_finite(Complex value) const {
        return std::abs(value) < horizon() && value.real() > noise_below;
    }
    double far_value() const { return stiffness() / std::sqrt(kEpsilon<T>); }

    bool is_constrained() const { return constraints.cols > 0 || host.offers(RITZ_PROJECT); }
    bool needs_check() const { return settings.completeness || !vouched; }
    Index dimension() const { return host.order - constraints.cols; }
    bool out_of_steps() const { return host.steps() >= settings.max_steps; }
};

// A mass matrix that was printed and read may be this far from semidefinite, for its size.
constexpr double kPrintedDigits = 1e-4;

inline Failure indefinite_metric(const Settings &settings) {
    if (settings.buckling)
        return Failure(RITZ_BAD_PROBLEM, R"(A is not positive definite, which "buckling" needs; )",
                       "create the solver with RITZ_GENERAL");
    return Failure(RITZ_BAD_PROBLEM, "B is indefinite, so it is no mass matrix; ",
                   settings.hermitian
                       ? R"(for buckling set "problem" to "buckling", or else use RITZ_GENERAL)"
                       : R"(set "inner-product" to "standard")");
}

inline Failure singular_pencil() {
    return Failure(RITZ_BAD_PROBLEM, "the pencil is singular: A - shift B is singular at every ",
                   "shift; look for an unknown that has neither stiffness nor mass, or a pressure ",
                   "that is not pinned");
}

// Finds the problem's order, over all processes.
template <Scalar T>
Task<> count_rows(Problem<T> &problem);

// Measures the matrices, and chooses the units.
template <Scalar T>
Task<> survey(Problem<T> &problem);

// Gives the host, for its next requests, the locked values and these estimates of further ones.
template <Scalar T>
void publish_estimates(Problem<T> &problem, List<Complex> values, List<double> errors);

}  // namespace ritzpack
