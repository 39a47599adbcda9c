#include "transform/wave_filter.hpp"

#include <numbers>

namespace ritzpack {
namespace {

using std::numbers::pi;

constexpr double kLeastLevel = 1e-2;  // of the peak; the side lobes alone are higher

double sinc(double x) { return x == 0 ? 1 : std::sin(x) / x; }

// Up to a factor, for the box this is (10). Time is counted in steps, and so the paper's frequency
// is tau omega. The angle that one step turns by allows for the scheme's dispersion too.
List<double> weights(Weight shape, double from, double to, Index steps) {
    const double centre = from == 0 ? 0 : to == pi ? pi : (from + to) / 2;
    const double reach = std::max(to - centre, centre - from);
    List<double> alpha(steps);
    for (Index l = 0; l < steps; ++l) {
        const auto t = double(l);
        // Each shape has fallen to half at the ends. A Gaussian is also to have faded at the end
        // time.
        const double spread =
            std::max(reach / std::sqrt(2 * std::numbers::ln2), 2.5 / double(steps));
        const double envelope = shape == Weight::kBox ? sinc(reach * t)
                                : shape == Weight::kTriangle
                                    ? std::pow(sinc(reach * t), 2)
                                    : std::exp(-std::pow(spread * t, 2) / 2);
        alpha[l] = envelope * std::cos(centre * t);
    }
    return alpha;
}

// Makes the filter vanish at the frequency 0, where curl-curl has its huge null space, by taking
// away a multiple of Fejer's kernel. That changes little beyond the kernel's first lobe.
void silence_zero(List<double> &weights) {
    const auto steps = double(weights.size());
    const double at_zero = std::accumulate(weights.begin(), weights.end(), 0.0);
    for (Index l = 0; l < weights.size(); ++l)
        weights[l] -= at_zero * (l == 0 ? 1 : 2) * (1 - double(l) / steps) / steps;
}

// The paper's start y_-1 = y_0 makes step l the Chebyshev polynomial of the third kind,
// V_l = 2 T_l - V_l-1. This turns the weights of the V_l into those of the T_l.
void start_from_two_equal_steps(List<double> &weights) {
    for (Index l = weights.size() - 1; l > 0; --l) {
        weights[l - 1] -= weights[l];
        weights[l] *= 2;
    }
}

// The least and the largest value between two angles
Range extremes(const Series &series, double from, double to) {
    constexpr double kSamplesPerLobe = 16;
    const double lobes = (to - from) * double(series.coefficients.size()) / pi;
    const auto samples = Index(kSamplesPerLobe * std::min(lobes, 1e3)) + 8;
    Range found{kInfinity, -kInfinity};
    for (Index k = 0; k <= samples; ++k) {
        const double angle = from + (to - from) * double(k) / double(samples);
        const double value = series(series.range.at_angle(angle));
        found = {std::min(found.low, value), std::max(found.high, value)};
    }
    return found;
}

}  // namespace

template <Scalar T>
Task<> WaveFilter<T>::design(Range spectrum, Range wanted, Index time_steps) {
    const Weight shape = problem_.settings.weight;
    const double units = problem_.pencil.units.of_values();
    const double from = spectrum.angle(wanted.low);
    const double to = spectrum.angle(wanted.high);
    wanted_ = wanted;
    const bool as_published = problem_.settings.as_published;
    const auto turn = [&](double angle) { return as_published ? 2 * std::sin(angle / 2) : angle; };
    series_ = {spectrum, weights(shape, turn(from), turn(to), time_steps)};
    List<double> &alpha = series_.coefficients;
    if (shape == Weight::kHost) {
        const double tau = std::sqrt(2 * units / spectrum.radius());
        List<double> times;
        for (Index l = 0; l < time_steps; ++l) times.push_back(tau * double(l));
        alpha = co_await problem_.host.weigh(times);
    }
    if (as_published) {
        start_from_two_equal_steps(alpha);
    } else {
        alpha[0] /= 2;  // the trapezoidal rule, for an integrand that is even in time
        if (shape != Weight::kHost && from * double(time_steps) > 2 * pi) silence_zero(alpha);
    }

    const Range values = extremes(series_, from, to);
    const double peak = values.high >= -values.low ? values.high : values.low;
    level_ = std::min(values.low / peak, values.high / peak);
    demand(level_ >= kLeastLevel,
           "the filter of method wave all but vanishes within the interval; ",
           shape == Weight::kHost ? "widen the band of the weight function, or " : "",
           R"(change "end-time")");
    for (double &weight : alpha) weight /= peak;
}

template <Scalar T>
Series WaveFilter<T>::in_host_units() const {
    const double units = problem_.pencil.units.of_values();
    return {{series_.range.low / units, series_.range.high / units}, series_.coefficients};
}

#define RITZ_INSTANTIATE(T) template class WaveFilter<T>;
RITZ_EACH_SCALAR(RITZ_INSTANTIATE)

}  // namespace ritzpack
