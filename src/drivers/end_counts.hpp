// The inertia counts at the two ends of a sweep. Each is taken a little outside its end, so that a
// value on the end is inside whatever the rounding.
#pragma once

#include "certify/inertia_counts.hpp"
#include "transform/shift_invert.hpp"

namespace ritzpack {

template <Scalar T>
class EndCounts {
public:
    EndCounts(const Problem<T> &problem, InertiaCounts &counts)
        : inverse(problem), problem_(problem), counts_(counts), upper_(limit()) {}

    ShiftInvert<T> inverse;

    // Counts at the ends of the interval, or else below the spectrum. False if there is no inertia.
    Task<bool> count() {
        return problem_.settings.interval ? count_interval() : count_below_spectrum();
    }

    // Without an interval it has no count, until `close_behind` or `count_limit` gives it one.
    double upper() const { return upper_; }
    // No eigenvalue lies below the last count at an end.
    bool is_at_bottom() const { return at_bottom_; }

    // In place of a count at this end that lay too near to a value. `side` is -1 at the lower end.
    Task<> count_further_out(double point, double side) {
        constexpr double kGrowth = 4;  // faster than the margin of doubt grows
        reach_ *= kGrowth;
        co_await count_outside(point, side);
    }

    Task<> close_behind(Pair last) {
        if (counts_.frontier() > last.value.real())
            upper_ = counts_.frontier();
        else
            co_await count_outside(last.value.real() + 2 * last.error, 1);
        counts_.forget_between(upper_, kInfinity);
    }

    // The sweep has come near to where the finite eigenvalues end, and still has too few.
    bool has_reached_limit() const {
        return !counts_.has(upper_) && counts_.last() > upper_ / kRetreat;
    }
    Task<> count_limit() { co_await count_outside(upper_, 1); }

private:
    static constexpr double kRetreat =
        100;  // from the limit, if rounding makes the matrix singular there

    double limit() const {
        const bool regular = problem_.pencil.b_is_regular() && !problem_.settings.buckling;
        return problem_.resolution().far_value() / (regular ? kEpsilon<T> : 1);
    }

    Task<bool> count_outside(double end, double side) {
        constexpr int kTries = 8;
        constexpr double kGrowth = 20;  // of the margin, after a singular matrix
        const Settings &settings = problem_.settings;
        end = std::clamp(end, -limit(), limit());
        // A mere count cannot drop the values just outside, so it must stay as near as it can.
        const Resolution &resolution = counts_.resolution;
        double margin = reach_ * (settings.count_only
                                      ? resolution.least_distance(end)
                                      : resolution.clearance(end) + 2 * resolution.tolerance(end));
        for (int tries = 0; tries < kTries; ++tries, margin *= kGrowth) {
            const Report report = co_await inverse.factor(end + side * margin);
            if (report.singular && std::abs(end) == limit()) end /= kRetreat, margin = 0;
            if (report.singular) continue;
            if (report.negative >= 0)
                counts_.record(inverse.shift().real(), inverse.count_below(report));
            if (side > 0) upper_ = inverse.shift().real();
            at_bottom_ = report.negative == 0 && !settings.buckling;
            co_return report.negative >= 0;
        }
        throw singular_pencil();
    }

    // A lower end far below 0 is usually below the spectrum too, and a shift near 0 serves a
    // search.
    Task<bool> count_interval() {
        const Range ends = problem_.settings.interval.value_or(Range());
        if (!co_await count_outside(ends.high, 1)) co_return false;
        if (!at_bottom_ && ends.low < inverse.origin() && ends.high > 0 &&
            !problem_.settings.buckling)
            co_await count_outside(inverse.origin(), -1);
        if (!at_bottom_) co_await count_outside(ends.low, -1);
        const double rigid = -counts_.resolution.rigid_margin(ends);
        if (at_bottom_ || rigid == 0 || rigid >= counts_.first() || problem_.settings.count_only ||
            problem_.settings.buckling)
            co_return true;
        counts_.forget(counts_.first());
        co_await count_outside(rigid, -1);
        co_return true;
    }

    Task<bool> count_below_spectrum() {
        constexpr double kFirstShare = 1.0 / 16,
                         kGrowth = 8;  // only the order of magnitude matters
        if (!co_await count_outside(inverse.origin(), -1)) co_return false;
        for (double step = kFirstShare * problem_.pencil.scale(); !at_bottom_; step *= kGrowth) {
            if (step > limit()) co_return false;
            co_await count_outside(-step, -1);
        }
        co_return true;
    }

    const Problem<T> &problem_;
    InertiaCounts &counts_;
    double upper_;
    double reach_ = 1;  // times the usual margin outside an end
    bool at_bottom_ = false;
};

}  // namespace ritzpack
