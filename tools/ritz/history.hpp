// The residuals of the wanted pairs as the solve went on, in bounded memory.
#pragma once

#include <cstdint>
#include <vector>

#include "ritzpack.h"

namespace cli {

class History {
public:
    struct Step {
        std::int64_t number;
        std::vector<double> values, residuals;  // the most wanted first; real parts
    };

    void record(const ritz_request &request) {
        if (!request.residuals || request.estimates == 0) return;
        const double *first = request.residuals;
        std::vector<double> residuals(first, first + request.estimates);
        // A method that estimates only now and then repeats its last figures in between.
        if (!steps_.empty() && steps_.back().residuals == residuals) return;
        if (!last_is_kept_) steps_.pop_back();
        if (steps_.size() == kMostSteps) thin_out();
        steps_.push_back({request.step, {}, std::move(residuals)});
        for (std::int64_t i = 0; i < request.estimates; ++i)
            steps_.back().values.push_back(request.values[2 * i]);
        last_is_kept_ = seen_++ % stride_ == 0;
    }

    const std::vector<Step> &steps() const { return steps_; }

private:
    static constexpr std::size_t kMostSteps = 400;  // about one for each pixel of the plot

    void thin_out() {
        for (std::size_t k = 1; k < kMostSteps / 2; ++k) steps_[k] = std::move(steps_[2 * k]);
        steps_.resize(kMostSteps / 2);
        stride_ *= 2;
    }

    std::vector<Step> steps_;
    std::int64_t seen_ = 0, stride_ = 1;
    bool last_is_kept_ = true;  // otherwise it only stands in until a later step comes
};

}  // namespace cli
