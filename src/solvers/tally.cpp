#include "solvers/tally.hpp"

namespace ritzpack {
namespace {

constexpr Index kFewestForSpacing = 8;

}  // namespace

Index Tally::locked_below(double point) const {
    const auto below = [&](const Pair &pair) { return pair.value.real() < point; };
    return std::count_if(found_.pairs.begin(), found_.pairs.end(), below);
}

Index Tally::missing(double point) const {
    return counts_.at(point) - counts_.begin()->second - locked_below(point) +
           locked_below(first());
}

double Tally::frontier() const {
    double reached = first();
    for (const auto &count : counts_) {
        if (missing(count.first) != 0) break;
        reached = count.first;
    }
    return reached;
}

Quota Tally::first_gap() const {
    const auto next = counts_.upper_bound(frontier());
    if (next == counts_.end()) return {{frontier(), kInfinity}, 0};
    return {{frontier(), next->first}, missing(next->first)};
}

std::optional<double> Tally::doubtful() const {
    for (const auto &count : counts_)
        if (is_beside(count.first, found_.pairs, margin_, scale_, epsilon_)) return count.first;
    return {};
}

bool Tally::has_surplus() const {
    Index before = 0;
    return std::any_of(counts_.begin(), counts_.end(), [&](const auto &count) {
        const Index now = missing(count.first);
        return now < std::exchange(before, now);
    });
}

bool Tally::is_wide(Range gap) const {
    const double far = std::max(-gap.low, gap.high);
    const double near = std::max({gap.low, -gap.high, 1e-5 * scale_});
    return far > 100 * near && far > 100 * scale_;
}

// A wide gap is split on a logarithmic scale.
double Tally::split(Range gap) const {
    if (!is_wide(gap)) return gap.low + kOffCentre * (gap.high - gap.low);
    const double far = gap.high > -gap.low ? gap.high : gap.low;
    const double near = std::max({gap.low, -gap.high, 1e-5 * scale_});
    return split_by_ratio(near, far, kOffCentre);
}

double Tally::place(double ahead, double limit, int tries) const {
    auto above = counts_.upper_bound(frontier());
    while (above != counts_.end() && double(missing(above->first)) <= ahead) ++above;
    const double below = std::prev(above)->first;
    const Range gap{below, above == counts_.end() ? limit : above->first};
    ahead -= double(missing(below));

    // Searches reach beyond their shift, so the missing values mostly begin behind the locked ones.
    const Index known = locked_below(gap.high);
    const double start =
        missing(below) == 0 && known > 0 ? std::max(below, value(known - 1)) : below;
    double point = kNaN;
    if (above != counts_.end() && tries % 2 == 0 && !is_wide(gap)) {
        const double share = ahead / double(missing(gap.high) - missing(below));
        point = start + (gap.high - start) * std::clamp(2 * kOffCentre * share, 0.01, 0.99);
    }
    const bool far_ahead = above == counts_.end() || double(missing(gap.high)) > 4 * ahead;
    if (known >= kFewestForSpacing && (above == counts_.end() || (tries == 0 && far_ahead))) {
        const Index first = known / 4;
        const double spacing = (value(known - 1) - value(first)) / double(known - 1 - first);
        const double step = std::max(ahead * spacing, 1e-4 * std::abs(start));
        point = start + 2 * kOffCentre * std::ldexp(step, tries * (tries + 1) / 2);
    }
    return gap.low < point && point < gap.high ? point : split(gap);
}

Index Tally::finishable(Index spared, double tol) const {
    const double edge = frontier();
    const Index least = locked_below(first());
    Index last = locked_below(edge) - spared;
    // Vectors that never meet in a search are orthogonal as far as their errors are below their
    // gap.
    const auto too_near = [&](const Pair &pair) {
        const double blur = tol * std::abs(pair.value) + found_.blur(pair);
        return edge - pair.value.real() < std::min(1e6, 1 / std::sqrt(tol)) * blur;
    };
    while (last > least && too_near(found_.pairs[last - 1])) --last;
    Index best = 0;
    double widest = 0;
    for (Index count = last; count > least && (best == 0 || count > last - spared); --count) {
        const double gap = value(count) - value(count - 1);
        const double blur = found_.blur(found_.pairs[count]) + found_.blur(found_.pairs[count - 1]);
        if (gap <= std::max(widest, 100 * margin_ * blur)) continue;
        widest = gap;
        best = count;
    }
    return best;
}

void Tally::finish(Index count) {
    const double point = (value(count - 1) + value(count)) / 2;
    const Index below = counts_.begin()->second + count - locked_below(first());
    counts_.erase(counts_.begin(), counts_.lower_bound(point));
    counts_[point] = below;
}

}  // namespace ritzpack
