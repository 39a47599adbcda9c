#include "transform/chebyshev.hpp"

#include "basis/orthonormalize.hpp"
#include "problem/convergence.hpp"
#include "vectors/kernels.hpp"

namespace ritzpack {
namespace {

constexpr Index kStepsBetweenWatches = 16;  // too few for an overflow, even in single precision
constexpr double kSuspectGrowth = 30;

}  // namespace

template <Scalar T>
Task<Quadrature> Chebyshev<T>::quadrature(const std::function<bool(const Quadrature &)> &enough) {
    const SelfAdjoint<T> op{problem_.metric(), true, [this](Vectors<T> x, Vectors<T> y) {
                                return regular_.apply(x, {}, y);
                            }};
    co_return co_await lanczos_quadrature(problem_, op, enough);
}

template <Scalar T>
void Chebyshev<T>::begin(Range range, Vectors<T> x) {
    if (storage_.cols < 3 * x.cols) storage_ = problem_.pencil.vectors(3 * x.cols);
    range_ = range;
    width_ = x.cols;
    degree_ = 0;
    blend<T>(1, x, 0, block(0));
    set_zero(block(1));
}

template <Scalar T>
Task<> Chebyshev<T>::step(double weight, Vectors<T> sum) {
    const Vectors<T> product = block(2);
    if (bounded_ && degree_ % kStepsBetweenWatches == 0) co_await watch_growth();
    co_await regular_.apply(current(), {}, product);
    const double factor = (degree_ == 0 ? 1 : 2) / range_.radius();
    const Vectors<T> x = current();
    ++degree_;
    recur(-factor, product, factor * range_.centre(), x, current(), weight, sum);
    // The host's projector commutes with X, and what it hides cannot grow within the range.
    if (!bounded_ || problem_.pencil.constraints.cols > 0)
        co_await problem_.pencil.constrain(current(), product);
}

// Within the range nothing grows in the norm of B. The plain norm is cheaper, and only raises the
// suspicion; the Rayleigh quotient decides.
template <Scalar T>
Task<> Chebyshev<T>::watch_growth() {
    Pencil<T> &pencil = problem_.pencil;
    const List<double> lengths = co_await pencil.norms(current());
    const auto longest = std::max_element(lengths.begin(), lengths.end());
    if (degree_ == 0) usual_length_ = *longest;
    if (*longest <= kSuspectGrowth * usual_length_) co_return;
    usual_length_ = *longest;
    const VectorArray<T> work = pencil.vectors(3);
    blend<T>(1 / *longest, current().columns(longest - lengths.begin(), 1), 0, work.left(1));
    const List<Complex> quotient =
        co_await rayleigh_residuals(pencil, work.left(1), work.columns(1, 1), work.from(2));
    if (!range_.holds(quotient[0].real())) throw Unstable{quotient[0].real()};
}

template <Scalar T>
Task<> Chebyshev<T>::apply(const Series &series, Vectors<T> x, Vectors<T> y) {
    const List<double> &weights = series.coefficients;
    begin(series.range, x);
    blend<T>(weights[0], x, 0, y);
    while (degree_ + 1 < weights.size()) co_await step(weights[degree_ + 1], y);
}

#define RITZ_INSTANTIATE(T) template class Chebyshev<T>;
RITZ_EACH_SCALAR(RITZ_INSTANTIATE)

}  // namespace ritzpack
