#include "solvers/census.hpp"

#include "solvers/counts.hpp"

namespace ritzpack {
namespace {

constexpr double kNarrow = 1e-4;  // of a gap's position: it may hold one multiple value
constexpr int kMostFruitless = 8;
constexpr Index kSpareMoves = 300;  // bisection reaches any gap in fewer

}  // namespace

Census::Census(const Settings &settings, Index least, Index most, double scale, double horizon,
               double epsilon)
    : settings_(settings), scale_(scale), horizon_(horizon), lowest_(-horizon), epsilon_(epsilon) {
    counts_[-kInfinity] = least;
    counts_[kInfinity] = most;
}

// Declares that nothing finite lies beyond the outermost count.
void Census::close(double end) {
    if (counts_.size() == 2) return;
    counts_[end] = (end < 0 ? std::next(counts_.begin()) : std::prev(counts_.end(), 2))->second;
}

// Far out, a mass matrix that is semidefinite only to its printed digits makes the counts turn
// round. Its tiny negative masses have no modes, so the spectrum ends there.
void Census::record(double shift, Index count) {
    const auto above = counts_.upper_bound(shift);
    const auto below = std::prev(above);
    if (below->first == -kInfinity && count > above->second) return close(-kInfinity);
    if (above->first == kInfinity && count < below->second) return close(kInfinity);
    counts_[shift] = count;
    if (shift <= lowest_ || shift >= horizon_) close(shift * kInfinity);
}

void Census::ignore_below(double limit) {
    if (limit <= lowest_) return;
    lowest_ = limit;
    counts_.erase(std::next(counts_.begin()), counts_.lower_bound(limit));
    fruitless_ = 0;
}

void Census::record_singular(const Move &move) {
    const bool far_out = horizon_ < kInfinity && std::abs(move.shift) > 1e3 * scale_;
    if (far_out && move.low == -kInfinity && move.shift < 0) return close(move.low);
    if (far_out && move.high == kInfinity && move.shift > 0) return close(move.high);
    margin_ *= 10;
}

List<Move> Census::open_gaps(const List<Pair> &locked) const {
    List<Move> gaps;
    for (auto low = counts_.begin(), high = std::next(low); high != counts_.end(); low = high++) {
        const auto within = [&](const Pair &pair) {
            return low->first <= pair.value.real() && pair.value.real() < high->first;
        };
        const Index missing =
            high->second - low->second - std::count_if(locked.begin(), locked.end(), within);
        if (missing != 0) gaps.push_back({Move::kCount, 0, low->first, high->first, missing});
    }
    return gaps;
}

bool Census::forget_doubtful(const List<Pair> &locked, double margin) {
    const auto doubtful = [&](const auto &count) {
        return is_beside(count.first, locked, margin, scale_, epsilon_);
    };
    return std::erase_if(counts_, doubtful) > 0;
}

Move Census::extend(Move gap) {
    const bool down =
        gap.low == -kInfinity && (gap.high < kInfinity || settings_.wanted.which == Which::kLeft);
    const double from = down ? gap.high : gap.low;
    const double start = std::isfinite(from) ? from : 0;
    double &stride = stride_[down];
    const double step = stride * std::max(std::abs(start), scale_ / 16) / kOffCentre / 2;
    stride = std::min(8 * stride, 1e4);
    gap.shift = std::clamp(down ? start - step : start + step, lowest_, horizon_);
    if (!std::isfinite(gap.shift)) gap.kind = Move::kGiveUp;
    return gap;
}

// The missing values are the nearest ones to the middle of their gap. If they are few, a search
// from there gets them. If not, the count there halves the gap.
Move Census::divide(Move gap) const {
    const double far = std::abs(gap.low) > std::abs(gap.high) ? gap.low : gap.high;
    const double near = gap.low * gap.high > 0 ? gap.low + gap.high - far : 0;
    const double least = std::max(std::abs(near), 1e-5 * scale_);
    const bool few = gap.missing <= 2 * settings_.nev + 8;
    const bool wide = std::abs(far) > 100 * least;
    const double fraction = kOffCentre - 0.01 * std::log(margin_);
    if (wide && (!few || fruitless_ > 0 || std::abs(far) > 1e4 * std::max(least, scale_))) {
        gap.shift = split_by_ratio(least, far, fraction);
        return gap;
    }
    gap.shift = gap.low + fraction * (gap.high - gap.low);
    if (few || gap.high - gap.low <= kNarrow * least) gap.kind = Move::kSearch;
    return gap;
}

Move Census::next_move(const List<Pair> &locked, Edge edge) {
    const Wanted &wanted = settings_.wanted;
    List<Move> gaps = open_gaps(locked);
    const auto surplus = [](const Move &gap) { return gap.missing < 0; };
    while (margin_ <= kLargestMargin && std::any_of(gaps.begin(), gaps.end(), surplus)) {
        margin_ *= 3;
        if (forget_doubtful(locked, margin_)) gaps = open_gaps(locked);
    }
    if (margin_ > kLargestMargin || fruitless_ > kMostFruitless ||
        ++moves_ > kSpareMoves + 10 * settings_.nev)
        return {Move::kGiveUp};

    const auto key = [&](const Move &gap) { return wanted.best_key(gap.low, gap.high); };
    const auto first = std::min_element(
        gaps.begin(), gaps.end(), [&](const Move &a, const Move &b) { return key(a) < key(b); });
    const double blur = margin_ * edge.blur;
    if (first == gaps.end() || key(*first) >= edge.key - 1.01 * blur) return {Move::kProved};

    // One count a little beyond the edge nearly always settles it. If there are further values
    // there, they either lie beyond the edge, or are copies of the value on it.
    Move gap = *first;
    if (edge.key < kInfinity) {
        double lowest = edge.key;
        for (const Pair &pair : locked) lowest = std::min(lowest, wanted.key(pair.value));
        const double spacing = (edge.key - lowest) / double(settings_.nev);
        for (double beyond : {blur + 1e-4 * spacing, blur, -blur}) {
            for (double point : wanted.boundary(edge.key + beyond)) {
                gap.shift = point;
                if (gap.low + blur / 200 < point && point < gap.high - blur / 200) return gap;
            }
        }
    }
    if (forget_doubtful(locked, 1)) {
        margin_ *= 2;
        return next_move(locked, edge);
    }
    return std::isfinite(gap.high - gap.low) ? divide(gap) : extend(gap);
}

bool Census::cuts_cluster(const List<Pair> &locked, Edge edge) const {
    const List<Move> gaps = open_gaps(locked);
    return std::any_of(gaps.begin(), gaps.end(), [&](const Move &gap) {
        const double worst =
            std::max(settings_.wanted.key(gap.low), settings_.wanted.key(gap.high));
        return std::isfinite(gap.high - gap.low) && worst <= edge.key + 1.01 * margin_ * edge.blur;
    });
}

}  // namespace ritzpack
