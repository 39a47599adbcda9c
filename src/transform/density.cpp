#include "transform/density.hpp"

#include <numbers>

#include "basis/orthonormalize.hpp"
#include "vectors/kernels.hpp"

namespace ritzpack {
namespace {

using std::numbers::pi;

constexpr double kReach = 1.5;  // of the smearing, which is a standard deviation

double jackson(Index l, Index degree) {
    const double step = pi / double(degree + 2);
    const double angle = double(l) * step;
    return (double(degree + 2 - l) * std::cos(angle) + std::sin(angle) / std::tan(step)) /
           double(degree + 2);
}

}  // namespace

double Moments::smearing() const { return kReach * pi / double(degree() + 2); }

Count Moments::count(double from, double to) const {
    from = std::clamp(from, 0.0, pi);
    to = std::clamp(to, from, pi);
    List<double> counts(of_probe.size());
    for (Index l = 0; l <= degree(); ++l) {
        const auto k = double(l);
        const double box = l == 0 ? to - from : 2 * (std::sin(k * to) - std::sin(k * from)) / k;
        const double weight = box / pi * jackson(l, degree());
        for (Index j = 0; j < counts.size(); ++j) counts[j] += weight * of_probe[j][l];
    }
    const auto probes = double(counts.size());
    const double mean = std::accumulate(counts.begin(), counts.end(), 0.0) / probes;
    double squares = 0;
    for (double one : counts) squares += std::pow(one - mean, 2);
    return {std::max(mean, 0.0), 2 * std::sqrt(squares / (probes - 1) / probes)};
}

// An end of the range has nothing beyond it to be confused with.
double Moments::undecided(double from, double to) const {
    const double surely =
        count(from > 0 ? from + smearing() : 0, to < pi ? to - smearing() : pi).number;
    return std::max(count(from - smearing(), to + smearing()).number - surely, 0.0);
}

template <Scalar T>
Density<T>::Density(const Problem<T> &problem, Range range, Index probes)
    : problem_(problem),
      chebyshev_(problem, true),
      probes_(problem.pencil.vectors(probes)),
      moments_{range, List<List<double>>(probes)} {
    problem.pencil.flip_signs({}, probes_);
}

template <Scalar T>
Task<> Density<T>::refine(Index degree) {
    List<double> sums;
    const auto measure = [&] {
        for (Complex dot : local_dots<T>(probes_, chebyshev_.current())) sums.push_back(dot.real());
    };
    if (moments_.of_probe[0].empty()) {
        const VectorArray<T> work = problem_.pencil.vectors(probes_.cols);
        chebyshev_.begin(moments_.range, probes_);

        co_await problem_.pencil.constrain(chebyshev_.current(), work);
        measure();
    }
    while (chebyshev_.degree() < degree) {
        co_await chebyshev_.step();
        measure();
    }
    co_await problem_.pencil.sum(sums.data(), sums.size());
    for (Index k = 0; k < sums.size(); ++k) moments_.of_probe[k % probes_.cols].push_back(sums[k]);
}

#define RITZ_INSTANTIATE(T) template class Density<T>;
RITZ_EACH_SCALAR(RITZ_INSTANTIATE)

}  // namespace ritzpack
