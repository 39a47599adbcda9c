#include "certify/inertia_counts.hpp"

namespace ritzpack {
namespace {

constexpr double kInclusive = 1.01;  // lets a count at just that distance from the edge pass

}  // namespace

void InertiaCounts::forget_between(double low, double high) {
    std::erase_if(counts_,
                  [&](const auto &count) { return low < count.first && count.first < high; });
}

std::optional<double> InertiaCounts::next_above(double point) const {
    const auto above = counts_.upper_bound(point);
    return above != counts_.end() ? std::optional(above->first) : std::nullopt;
}

std::optional<double> InertiaCounts::next_below(double point) const {
    const auto above = counts_.lower_bound(point);
    return above != counts_.begin() ? std::optional(std::prev(above)->first) : std::nullopt;
}

Index InertiaCounts::locked_below(double point) const {
    return std::count_if(locked_.begin(), locked_.end(),
                         [&](const Pair &pair) { return pair.value.real() < point; });
}

Index InertiaCounts::missing(double point) const {
    return at(point) - at(first()) - (locked_below(point) - locked_below(first()));
}

List<Deficit> InertiaCounts::open_gaps() const {
    List<Deficit> gaps;
    double low = kNaN;
    Index before = 0;
    for (const auto &count : counts_) {
        const Index so_far = missing(count.first);
        if (so_far != before) gaps.push_back({{low, count.first}, so_far - before});
        low = count.first;
        before = so_far;
    }
    return gaps;
}

double InertiaCounts::frontier() const {
    const List<Deficit> gaps = open_gaps();
    return gaps.empty() ? last() : gaps[0].range.low;
}

double InertiaCounts::inner_margin(Edge edge) const {
    return std::min(margin * edge.uncertainty, edge.uncertainty + edge.tolerance);
}

std::optional<Deficit> InertiaCounts::first_gap_within(const Wanted &wanted, Edge edge) const {
    std::optional<Deficit> first;
    double bar = edge.key - kInclusive * inner_margin(edge);
    for (const Deficit &gap : open_gaps()) {
        const double key = wanted.best_key(gap.range.low, gap.range.high);
        if (key < bar) first = gap, bar = key;
    }
    return first;
}

bool InertiaCounts::cuts_cluster(const Wanted &wanted, Edge edge) const {
    return std::ranges::any_of(open_gaps(), [&](const Deficit &gap) {
        const double worst = std::max(wanted.key(gap.range.low), wanted.key(gap.range.high));
        return std::isfinite(gap.range.radius()) &&
               worst <= edge.key + kInclusive * margin * edge.uncertainty;
    });
}

bool InertiaCounts::has_surplus() const {
    return std::ranges::any_of(open_gaps(), [](const Deficit &gap) { return gap.missing < 0; });
}

std::optional<double> InertiaCounts::doubtful(double times) const {
    for (const auto &count : counts_)
        for (const Pair &pair : locked_)
            if (std::abs(pair.value.real() - count.first) <= times * resolution.uncertainty(pair))
                return count.first;
    return {};
}

}  // namespace ritzpack
