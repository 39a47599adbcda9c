#include "drivers/slice_plan.hpp"

#include "drivers/bisection.hpp"

namespace ritzpack {
namespace {

constexpr Index kFewestForSpacing = 8;  // locked values that show how far apart the next ones lie
constexpr double kFarAhead = 4;         // slices: an even share of so many is a poor guess
constexpr double kLeastShare = 0.01;    // of a gap, between a shift and the gap's ends
constexpr double kLeastStep = 1e-4;     // of a shift, in case all the known values are copies

}  // namespace

Deficit SlicePlan::first_gap() const {
    const List<Deficit> gaps = counts.open_gaps();
    return gaps.empty() ? Deficit{{counts.last(), kInfinity}, 0} : gaps[0];
}

bool SlicePlan::is_wide(Range gap) const {
    const Reach reach(gap, scale_);
    return reach.is_wide() && std::abs(reach.far) > kWideRatio * scale_;
}

double SlicePlan::split(Range gap) const {
    return is_wide(gap) ? Reach(gap, scale_).split_by_ratio(kOffCentre)
                        : gap.low + kOffCentre * (gap.high - gap.low);
}

double SlicePlan::place(double ahead, double limit, int tries) const {
    double below = counts.frontier();
    std::optional<double> above;
    while ((above = counts.next_above(below)) && double(counts.missing(*above)) <= ahead)
        below = *above;
    const Range gap{below, above.value_or(limit)};
    const Index behind = counts.missing(below);
    ahead -= double(behind);

    // Searches reach beyond their shift, so the missing values mostly begin behind the locked ones.
    const Index known = counts.locked_below(gap.high);
    const double start = behind == 0 && known > 0 ? std::max(below, value(known - 1)) : below;
    double point = kNaN;
    if (above && tries % 2 == 0 && !is_wide(gap)) {  // as if the gap's values were evenly spread
        const double share = ahead / double(counts.missing(gap.high) - behind);
        point = start + (gap.high - start) *
                            std::clamp(2 * kOffCentre * share, kLeastShare, 1 - kLeastShare);
    }
    const bool far_ahead =
        !above || (tries == 0 && double(counts.missing(gap.high)) > kFarAhead * ahead);
    if (known >= kFewestForSpacing && far_ahead) {  // as if they went on like the last known ones
        const Index first = known / 4;
        const double spacing = (value(known - 1) - value(first)) / double(known - 1 - first);
        const double step = std::max(ahead * spacing, kLeastStep * std::abs(start));
        point = start + 2 * kOffCentre * std::ldexp(step, tries * (tries + 1) / 2);
    }
    return gap.low < point && point < gap.high ? point : split(gap);
}

Index SlicePlan::finishable(Index spared, double tol) const {
    constexpr double kClearGap = 100;  // uncertainties; a count in such a gap is never in doubt
    const double frontier = counts.frontier();
    const Index least = counts.locked_below(counts.first());
    Index last = counts.locked_below(frontier) - spared;
    // Vectors that never meet in a search are orthogonal only as far as their errors are below
    // their gap. That is to be the root of the tolerance, or six digits.
    const double separation = std::min(1e6, 1 / std::sqrt(tol));
    while (last > least &&
           frontier - value(last - 1) < separation * (counts.resolution.tolerance(value(last - 1)) +
                                                      locked_[last - 1].error))
        --last;

    Index best = 0;
    double widest = 0;
    for (Index count = last; count > least && (best == 0 || count > last - spared); --count) {
        const double gap = value(count) - value(count - 1);
        if (gap <= std::max(widest, kClearGap * counts.margin *
                                        (uncertainty(count) + uncertainty(count - 1))))
            continue;
        widest = gap;
        best = count;
    }
    return best;
}

void SlicePlan::finish(Index count) {
    const double point = (value(count - 1) + value(count)) / 2;
    const Index below = counts.at(counts.first()) + count - counts.locked_below(counts.first());
    counts.forget_between(-kInfinity, point);
    counts.record(point, below);
}

}  // namespace ritzpack
