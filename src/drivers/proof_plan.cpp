#include "drivers/proof_plan.hpp"

#include "drivers/bisection.hpp"

namespace ritzpack {
namespace {

constexpr double kNarrow = 1e-4;      // of a gap's position: it may hold one multiple value
constexpr int kMostUnproductive = 8;  // searches in a row
constexpr Index kSpareMoves = 300;    // bisection reaches any gap in fewer
constexpr Index kMovesPerPair = 10;
constexpr double kFarOut = 1e3;  // times the scale: a singular shift there meets a singular B
constexpr double kOffSingularShift = 10;  // widens the margin: the shift has met a value itself
constexpr double kDrift = 0.01;  // of a gap, as the margin grows: never the same point twice

}  // namespace

// For buckling, the counts start from 0 at the shift 0, and fall to the left of it.
ProofPlan::ProofPlan(const Settings &settings, const List<Pair> &locked, Index dimension,
                     const Resolution &resolution, double horizon)
    : settings_(settings),
      locked_(locked),
      counts_(locked, resolution),
      scale_(resolution.scale()),
      horizon_(horizon),
      lowest_(-horizon) {
    counts_.record(-kInfinity, settings.buckling ? -dimension : 0);
    counts_.record(kInfinity, dimension);
    if (settings.buckling) counts_.record(0, 0);
}

// Declares that nothing finite lies beyond the outermost count.
void ProofPlan::close(double end) {
    const std::optional<double> outermost =
        end < 0 ? counts_.next_above(end) : counts_.next_below(end);
    if (outermost && std::isfinite(*outermost)) counts_.record(end, counts_.at(*outermost));
}

// Far out, a mass matrix that is semidefinite only to its printed digits makes the counts turn
// round. Its tiny negative masses have no modes, so the spectrum ends there. Anywhere else, counts
// that fall have been taken within a cluster that the host cannot resolve, and neither of the two
// is kept.
void ProofPlan::record(double shift, Index count) {
    const double above = counts_.next_above(shift).value_or(kInfinity);
    const double below = counts_.next_below(above).value_or(-kInfinity);
    const bool too_high = count > counts_.at(above), too_low = count < counts_.at(below);
    const bool far_out = horizon_ < kInfinity && std::abs(shift) > scale_;
    if (far_out && too_high && below == -kInfinity) return close(below);
    if (far_out && too_low && above == kInfinity) return close(above);
    if (too_high || too_low) {
        if (const double other = too_high ? above : below; std::isfinite(other))
            counts_.forget(other);
        counts_.widen_margin();
        return;
    }
    counts_.record(shift, count);
    if (shift <= lowest_ || shift >= horizon_) close(shift * kInfinity);
}

void ProofPlan::ignore_below(double limit) {
    if (limit <= lowest_) return;
    lowest_ = limit;
    counts_.forget_between(-kInfinity, limit);
    unproductive_ = 0;
}

void ProofPlan::record_singular(const Move &move) {
    const bool far_out = horizon_ < kInfinity && std::abs(move.shift) > kFarOut * scale_;
    const double end = move.shift < 0 ? move.gap.range.low : move.gap.range.high;
    if (far_out && std::isinf(end)) return close(end);
    counts_.margin *= kOffSingularShift;
}

bool ProofPlan::forget_doubtful(double margin) {
    const Index before = counts_.size();
    while (const std::optional<double> point = counts_.doubtful(margin)) counts_.forget(*point);
    return counts_.size() < before;
}

// Steps grow fast, since only the order of magnitude of the spectrum's end is sought.
Move ProofPlan::extend(Deficit gap) {
    constexpr double kGrowth = 8, kLongestStride = 1e4, kFirstShare = 1.0 / 16;
    const Range range = gap.range;
    const bool down = range.low == -kInfinity &&
                      (range.high < kInfinity || settings_.wanted.which == Which::kLeft);
    const double from = down ? range.high : range.low;
    const double start = std::isfinite(from) ? from : 0;
    double &stride = stride_[down];
    const double step = stride * std::max(std::abs(start), kFirstShare * scale_) / kOffCentre / 2;
    stride = std::min(kGrowth * stride, kLongestStride);
    const double shift = std::clamp(down ? start - step : start + step, lowest_, horizon_);
    return {std::isfinite(shift) ? Move::kCount : Move::kGiveUp, shift, gap};
}

// The missing values are the nearest ones to the middle of their gap. If they are few, a search
// from there gets them. If not, the count there halves the gap.
Move ProofPlan::divide(Deficit gap) const {
    constexpr double kTooWideToSearch = kWideRatio * kWideRatio;
    const Range range = gap.range;
    const Reach reach(range, scale_);
    const bool few = gap.missing <= 2 * settings_.nev + kChunk;
    const double fraction = kOffCentre - kDrift * std::log(counts_.margin);
    const bool vast = std::abs(reach.far) > kTooWideToSearch * std::max(reach.near, scale_);
    if (reach.is_wide() && (!few || unproductive_ > 0 || vast))
        return {Move::kCount, reach.split_by_ratio(fraction), gap};
    const double width = range.high - range.low;
    return {few || width <= kNarrow * reach.near ? Move::kSearch : Move::kCount,
            range.low + fraction * width, gap};
}

// One count a little beyond the edge nearly always settles it. If there are further values there,
// they either lie beyond the edge, or are copies of the value on it.
std::optional<double> ProofPlan::beside_edge(Range gap, Edge edge) const {
    constexpr double kShareOfSpacing = 1e-4;  // the next value is seldom nearer
    constexpr double kSamePoint = 1.0 / 200;  // of the uncertainty
    if (edge.key == kInfinity) return {};
    const Wanted &wanted = settings_.wanted;
    const double margin = counts_.margin * edge.uncertainty;
    const double inner = counts_.inner_margin(edge);
    double lowest = edge.key;
    for (const Pair &pair : locked_) lowest = std::min(lowest, wanted.key(pair.value));
    const double spacing = (edge.key - lowest) / double(settings_.nev);
    for (double beyond : {margin + kShareOfSpacing * spacing, margin, -inner})
        for (double point : wanted.boundary(edge.key + beyond))
            if (gap.low + kSamePoint * inner < point && point < gap.high - kSamePoint * inner)
                return point;
    return {};
}

Move ProofPlan::next_move(Edge edge) {
    while (counts_.can_count() && counts_.has_surplus()) forget_doubtful(counts_.widen_margin());
    if (!counts_.can_count() || unproductive_ > kMostUnproductive ||
        ++moves_ > kSpareMoves + kMovesPerPair * settings_.nev)
        return {Move::kGiveUp};

    const std::optional<Deficit> gap = counts_.first_gap_within(settings_.wanted, edge);
    if (!gap) return {Move::kFinish};
    if (const std::optional<double> point = beside_edge(gap->range, edge))
        return {Move::kCount, *point, *gap};
    if (forget_doubtful(1)) {
        counts_.margin *= 2;
        return next_move(edge);
    }
    return std::isfinite(gap->range.radius()) ? divide(*gap) : extend(*gap);
}

}  // namespace ritzpack
