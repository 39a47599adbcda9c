#include "subspace/sketch.hpp"

#include "dense/small.hpp"
#include "dense/tall.hpp"
#include "subspace/orthonormalize.hpp"

namespace ritzpack {
namespace {

constexpr Index kStepsBetweenLooks = 5;

Sketch gauss_rule(const List<double> &alpha, const List<double> &beta) {
    const Index steps = alpha.size();
    const Matrix<double> tridiagonal(steps, steps);
    for (Index k = 0; k < steps; ++k) {
        tridiagonal(k, k) = alpha[k];
        if (k > 0) tridiagonal(k, k - 1) = tridiagonal(k - 1, k) = beta[k];
    }
    const Spectrum<double> ritz = hermitian_spectrum<double>(tridiagonal);
    Sketch sketch{ritz.values, {}, {}};
    for (Index k = 0; k < steps; ++k) {
        sketch.errors.push_back(std::abs(beta[steps] * ritz.vectors(steps - 1, k)));
        sketch.shares.push_back(std::pow(ritz.vectors(0, k), 2));
    }
    return sketch;
}

}  // namespace

Range Sketch::bounds() const {
    constexpr double kMargin = 0.005;  // for a value that has converged while a further one hides
    constexpr double kLeastWidth = 1e-3;
    const double size = std::max(std::abs(values.front()), std::abs(values.back()));
    const double width =
        std::max(values.back() - values.front(), size > 0 ? kLeastWidth * size : 1);
    return {values.front() - errors.front() - kMargin * width,
            values.back() + errors.back() + kMargin * width};
}

template <Scalar T>
Task<Sketch> sketch_spectrum(Problem<T> &problem, const Sketched<T> &op,
                             const std::function<bool(const Sketch &)> &enough) {
    Host<T> &host = problem.host;
    const Matrix<T> storage = host.vectors(4);
    const View<T> work = storage.from(3);
    const auto column = [&](Index k) { return storage.columns(k % 3, 1); };
    List<double> alpha;
    List<double> beta;
    double size = 0;
    host.randomize_modes(column(0));
    for (Index k = 0;; ++k) {
        const View<T> v = column(k);
        const View<T> mv = op.metric == Metric::kIdentity ? v : work;
        if (op.constrained) co_await constrain(problem, v, work);
        if (op.metric != Metric::kIdentity) co_await problem.apply(op.metric, v, mv);
        const List<Complex> square = co_await host.dots(v, mv);
        beta.push_back(std::sqrt(std::max(square[0].real(), 0.0)));
        const bool closed = beta[k] <= std::sqrt(kEpsilon<T>) * size;
        if (closed || (k > 0 && k % kStepsBetweenLooks == 0)) {
            Sketch sketch = gauss_rule(alpha, beta);
            if (closed || enough(sketch)) co_return sketch;
        }

        const View<T> w = column(k + 1);
        blend<T>(1 / beta[k], v, 0, v);
        co_await op.apply(v, w);
        if (k > 0) blend<T>(-beta[k], column(k - 1), 1, w);
        const List<Complex> product = co_await host.dots(mv, w);
        alpha.push_back(product[0].real() / (op.metric == Metric::kIdentity ? 1 : beta[k]));
        blend<T>(-alpha[k], v, 1, w);
        size = std::max(size, std::abs(alpha[k]));
    }
}

template <Scalar T>
Task<> demand_semidefinite_b(Problem<T> &problem) {
    constexpr Index kSteps = 25;
    const Sketched<T> mass{Metric::kIdentity, false,
                           [&](View<T> x, View<T> y) { return problem.host.apply_b(x, y); }};
    const std::function enough = [](const Sketch &so_far) {
        return so_far.values.size() >= kSteps;
    };
    const Sketch sketch = co_await sketch_spectrum(problem, mass, enough);
    if (sketch.values[0] < -kPrintedDigits * sketch.values.back())
        throw indefinite_metric(problem.settings);
}

#define RITZ_INSTANTIATE(T)                                                             \
    template Task<Sketch> sketch_spectrum(Problem<T> &, const Sketched<T> &,            \
                                          const std::function<bool(const Sketch &)> &); \
    template Task<> demand_semidefinite_b(Problem<T> &);
RITZ_EACH_SCALAR(RITZ_INSTANTIATE)

}  // namespace ritzpack
