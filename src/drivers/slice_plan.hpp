// Where the shifts of a sweep through the spectrum go, from left to right. All before the first
// count is finished. The locked pairs are in ascending order.
#pragma once

#include "certify/inertia_counts.hpp"

namespace ritzpack {

class SlicePlan {
public:
    SlicePlan(const List<Pair> &locked, const Resolution &resolution)
        : counts(locked, resolution), locked_(locked), scale_(resolution.scale()) {}

    InertiaCounts counts;

    // What is missing from the frontier to the next count.
    Deficit first_gap() const;

    // A point with about `ahead` missing values before it, and before `limit`. Each further try
    // trusts the spectrum less to be even.
    double place(double ahead, double limit, int tries) const;
    double split(Range gap) const;
    bool is_wide(Range gap) const;

    // How many locked pairs can be finished. They lie well before the frontier, with at least
    // `spared` between, and end at a gap. `finish` moves the first count behind them.
    Index finishable(Index spared, double tol) const;
    void finish(Index count);

private:
    double value(Index i) const { return locked_[i].value.real(); }
    double uncertainty(Index i) const { return counts.resolution.uncertainty(locked_[i]); }

    const List<Pair> &locked_;
    double scale_;
};

}  // namespace ritzpack
