// The keeper of inertia counts. Each is the number of eigenvalues below a point, up to a constant
// that all share. The points cut the real line into gaps, and a gap's deficit is the number of its
// eigenvalues that are not locked.
#pragma once

#include <map>

#include "methods/search.hpp"

namespace ritzpack {

class InertiaCounts {
public:
    InertiaCounts(const List<Pair> &locked, const Resolution &finest)
        : resolution(finest), locked_(locked) {}

    const Resolution resolution;

    void record(double point, Index count) { counts_[point] = count; }
    bool has(double point) const { return counts_.contains(point); }
    Index at(double point) const { return counts_.at(point); }
    void forget(double point) { counts_.erase(point); }
    void forget_between(double low, double high);  // but not those at the two

    Index size() const { return length(counts_); }
    double first() const { return counts_.begin()->first; }
    double last() const { return counts_.rbegin()->first; }
    std::optional<double> next_above(double point) const;
    std::optional<double> next_below(double point) const;

    Index locked_below(double point) const;
    // The eigenvalues from the first count up to this one that are not locked.
    Index missing(double point) const;

    // The gaps whose deficit is not zero, from left to right.
    List<Deficit> open_gaps() const;
    // The last count before which nothing is missing.
    double frontier() const;
    // How far inside the edge a missing value still counts as a copy of the one on it. The margin
    // may
    // widen that, but never beyond the tolerance.
    double inner_margin(Edge edge) const;
    // The most wanted gap with a deficit, if it reaches the wanted side of the edge.
    std::optional<Deficit> first_gap_within(const Wanted &wanted, Edge edge) const;
    // Whether values are missing that cannot be told from the one on the edge.
    bool cuts_cluster(const Wanted &wanted, Edge edge) const;

    // A gap holds more locked values than the counts allow, so one of them is wrong.
    bool has_surplus() const;
    // A count that lies within `margin` uncertainties of a locked value, which it may have put on
    // the wrong side.
    std::optional<double> doubtful(double margin) const;

    // The margin that the host's counts have been seen to need. A host that needs more than the
    // largest cannot count.
    double margin = 1;
    double widen_margin() { return margin *= 3; }  // gently, as a wide margin spoils narrow gaps
    bool can_count() const { return margin <= kLargestMargin; }

private:
    static constexpr double kLargestMargin = 1e6;

    const List<Pair> &locked_;
    std::map<double, Index> counts_;
};

}  // namespace ritzpack
