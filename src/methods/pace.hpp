// When a search should next solve its projected problem, so that it neither does that at every step
// nor runs on after it has converged.
#pragma once

#include "dense/list.hpp"

namespace ritzpack {

class Pace {
public:
    // It never waits longer than this share of the steps so far.
    explicit Pace(double longest) : longest_(longest) {}

    // After `steps`, the search lacks a factor of exp(shortfall) to its end.
    void record(Index steps, double shortfall) {
        constexpr double kCaution = 0.3;  // of the forecast, since convergence speeds up
        const double rate = (shortfall_ - shortfall) / double(steps - steps_);
        double wait = longest_ * double(steps);
        if (rate > 0 && rate < kInfinity) wait = std::min(wait, kCaution * shortfall / rate);
        wait_ = Index(std::max(wait, 1.0));
        steps_ = steps;
        shortfall_ = shortfall;
    }

    Index wait() const { return wait_; }  // in steps

private:
    double longest_;
    Index steps_ = -1;
    double shortfall_ = 0;
    Index wait_ = 1;
};

}  // namespace ritzpack
