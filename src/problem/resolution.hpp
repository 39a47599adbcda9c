// How finely eigenvalues can be told apart, and from what size on they count as infinite.
#pragma once

#include "problem/pair.hpp"

namespace ritzpack {

// What the host asks of a residual |A x - value B x| / |B x|, and how inexact its products are.
struct Accuracy {
    double relative = 0;
    double absolute = 0;
    double noise = 0;
};

class Resolution {
public:
    // What a backward stable computation leaves, in epsilons of its terms.
    static constexpr double kRoundings = 30;

    // `scale` is a size for eigenvalues that errs on the low side, and `stiffness` one that errs on
    // the high side. A regular B has no infinite values.
    Resolution(double epsilon, Accuracy accuracy, double scale, double stiffness, bool b_is_regular)
        : epsilon_(epsilon),
          accuracy_(accuracy),
          scale_(scale),
          stiffness_(stiffness),
          b_is_regular_(b_is_regular) {}

    double scale() const { return scale_; }

    // How far rounding alone moves a value, or a count at it.
    double rounding(Complex value) const {
        return kRoundings * epsilon_ * (scale_ + std::abs(value));
    }

    // The residual that was asked for, and the least that the host's noise allows.
    double asked(Complex value) const {
        return std::max(accuracy_.relative * std::abs(value), accuracy_.absolute);
    }
    double noise(Complex value) const {
        constexpr double kNoises = 10;  // a Ritz vector gathers the errors of many products
        return kNoises * accuracy_.noise * (stiffness_ + std::abs(value));
    }
    double to_reach(Complex value) const { return std::max(asked(value), noise(value)); }

    // How far off a converged value is, and how far off one may be and still converge.
    double uncertainty(const Pair &pair) const { return pair.error + rounding(pair.value); }
    double tolerance(Complex value) const { return to_reach(value) + rounding(value); }

    // The estimate of a value's error that the result gives.
    double error_of(const Pair &pair) const {
        const double size = std::abs(pair.value),
                     least = std::max(pair.error, epsilon_ * (scale_ + size));
        const double most_seen =
            std::max({pair.sensitivity * least, pair.coupled_error, pair.may_be_zero ? size : 0});
        return std::clamp(most_seen, least, std::max(least, size + stiffness_));
    }

    // Whether a value with this error has no correct digit. One that is zero has none to lose, and
    // need only be small beside the `largest` of the result, or beside the scale.
    bool is_inaccurate(Complex value, double error, double largest) const {
        constexpr double kOneDigit = 0.1, kShareOfLargest = 1e-3;
        return !(error <= std::max({kOneDigit * std::abs(value), kShareOfLargest * largest,
                                    std::cbrt(epsilon_) * scale_, accuracy_.absolute}));
    }

    bool cannot_tell(const Pair &pair, Complex point) const {
        return std::abs(pair.value - point) <= uncertainty(pair);
    }
    bool are_copies(const Pair &p, const Pair &q) const {
        return std::abs(p.value - q.value) <= uncertainty(p) + uncertainty(q);
    }

    // Values within this of each other form a cluster. A shift or a count at this distance is clear
    // of it: its factors keep two thirds of their digits, or a third beside a value that is zero.
    double clearance(Complex value) const {
        const double third = std::cbrt(epsilon_);
        return third * (std::abs(value) + third * scale_);
    }

    // A search of a region looks this far outside it, for values that are on its boundary within
    // their errors. It allows for a condition of thousands, or for a defective double value.
    double fringe(Complex value) const {
        constexpr double kShareOfRoot = 0.1;
        const double share = std::sqrt(std::max(accuracy_.relative, kRoundings * epsilon_));
        return kShareOfRoot * share * std::abs(value) + tolerance(value) + clearance(0);
    }

    // A shift nearer than this, midway between the two above, lets one value swamp all others.
    double least_distance(Complex value) const {
        return std::sqrt(rounding(value) * clearance(value));
    }

    // The rounding of stiff rows can make rigid motions negative. An interval from 0 must look this
    // far
    // below it, to tell whether they are zero within their errors. Penalty rows are stiff too, so
    // it is never more than a small share of the interval.
    double rigid_margin(Range interval) const {
        constexpr double kStiffRoundings = 1e4, kShare = 1e-2;
        return interval.low == 0
                   ? std::min(kStiffRoundings * epsilon_ * stiffness_, kShare * interval.high)
                   : 0;
    }

    // Rounding moves the infinite eigenvalues of a singular B in to about here, since those of
    // constraints are defective. All beyond counts as infinite.
    double far_value() const { return stiffness_ / std::sqrt(epsilon_); }
    double infinity() const { return b_is_regular_ ? kInfinity : far_value(); }
    bool is_infinite(Complex value) const { return !(std::abs(value) < infinity()); }

private:
    double epsilon_;
    Accuracy accuracy_;
    double scale_;
    double stiffness_;
    bool b_is_regular_;
};

}  // namespace ritzpack
