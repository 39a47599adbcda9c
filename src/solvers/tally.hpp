// The inertia counts of a sweep through the spectrum from left to right, and where to take the
// next. All before the first count is finished. The locked pairs are in ascending order.
#pragma once

#include <map>

#include "solvers/counts.hpp"
#include "solvers/search.hpp"

namespace ritzpack {

class Tally {
public:
    Tally(const Outcome &found, double scale, double epsilon)
        : found_(found), scale_(scale), epsilon_(epsilon) {}

    void record(double point, Index count) { counts_[point] = count; }
    bool has(double point) const { return counts_.contains(point); }
    void forget(double point) { counts_.erase(point); }
    void forget_beyond(double point) { counts_.erase(counts_.upper_bound(point), counts_.end()); }
    double first() const { return counts_.begin()->first; }
    double last() const { return counts_.rbegin()->first; }
    Index total() const { return counts_.rbegin()->second - counts_.begin()->second; }

    // The eigenvalues between the first count and this one that are not locked
    Index missing(double point) const;

    // The last count before which nothing is missing, and what is missing from there to the next.
    double frontier() const;
    Quota first_gap() const;

    // A count that is so near a locked value that it may have put it on the wrong side
    std::optional<double> doubtful() const;
    bool has_surplus() const;
    bool doubt_more() { return (margin_ *= 3) < kLargestMargin; }

    // A point with about `ahead` missing values before it, and before `limit`. Each further try
    // trusts the spectrum less to be even.
    double place(double ahead, double limit, int tries) const;
    double split(Range gap) const;
    bool is_wide(Range gap) const;

    // How many locked pairs can be finished. They lie well before the frontier, with at least
    // `spared` between, and end at a gap. `finish` moves the first count behind them.
    Index finishable(Index spared, double tol) const;
    void finish(Index count);

    Index locked_below(double point) const;

private:
    double value(Index i) const { return found_.pairs[i].value.real(); }

    const Outcome &found_;
    std::map<double, Index> counts_;
    double scale_;
    double epsilon_;
    double margin_ = 1;  // times a pair's error; it grows where the host cannot resolve that
};

}  // namespace ritzpack
