// Group g finds the lower end of its own slice. A solver includes a value that is within its error
// of an end, so every cut lies in the middle of a gap, which two equal counts show to be wider.
#include "mpi/cuts.hpp"

#include <map>

#include "sparse/matrix/csr/algebra.hpp"

namespace ritzpack::sparse {
namespace {

constexpr int kRounds = 8;          // each is a factorisation, and a cluster may forbid any balance
constexpr double kImbalance = 0.1;  // of the values for each group
constexpr double kHorizon = 1e4;    // times the scale; what lies beyond it joins the outer slices
constexpr int kMostNudges = 40;     // each is four times the last

class Cutter {
public:
    Cutter(const Family &family, const Counter &counter) : family_(family), counter_(counter) {}

    // Half the gap that a cut needs
    double clearance(double cut) const {
        return (8 * counter_.tol + 1e-6) * std::abs(cut) + 1000 * counter_.epsilon * counter_.scale;
    }

    // One for each group, but the first
    std::vector<double> cuts(Interval whole) {
        const double horizon = kHorizon * counter_.scale;
        const double low = std::min(std::max(whole.low, -horizon), whole.high);
        const double high = std::max(std::min(whole.high, horizon), low);
        count_side_by_side(family_.own == 0 ? low : family_.own == 1 ? high : NAN);
        for (int round = 0; round < kRounds && !is_balanced(); ++round) {
            // The first group has no cut to find. Most spectra begin at 0, whatever the interval.
            const double spare = round == 0 && low < 0 && high > 0 ? 0 : NAN;
            count_side_by_side(family_.own == 0 ? spare : guess(round));
        }
        double own = 0;
        family_.side_by_side(counter_.group, [&] {
            if (family_.own > 0) own = gap_from(*nearest(family_.own));
        });
        return from_all({own});
    }

private:
    using Count = std::pair<const double, double>;

    std::vector<double> from_all(const std::vector<double> &own) const {
        std::vector<double> all(own.size() * std::size_t(family_.groups));
        if (counter_.group.is_root())
            std::ranges::copy(own, all.begin() + std::ssize(own) * family_.own);
        family_.whole->reduce(all, Group::kSum);
        return all;
    }

    // At this shift, or a little above if it is an eigenvalue
    Count count_near(double shift) const {
        double step = clearance(shift);
        for (int nudges = 0; nudges < kMostNudges; ++nudges, shift += step, step *= 4)
            if (const auto count = counter_.below(shift)) return {shift, double(*count)};
        fail(RITZ_BAD_PROBLEM, "A - shift B is singular at every shift that was tried");
    }

    // A group that gives NaN as its shift factors nothing in this round.
    void count_side_by_side(double shift) {
        std::vector<double> own{NAN, 0};
        family_.side_by_side(counter_.group, [&] {
            if (!std::isnan(shift)) std::tie(own[0], own[1]) = count_near(shift);
        });
        const std::vector<double> all = from_all(own);
        for (std::size_t k = 0; k < all.size(); k += 2)
            if (!std::isnan(all[k])) counts_[all[k]] = all[k + 1];
    }

    double values_per_group() const {
        return (counts_.rbegin()->second - counts_.begin()->second) / family_.groups;
    }
    double aim(int group) const { return counts_.begin()->second + group * values_per_group(); }

    std::map<double, double>::const_iterator nearest(int group) const {
        return std::ranges::min_element(
            counts_, {}, [&](const Count &count) { return std::abs(count.second - aim(group)); });
    }

    bool is_balanced(int group) const {
        return std::abs(nearest(group)->second - aim(group)) <=
               std::max(kImbalance * values_per_group(), 1.0);
    }

    bool is_balanced() const {
        for (int group = 1; group < family_.groups; ++group)
            if (!is_balanced(group)) return false;
        return true;
    }

    // By linear interpolation between two counts. If their shifts are decades apart, every other
    // guess is their geometric mean.
    double guess(int round) const {
        if (is_balanced(family_.own)) return NAN;
        const double wanted = aim(family_.own);
        const auto above = std::ranges::find_if(
            counts_, [&](const Count &count) { return count.second > wanted; });
        if (above == counts_.begin() || above == counts_.end()) return NAN;
        const auto [x0, c0] = *std::prev(above);
        const auto [x1, c1] = *above;
        const double unit = std::sqrt(counter_.epsilon) * counter_.scale;
        const double log0 = std::asinh(x0 / unit), log1 = std::asinh(x1 / unit);
        const bool saturated = c1 == counts_.rbegin()->second && x1 > counter_.scale;
        if (log1 - log0 > 3 && (round % 2 == 1 || saturated))
            return saturated && x0 < counter_.scale / 2 && x1 > 2 * counter_.scale
                       ? counter_.scale
                       : unit * std::sinh((log0 + log1) / 2);
        return x0 + (x1 - x0) * (wanted - c0) / (c1 - c0);
    }

    // The middle of the first gap that is found above this count's shift
    double gap_from(const Count &start) const {
        auto [shift, count] = std::pair<double, double>(start);
        double stride = clearance(shift);
        for (int nudges = 0; nudges < kMostNudges; ++nudges, stride *= 4) {
            const double half = clearance(shift);
            if (counter_.below(shift + 2 * half) == Index(count)) return shift + half;
            std::tie(shift, count) = count_near(shift + 3 * stride);
        }
        fail(RITZ_BAD_PROBLEM,
             "the spectrum has no gap to cut the interval in; lower \"tol\", or use one group");
    }

    const Family &family_;
    const Counter &counter_;
    std::map<double, double> counts_;  // the same on all processes
};

}  // namespace

Interval own_slice(Interval whole, const Family &family, const Counter &counter) {
    if (family.groups == 1) return whole;
    Cutter cutter(family, counter);
    std::vector<double> ends = cutter.cuts(whole);
    ends[0] = whole.low;
    ends.push_back(HUGE_VAL);
    std::partial_sum(ends.begin(), ends.end(), ends.begin(),
                     [](double x, double y) { return std::max(x, y); });
    const double low = at(ends, family.own), high = std::min(at(ends, family.own + 1), whole.high);
    if (family.own > 0 && low >= high) return {low, low + cutter.clearance(low) / 4};
    return {low, high};
}

}  // namespace ritzpack::sparse
