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
    explicit WaveFilter(const Problem<T> &problem) : problem_(problem), chebyshev_(problem, true) {}

    Chebyshev<T> &chebyshev() { return chebyshev_; }

    // The time step is 2 / sqrt(the width of `spectrum`).
    Task<> design(Range spectrum, Range wanted, Index time_steps);

    Range wanted() const { return wanted_; }
    Index time_steps() const { return series_.coefficients.size(); }
    Series in_host_units() const;

    // The filter function is at least this on the wanted range.
    double level() const {
        constexpr double kSlack = 1e-3;  // between its least sample and its true least value
        return (1 - kSlack) * level_;
    }

    Task<> apply(Vectors<T> x, Vectors<T> /*bx*/, Vectors<T> y) override {
        return chebyshev_.apply(series_, x, y);
    }
    Task<> purify(Vectors<T> /*x*/, Vectors<T> /*y*/) override { co_return; }
    int purifications() const override { return 0; }

private:
    const Problem<T> &problem_;
    Chebyshev<T> chebyshev_;
    Range wanted_;
    Series series_;  // scaled to a peak of 1
    double level_ = 0;
};

}  // namespace ritzpack
