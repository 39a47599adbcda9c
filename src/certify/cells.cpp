#include "certify/cells.hpp"

namespace ritzpack {
namespace {

constexpr double kOverlap = 0.01;  // of a cell's shorter side

// Values that lie at one end are cut off with a small part. The rest is far from them for its size,
// and so is soon cleared. Other cuts keep off the middle, where values often are.
double cut_of(Range range, const List<double> &values) {
    constexpr double kEnd = 1.0 / 16, kSmallPart = 0.1237, kNearlyHalf = 0.4871;
    const double length = range.high - range.low;
    double share = kNearlyHalf;
    if (!values.empty() && std::ranges::max(values) < range.low + kEnd * length) share = kSmallPart;
    if (!values.empty() && std::ranges::min(values) > range.high - kEnd * length)
        share = 1 - kSmallPart;
    return range.low + share * length;
}

}  // namespace

Region Cells::folded(Region region) const {
    if (mirrored_ && region.y.centre() < 0) region = region.conjugated();
    if (is_on_axis_ && region.y.low > -region.y.high)
        return {region.x, {-region.y.high, region.y.high}};
    return region;
}

// A real pole keeps the arithmetic real, which repays its distance from the middle.
bool Cells::is_astride(const Region &cell) const {
    constexpr double kLeastShare = 0.3;
    return mirrored_ && cell.y.low <= -kLeastShare * cell.y.high;
}

bool Cells::is_too_large(const Region &cell) const {
    constexpr double kMostGrowth = 1.6;
    return std::ranges::any_of(slow_, [&](const Region &other) {
        return cell.size() > kMostGrowth * other.size() &&
               cell.within(other.widened(kOverlap * other.size())).has_area();
    });
}

std::optional<Region> Cells::next(const Region &region) {
    constexpr double kMostRange = 12;  // of the distances from the values within one cell
    while (!open_.empty()) {
        const Region cell = region.within(open_.back());
        open_.pop_back();
        if (!cell.has_area()) continue;
        const bool is_vast = cell.size() > kMostRange * (usual_ + std::max(cell.distance(0), 0.0));
        if (is_on_axis_ || (!is_vast && !is_too_large(cell))) return cell;
        split(cell, List<Complex>(is_vast ? 1 : 0));  // seen from afar, the values lie at 0
    }
    return {};
}

Region Cells::reach(const Region &cell, const Region &region) const {
    return region.within(cell.widened(2 * kOverlap * std::min(cell.x.radius(), cell.y.radius())));
}

bool Cells::are_clear_of(Complex value, double margin) const {
    return std::ranges::all_of(open_, [&](const Region &cell) {
        return Wanted{Which::kWithin, 0, mirrored_, reach(cell, {})}.key(value) > margin;
    });
}

Complex Cells::pole(const Region &reach, const List<Complex> &locked) const {
    constexpr double kAside = 0.0731, kClear = 0.02;  // of the shorter half side
    const double unit = std::min(reach.x.radius(), reach.y.radius());
    const Complex middle = is_astride(reach) ? reach.x.centre() : reach.middle();
    Complex best = middle;
    double widest = -1;
    for (const double steps : {0.3, -1.0, 2.0, -3.0}) {
        const Complex point = middle + steps * kAside * (is_on_axis_ ? reach.x.radius() : unit);
        double gap = kClear * unit;
        for (Complex value : locked) gap = std::min(gap, std::abs(value - point));
        if (gap > widest) widest = gap, best = point;
    }
    return best;
}

void Cells::split(const Region &cell, const List<Complex> &estimates) {
    constexpr double kNear = 0.2;  // of the cell's size
    const bool astride = is_astride(cell);
    const Range height{astride ? 0 : cell.y.low, cell.y.high};
    const bool upright = is_on_axis_ || cell.x.radius() >= cell.y.radius();
    List<double> places, others;
    for (Complex value : estimates) {
        if (mirrored_) value.imag(std::abs(value.imag()));
        if (cell.distance(value) > kNear * cell.size()) continue;
        places.push_back(upright ? value.real() : value.imag());
        others.push_back(upright ? value.imag() : value.real());
    }
    // Along a line of values, a small part would only make many small cells.
    if (!others.empty() && std::ranges::max(others) - std::ranges::min(others) > cell.size() / 4)
        places.clear();
    const double cut = cut_of(upright ? cell.x : height, places);
    Region lower{cell.x, cell.y}, upper = lower;
    (upright ? lower.x : lower.y).high = (upright ? upper.x : upper.y).low = cut;
    if (mirrored_ && !upright) lower.y.low = std::max(lower.y.low, -cut);
    open_.push_back(upper);
    if (!mirrored_ || upright || cut > 0) open_.push_back(lower);
}

}  // namespace ritzpack
