// The fast way to factor a real symmetric system, which gives way to MUMPS where it needs pivoting.
#pragma once

#include <optional>

#include "sparse/factor/probe.hpp"
#include "sparse/factor/scaling.hpp"
#include "sparse/frontal/multifrontal.hpp"

namespace ritzpack::sparse {

template <class R>
class UnpivotedFactors {
public:
    UnpivotedFactors(const Pattern &pattern, const Ordering &ordering)
        : frontal_(pattern, ordering) {}

    // The number of negative eigenvalues, if the factors pass the probe.
    std::optional<Index> factor(System<R> system) {
        scales_ = equilibrate(system).rows;
        const Index negative = frontal_.factor(system.values);
        if (negative < 0) return {};
        const Probe found = probe<R>(
            system, [&](Block<R> x, bool) { frontal_.solve(x, x); }, 1);
        refines_ = found.backward_error > kNeedsNoRefinement;
        if (found.singular || !(found.is_accurate() || found.residual <= kFastRefinement))
            return {};
        return negative;
    }

    bool needs_refinement() const { return refines_; }

    void solve(Block<const R> x, Block<R> y) { frontal_.solve(x, y, scales_); }

private:
    // Without pivoting, the error varies tenfold between one right side and another. Single
    // precision has no digit to spare.
    static constexpr double kNeedsNoRefinement = std::is_same_v<R, float> ? 2 : 10;

    // A solve with this residual is exact after one step of refinement. And as that converges, no
    // singular matrix lies between the factors and the system, so they have the same inertia.
    static constexpr double kFastRefinement = 1e-8;

    bool refines_ = false;
    Multifrontal<R> frontal_;
    std::vector<double> scales_;
};

}  // namespace ritzpack::sparse
