// What is asked: a pencil, and settings in that pencil's units. A part of a solve that asks for
// something else, such as one batch or the left vectors, poses a problem of its own.
#pragma once

#include "machine/failure.hpp"
#include "problem/pair.hpp"
#include "problem/pencil.hpp"
#include "problem/resolution.hpp"
#include "problem/settings.hpp"

namespace ritzpack {

template <Scalar T>
struct Problem {
    Problem(Pencil<T> &matrices, const Settings &asked)
        : settings(asked), pencil(matrices), host(matrices.host) {}

    const Settings settings;
    Pencil<T> &pencil;
    Host &host;

    // Hermitian eigenvectors are orthonormal in this one.
    Metric metric() const {
        if (settings.buckling) return Metric::kA;
        return settings.hermitian && pencil.has_b() ? Metric::kB : Metric::kIdentity;
    }

    // Whether arnoldi and cayley are to use the inner product of B.
    bool weighs_by_b() const {
        const bool implied = settings.inner_product == InnerProduct::kAuto &&
                             settings.transform == Transformation::kModifiedCayley;
        return (settings.inner_product == InnerProduct::kB || implied) && pencil.has_b();
    }

    bool can_invert() const {
        return host.offers(RITZ_SOLVE) && settings.transform != Transformation::kNone;
    }
    bool can_shift() const { return can_invert() && host.offers(RITZ_FACTOR); }
    bool out_of_steps() const { return host.steps() >= settings.max_steps || host.is_winding_up(); }

    // Columns for a pass over the result to take at a time. Few pairs must not need more memory.
    Index chunk() const {
        if (settings.is_short_of_memory() && !can_invert()) return 1;
        return std::max<Index>(kChunk / pencil.blocks, 2);
    }

    Resolution resolution() const {
        const Accuracy accuracy{settings.only_absolute ? 0 : settings.tol, settings.absolute_tol,
                                settings.noise};
        return {kEpsilon<T>, accuracy, pencil.scale(), pencil.stiffness(), pencil.b_is_regular()};
    }

    // It is finite, and not made by the rounding of A and B alone.
    bool is_genuine(Complex value) const {
        return !resolution().is_infinite(value) && value.real() > pencil.noise_below;
    }

    // Turns Hermitian eigenvectors into the host's, which are orthonormal in its own metric.
    void to_host(Vectors<T> x) const noexcept {
        pencil.to_host(std::sqrt(settings.buckling ? pencil.units.a : pencil.units.b), x);
    }
};

// Keeps a shift off the round numbers that eigenvalues often are.
constexpr double kOffShift = 0.9371;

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

inline const char *name_of_b(const Settings &settings) {
    return settings.degree > 0 ? "the leading coefficient" : "B";
}

inline Failure unsolvable_mass(const char *name = "B") {
    return Failure(RITZ_BAD_PROBLEM, name, " is singular, or too ill-conditioned to solve with by ",
                   "its products; offer RITZ_SOLVE_B, or RITZ_FACTOR and RITZ_SOLVE");
}

inline Failure singular_pencil(const Settings &settings = {}) {
    return Failure(RITZ_BAD_PROBLEM,
                   settings.degree > 0 ? "the polynomial is singular: P(shift)"
                                       : "the pencil is singular: A - shift B",
                   " is singular at every shift; look for an unknown that has neither stiffness ",
                   "nor mass, a pressure that is not pinned, or a redundant constraint");
}

}  // namespace ritzpack
