#include "transform/chebyshev.hpp"

#include "dense/tall.hpp"
#include "subspace/convergence.hpp"
#include "subspace/orthonormalize.hpp"

namespace ritzpack {
namespace {

constexpr Index kStepsBetweenWatches = 16;  // too few for an overflow, even in single precision
constexpr double kSuspectGrowth = 30;

}  // namespace

template <Scalar T>
Task<Sketch> Chebyshev<T>::sketch(const std::function<bool(const Sketch &)> &enough) {
    const Sketched<T> op{problem_.metric(), true,
                         [this](View<T> x, View<T> y) { return regular_.apply(x, {}, y); }};
    co_return co_await sketch_spectrum(problem_, op, enough);
}

template <Scalar T>
void Chebyshev<T>::begin(Range range, View<T> x) {
    if (storage_.cols < 3 * x.cols) storage_ = problem_.host.vectors(3 * x.cols);
    range_ = range;
    width_ = x.cols;
    degree_ = 0;
    blend<T>(1, x, 0, block(0));
    fill(block(1), T(0));
}

template <Scalar T>
Task<> Chebyshev<T>::step(double weight, View<T> sum) {
    const View<T> product = block(2);
    if (bounded_ && degree_ % kStepsBetweenWatches == 0) co_await watch_growth();
    co_await regular_.apply(current(), {}, product);
    const double factor = (degree_ == 0 ? 1 : 2) / range_.radius();
    const View<T> x = current();
    ++degree_;
    recur(-factor, product, factor * range_.centre(), x, current(), weight, sum);
    // The host's projector commutes with X, and what it hides cannot grow within the range.
    if (!bounded_ || problem_.constraints.cols > 0)
        co_await constrain(problem_, current(), product);
}

// Within the range nothing grows in the norm of B. The plain norm is cheaper, and only raises the
// suspicion; the Rayleigh quotient decides.
template <Scalar T>
Task<> Chebyshev<T>::watch_growth() {
    Host<T> &host = problem_.host;
    const List<double> lengths = co_await host.norms(current());
    const auto longest = std::max_element(lengths.begin(), lengths.end());
    if (degree_ == 0) usual_length_ = *longest;
    if (*longest <= kSuspectGrowth * usual_length_) co_return;
    usual_length_ = *longest;
    const Matrix<T> work = host.vectors(3);
    blend<T>(1 / *longest, current().columns(longest - lengths.begin(), 1), 0, work.left(1));
    const List<Complex> quotient =
        co_await rayleigh_residuals(host, work.left(1), work.columns(1, 1), work.from(2));
    if (!range_.holds(quotient[0].real())) throw Unstable{quotient[0].real()};
}

template <Scalar T>
Task<> Chebyshev<T>::apply(const Series &series, View<T> x, View<T> y) {
    const List<double> &weights = series.coefficients;
    begin(series.range, x);
    blend<T>(weights[0], x, 0, y);
    while (degree_ + 1 < weights.size()) co_await step(weights[degree_ + 1], y);
}

#define RITZ_INSTANTIATE(T) template class Chebyshev<T>;
RITZ_EACH_SCALAR(RITZ_INSTANTIATE)

}  // namespace ritzpack
