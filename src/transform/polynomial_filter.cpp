#include "transform/polynomial_filter.hpp"

#include "vectors/kernels.hpp"

namespace ritzpack {
namespace {

// The filter lifts the most wanted value to the cosh of this. More would waste products, since
// Lanczos could have done better with them; less would leave more to orthogonalise.
constexpr double kLift = 3;
constexpr Index kLeastDegree = 5;
constexpr Index kHighestDegree = 20'001;
constexpr double kLargestShare = 0.15;  // of the spectrum, outside the range
constexpr Index kFewestSteps = 20;      // of the quadrature
constexpr Index kMostSteps = 60;
constexpr Index kNodesOutside = 4;  // a quadrature with so many has placed the cut well enough

// T_d(x), or with 1 / d its inverse, for |x| >= 1
double chebyshev(double degree, double x) {
    if (std::abs(x) <= 1) return x;
    return std::copysign(std::cosh(degree * std::acosh(std::abs(x))), x);
}

}  // namespace

// By the inequalities of Chebyshev, Markov and Stieltjes, the share before a node is at least that
// of the nodes before it.
Damping::Damping(const Wanted &wanted, const Quadrature &quadrature, double share)
    : wanted_(wanted) {
    if (quadrature.values.empty()) return;
    const List<Index> order = order_by(quadrature.values.size(),
                                       [&](Index i) { return wanted.key(quadrature.values[i]); });
    Index outside = 0;
    for (; outside + 1 < order.size() && share > 0; ++outside)
        share -= quadrature.shares[order[outside]];
    bounds_ = quadrature.bounds();
    best_ = quadrature.values[order[0]];
    resolved_ = outside >= kNodesOutside;
    *this = cut_at(wanted.key(quadrature.values[order[outside]]));
}

Damping Damping::cut_at(double key) const {
    Damping other = *this;
    other.cut_ = key;
    other.range_ = bounds_;
    const bool outer = wanted_.which == Which::kOuter;
    if (wanted_.which != Which::kRight) other.range_.low = outer ? std::max(bounds_.low, key) : key;
    if (wanted_.which != Which::kLeft)
        other.range_.high = outer ? std::min(bounds_.high, -key) : -key;
    other.degree_ = 1;
    if (!(other.range_.radius() > 0) || other.range_.holds(best_)) return other;
    const double degree = kLift / std::acosh(std::abs(other.range_.cosine(best_)));
    if (degree >= kLeastDegree - 1)
        other.degree_ = Index(std::min<double>(degree, kHighestDegree)) | 1;
    return other;
}

// The i-th Ritz value bounds the i-th eigenvalue, so a cut there leaves at least i outside.
Damping Damping::sharper(const List<Complex> &values, Index needed) const {
    const Index last = needed + std::max<Index>(needed / 2, 6);
    if (last >= values.size()) return *this;
    Damping other = *this;
    if (wanted_.key(values[0]) < wanted_.key(best_)) other.best_ = values[0].real();
    other = other.cut_at(wanted_.key(values[last]));
    return other.degree_ >= 3 * degree_ ? other : *this;
}

Damping Damping::milder() const { return cut_at(cut_ + 3 * (cut_ - wanted_.key(best_))); }

template <Scalar T>
Task<> PolynomialFilter<T>::plan() {
    const Settings &settings = problem_.settings;
    const double share = double(2 * settings.nev + 10) / double(problem_.pencil.dimension());
    if (share > kLargestShare) co_return;
    const std::function enough = [&](const Quadrature &so_far) {
        const Index steps = so_far.values.size();
        return steps >= kMostSteps ||
               (steps >= kFewestSteps && Damping(settings.wanted, so_far, share).is_resolved());
    };
    const Quadrature quadrature = co_await chebyshev_.quadrature(enough);
    damping = Damping(settings.wanted, quadrature, share);
}

template <Scalar T>
Task<> PolynomialFilter<T>::apply(Vectors<T> x, Vectors<T> /*bx*/, Vectors<T> y) {
    chebyshev_.begin(damping.range(), x);
    while (chebyshev_.degree() < damping.degree()) co_await chebyshev_.step();
    blend<T>(1, chebyshev_.current(), 0, y);
}

template <Scalar T>
Complex PolynomialFilter<T>::value(Complex theta) const {
    const Range range = damping.range();
    return range.centre() - range.radius() * chebyshev(1 / double(damping.degree()), theta.real());
}

template <Scalar T>
Complex PolynomialFilter<T>::image(Complex value) const {
    constexpr double kHuge = 1e150;  // its square is finite
    const double x = damping.range().cosine(value.real());
    return std::clamp(chebyshev(double(damping.degree()), x), -kHuge, kHuge);
}

template <Scalar T>
double PolynomialFilter<T>::stretch(Complex theta) const {
    const double radius = damping.range().radius();
    if (std::abs(theta) <= 1) return radius;
    const auto degree = double(damping.degree());
    const double growth = std::acosh(std::abs(theta));
    return radius * std::sinh(growth / degree) / (degree * std::sinh(growth));
}

#define RITZ_INSTANTIATE(T) template class PolynomialFilter<T>;
RITZ_EACH_SCALAR(RITZ_INSTANTIATE)

}  // namespace ritzpack
