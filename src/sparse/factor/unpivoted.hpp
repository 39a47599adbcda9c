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
        if (found.singular || !found.is_accurate()) return {};
        return negative;
    }

    void solve(Block<const R> x, Block<R> y) { frontal_.solve(x, y, scales_); }

private:
    Multifrontal<R> frontal_;
    std::vector<double> scales_;
};

}  // namespace ritzpack::sparse
