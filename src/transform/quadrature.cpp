#include "transform/quadrature.hpp"

#include "basis/orthonormalize.hpp"
#include "dense/small.hpp"
#include "vectors/kernels.hpp"

namespace ritzpack {
namespace {

constexpr Index kStepsBetweenLooks = 5;

Quadrature gauss_rule(const List<double> &alpha, const List<double> &beta) {
    const Index steps = alpha.size();
    const Matrix<double> tridiagonal(steps, steps);
    for (Index k = 0; k < steps; ++k) {
        tridiagonal(k, k) = alpha[k];
        if (k > 0) tridiagonal(k, k - 1) = tridiagonal(k - 1, k) = beta[k];
    }
    const Spectrum<double> ritz = hermitian_spectrum<double>(tridiagonal);
    Quadrature quadrature{ritz.values, {}, {}};
    for (Index k = 0; k < steps; ++k) {
        quadrature.errors.push_back(std::abs(beta[steps] * ritz.vectors(steps - 1, k)));
        quadrature.shares.push_back(std::pow(ritz.vectors(0, k), 2));
    }
    return quadrature;
}

}  // namespace

Range Quadrature::bounds() const {
    constexpr double kMargin = 0.005;  // for a value that has converged while a further one hides
    constexpr double kLeastWidth = 1e-3;
    const double size = std::max(std::abs(values.front()), std::abs(values.back()));
    const double width =
        std::max(values.back() - values.front(), size > 0 ? kLeastWidth * size : 1);
    return {values.front() - errors.front() - kMargin * width,
            values.back() + errors.back() + kMargin * width};
}

template <Scalar T>
Task<Quadrature> lanczos_quadrature(const Problem<T> &problem, const SelfAdjoint<T> &op,
                                    const std::function<bool(const Quadrature &)> &enough) {
    Pencil<T> &pencil = problem.pencil;
    const VectorArray<T> storage = pencil.vectors(4);
    const Vectors<T> work = storage.from(3);
    const auto column = [&](Index k) { return storage.columns(k % 3, 1); };
    List<double> alpha;
    List<double> beta;
    double size = 0;
    pencil.randomize(column(0));
    for (Index k = 0;; ++k) {
        const Vectors<T> v = column(k);
        const Vectors<T> mv = op.metric == Metric::kIdentity ? v : work;
        if (op.constrained) co_await problem.pencil.constrain(v, work);
        if (op.metric != Metric::kIdentity) co_await problem.pencil.apply(op.metric, v, mv);
        const List<Complex> square = co_await pencil.dots(v, mv);
        beta.push_back(std::sqrt(std::max(square[0].real(), 0.0)));
        const bool closed = beta[k] <= std::sqrt(kEpsilon<T>) * size;
        if (closed || (k > 0 && k % kStepsBetweenLooks == 0)) {
            Quadrature quadrature = gauss_rule(alpha, beta);
            if (closed || enough(quadrature)) co_return quadrature;
        }

        const Vectors<T> w = column(k + 1);
        blend<T>(1 / beta[k], v, 0, v);
        co_await op.apply(v, w);
        if (k > 0) blend<T>(-beta[k], column(k - 1), 1, w);
        const List<Complex> product = co_await pencil.dots(mv, w);
        alpha.push_back(product[0].real() / (op.metric == Metric::kIdentity ? 1 : beta[k]));
        blend<T>(-alpha[k], v, 1, w);
        size = std::max(size, std::abs(alpha[k]));
    }
}

template <Scalar T>
Task<> demand_semidefinite_b(const Problem<T> &problem) {
    constexpr Index kSteps = 25;
    const SelfAdjoint<T> mass{Metric::kIdentity, false, [&](Vectors<T> x, Vectors<T> y) {
                                  return problem.pencil.apply_b(x, y);
                              }};
    const std::function enough = [](const Quadrature &so_far) {
        return so_far.values.size() >= kSteps;
    };
    const Quadrature quadrature = co_await lanczos_quadrature(problem, mass, enough);
    if (quadrature.values[0] < -kPrintedDigits * quadrature.values.back())
        throw indefinite_metric(problem.settings);
}

#define RITZ_INSTANTIATE(T)                                                                        \
    template Task<Quadrature> lanczos_quadrature(const Problem<T> &, const SelfAdjoint<T> &,       \
                                                 const std::function<bool(const Quadrature &)> &); \
    template Task<> demand_semidefinite_b(const Problem<T> &);
RITZ_EACH_SCALAR(RITZ_INSTANTIATE)

}  // namespace ritzpack
