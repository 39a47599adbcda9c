// The operator of the method "wave": C r = sum over l of tau alpha(tau l) y_l, where y_l are the
// time steps of B y'' = -A y from y_0 = r at rest (Nannen and Wess, arXiv:2402.08515, (11) to
// (13)). The weight alpha is the Fourier transform of a bump on the wanted frequencies, so the
// filter function (15), by which C multiplies each eigenvector, is about that bump.
#pragma once

#include "transform/chebyshev.hpp"

namespace ritzpack {

template <Scalar T>
class WaveFilter : public Operator<T> {
public:
    explicit WaveFilter(Problem<T> &problem) : problem_(problem), chebyshev_(problem, true) {}

    Chebyshev<T> &chebyshev() { return chebyshev_; }

    // The time step is 2 / sqrt(the width of `spectrum`).
    Task<> design(Range spectrum, Range wanted, Index time_steps);

    Range wanted() const { return wanted_; }
    Index time_steps() const { return series_.coefficients.size(); }
    double level() const { return level_; }  // the least of the filter function on the wanted range

    Task<> apply(View<T> x, View<T> /*bx*/, View<T> y) override {
        return chebyshev_.apply(series_, x, y);
    }
    Task<> cleanse(View<T> /*x*/, View<T> /*y*/) override { co_return; }
    int cleansings() const override { return 0; }

private:
    Problem<T> &problem_;
    Chebyshev<T> chebyshev_;
    Range wanted_;
    Series series_;  // scaled to a peak of 1
    double level_ = 0;
};

}  // namespace ritzpack
