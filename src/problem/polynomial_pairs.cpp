#include "problem/polynomial_pairs.hpp"

#include "problem/convergence.hpp"

namespace ritzpack {
namespace {

// The terms W_k x of some vectors, side by side.
template <Scalar T>
class ScaledTerms {
public:
    ScaledTerms(Pencil<T> &pencil, Vectors<T> x)
        : pencil_(pencil),
          p_(*pencil.polynomial),
          x_(x),
          all_(pencil.host_vectors((p_.degree + 1) * x.cols)) {}

    Task<> multiply() {
        for (Index k = 0; k <= p_.degree; ++k) {
            const Host::Job job = p_.product(k, pencil_.is_adjoint());
            set_zero((*this)[k]);
            if (p_.sizes[k] > 0) co_await pencil_.host.ask(job, x_, (*this)[k]);
            blend<T>(p_.weights[k], (*this)[k], 0, (*this)[k]);
        }
    }

    Vectors<T> operator[](Index k) const { return all_.columns(k * x_.cols, x_.cols); }

    // By Horner's rule: delta P x at mu gamma, or its derivative by mu.
    void add_up(const List<Complex> &mu, bool derivative, Vectors<T> sum) const {
        const Matrix<T> times_mu = block_diagonal<T>(mu);
        set_zero(sum);
        for (Index k = p_.degree; k >= Index(derivative); --k) {
            combine<T>(sum, times_mu, sum);
            blend<T>(derivative ? double(k) : 1, (*this)[k], 1, sum);
        }
    }

private:
    Pencil<T> &pencil_;
    const Polynomial &p_;
    Vectors<T> x_;
    VectorArray<T> all_;
};

// x_j^H y_j, where the two columns of a real conjugate pair are the parts of its first vector.
template <Scalar T>
Complex form_of(View<T> products, const List<Complex> &values, Index j) {
    if (kIsComplex<T>) return widen(products(j, j));
    const Index other = values[j].imag() > 0 ? j + 1 : j - 1;
    return widen(products(j, j) + products(other, other)) +
           Complex(0, 1) * widen(products(j, other) - products(other, j));
}

// The value is a root of p = x^H P x, and so is its mirror image. If the slope of p allows no
// second root that near, the two are one, and lie on the axis. Beyond a flutter point they are not.
template <Scalar T>
Task<List<Complex>> onto_imaginary_axis(const Problem<T> &problem, Vectors<T> x,
                                        const ScaledTerms<T> &terms, List<Complex> values,
                                        double unit) {
    constexpr double kApart = 10;
    std::vector<Matrix<T>> products;
    for (Index k = 0; k <= problem.pencil.blocks; ++k)
        products.push_back(co_await problem.pencil.inner(x, terms[k]));
    for (Index j = 0; j < x.cols; ++j) {
        if (!(std::abs(values[j].real()) * kApart < std::abs(values[j].imag()))) continue;
        const Complex mu = Complex(0, values[j].imag()) / unit;
        Complex value = 0, slope = 0, half_curvature = 0;
        for (Index k = problem.pencil.blocks; k >= 0; --k) {
            half_curvature = half_curvature * mu + slope;
            slope = slope * mu + value;
            value = value * mu + form_of<T>(products[size_t(k)], values, j);
        }
        const double distance = std::abs(values[j].real());
        const bool is_alone = kApart * distance / unit * std::abs(half_curvature) < std::abs(slope);
        const bool is_pair = !kIsComplex<T>;
        if (is_alone && distance <= problem.resolution().clearance(values[j]))
            for (Index i = j; i <= j + is_pair; ++i) values[i].real(0);
        j += is_pair;
    }
    co_return values;
}

template <Scalar T>
bool meets_tol(const Problem<T> &problem, const PolynomialPair &pair) {
    return pair.residual <= problem.resolution().to_reach(pair.value) * pair.mass;
}

// `stacks` are in the host's unknowns.
template <Scalar T>
Task<List<PolynomialPair>> test_block(const Problem<T> &problem, Vectors<T> stacks, Index block,
                                      List<Complex> values) {
    Pencil<T> &pencil = problem.pencil;
    const double unit = pencil.polynomial->gamma * pencil.units.of_values();
    const Vectors<T> x = stacks.block(block, pencil.blocks);
    const List<double> sizes = co_await lengths(pencil, x, values);
    for (Index j = 0; j < x.cols; ++j) rescale(sizes[j] > 0 ? 1 / sizes[j] : 0, x.column(j));
    ScaledTerms<T> terms(pencil, x);
    co_await terms.multiply();
    if (pencil.polynomial->alternates)
        values = co_await onto_imaginary_axis(problem, x, terms, values, unit);

    List<Complex> mu;
    for (Complex value : values) mu.push_back(value / unit);
    const VectorArray<T> work = pencil.host_vectors(x.cols);
    terms.add_up(mu, false, work);
    const List<double> residuals = co_await lengths<T>(pencil, work, values);
    List<PolynomialPair> pairs;
    for (Index j = 0; j < x.cols; ++j)
        pairs.push_back({values[j], block, sizes[j] > 0 ? residuals[j] : kInfinity});
    for (Index k = pencil.blocks; k > 0; --k) {
        const List<double> images = co_await lengths(pencil, terms[k], values);
        for (Index j = 0; j < x.cols; ++j)
            pairs[j].mass = pairs[j].mass * std::abs(mu[j]) + images[j] / unit;
    }
    if (std::ranges::all_of(pairs, [&](const auto &pair) { return meets_tol(problem, pair); }))
        co_return pairs;

    const Polynomial &p = *pencil.polynomial;
    const Host::Job job = p.product(0, pencil.is_adjoint());
    pencil.flip_signs(x, work);
    co_await pencil.host.ask(job, Vectors<T>(work), terms[0]);
    const List<double> cancelled = co_await lengths(pencil, terms[0], values);
    for (Index j = 0; j < x.cols; ++j) pairs[j].cancelled = p.weights[0] * cancelled[j] + p.softest;
    co_return pairs;
}

}  // namespace

// The first block is the smoothest, as it comes from a solve. But that of a value far above gamma
// is lost in the rounding of the last. Of a left vector only the last block is one of P.
template <Scalar T>
Task<List<PolynomialPair>> test_on_polynomial(const Problem<T> &problem, Vectors<T> z,
                                              Vectors<T> stacks, List<Complex> values) {
    Pencil<T> &pencil = problem.pencil;
    const Index last = pencil.blocks - 1;
    copy<T>(z, stacks);
    pencil.to_host(1, stacks);
    List<PolynomialPair> pairs =
        co_await test_block<T>(problem, stacks, pencil.is_adjoint() ? last : 0, values);
    const auto may_gain = [&](const PolynomialPair &pair) {
        return pair.block < last && std::abs(pair.value) > pencil.gamma() &&
               !meets_tol(problem, pair);
    };
    if (std::ranges::none_of(pairs, may_gain)) co_return pairs;
    const List<PolynomialPair> others = co_await test_block<T>(problem, stacks, last, values);
    for (Index j = 0; j < z.cols; ++j)
        if (others[j].residual < pairs[j].residual) pairs[j] = others[j];
    co_return pairs;
}

template <Scalar T>
Task<> apply_derivative(Pencil<T> &pencil, Vectors<T> x, List<Complex> values, Vectors<T> y) {
    const double gamma = pencil.polynomial->gamma;
    for (Complex &value : values) value /= gamma * pencil.units.of_values();
    ScaledTerms<T> terms(pencil, x);
    co_await terms.multiply();
    terms.add_up(values, true, y);
    rescale(1 / gamma, y);
}

template <Scalar T>
VectorArray<T> lift_to_companion(const Space<T> &space, Vectors<T> x) {
    const Index d = space.blocks;
    VectorArray<T> stacks = space.vectors(d * x.cols);
    set_zero<T>(stacks);
    for (Index j = 0; j < stacks.cols; ++j) copy(x.column(j / d), stacks.column(j).block(j % d, d));
    return stacks;
}

// NOLINTBEGIN(bugprone-macro-parentheses): the argument is a type
#define RITZ_INSTANTIATE(T)                                                                \
    template Task<List<PolynomialPair>> test_on_polynomial(const Problem<T> &, Vectors<T>, \
                                                           Vectors<T>, List<Complex>);     \
    template Task<> apply_derivative(Pencil<T> &, Vectors<T>, List<Complex>, Vectors<T>);  \
    template VectorArray<T> lift_to_companion(const Space<T> &, Vectors<T>);
// NOLINTEND(bugprone-macro-parentheses)
RITZ_EACH_SCALAR(RITZ_INSTANTIATE)

}  // namespace ritzpack
