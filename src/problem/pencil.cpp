#include "problem/pencil.hpp"

#include "dense/small.hpp"
#include "vectors/entries.hpp"

namespace ritzpack {
namespace {

template <Scalar T>
void scale_rows(const List<RealOf<T>> &factors, int power, View<T> x) {
    for (Index j = 0; j < x.cols; ++j)
        for (Index i = 0; i < factors.size(); ++i)
            for (int k = 0; k < std::abs(power); ++k)
                x(i, j) *= power > 0 ? factors[i] : 1 / factors[i];
}

}  // namespace

template <Scalar T>
Pencil<T> Pencil<T>::adjoint() const {
    Pencil other(static_cast<const Space<T> &>(*this));
    other.adjoint_ = true;
    other.units = units;
    other.a = a;
    other.b = b;
    other.b_may_be_singular = b_may_be_singular;
    return other;
}

template <Scalar T>
template <Scalar U>
Task<> Pencil<T>::ask(Host::Job job, Vectors<U> x, Vectors<U> y, double factor) {
    job.adjoint ^= adjoint_;
    co_await host.ask(job, x, y);
    if (factor != 1) blend<U>(factor, y, 0, y);
}

template <Scalar T>
Task<> Pencil<T>::apply_a(Vectors<T> x, Vectors<T> y) {
    return ask({RITZ_APPLY_A}, x, y, units.a);
}

template <Scalar T>
Task<> Pencil<T>::apply_adjoint_a(Vectors<T> x, Vectors<T> y) {
    return ask({RITZ_APPLY_A, true}, x, y, units.a);
}

template <Scalar T>
Task<> Pencil<T>::apply_b(Vectors<T> x, Vectors<T> y) {
    const Host::Job job{RITZ_APPLY_B};
    if (has_b())
        co_await ask(job, x, y, units.b);
    else
        blend<T>(1, x, 0, y);
}

template <Scalar T>
Task<> Pencil<T>::apply(Metric metric, Vectors<T> x, Vectors<T> y) {
    if (metric == Metric::kA) co_return co_await apply_a(x, y);
    if (metric != Metric::kBalanced) co_return co_await apply_b(x, y);
    copy(x, y);
    scale_rows(weights, 1, entries(y));
}

template <Scalar T>
Task<Matrix<T>> Pencil<T>::apply_and_inner(int code, Vectors<T> x, Vectors<T> y, Vectors<T> v) {
    if (x.cols == 0) co_return Matrix<T>(v.cols, 0);
    const Host::Job job{code, adjoint_};
    if (const double factor = code == RITZ_APPLY_A ? units.a : units.b; factor != 1) {
        co_await apply(code == RITZ_APPLY_A ? Metric::kA : Metric::kB, x, y);
        co_return co_await this->inner(v, y);
    }
    co_await host.ask(job, x, y, false);
    Matrix<T> products = local_inner(v, y);
    if (host.has_fault() || !ritzpack::is_finite<T>(products)) {
        host.inspect(code, y);
        products = local_inner(v, y);
    }
    co_await this->sum(products);
    co_return products;
}

template <Scalar T>
Task<> Pencil<T>::precondition(Vectors<T> x, Vectors<T> y, List<double> values) {
    if (!host.offers(RITZ_PRECONDITION)) {
        blend<T>(1, x, 0, y);
        co_return amplify(y, 2);
    }
    for (double &value : values) value /= units.of_values();
    const Host::Job job{RITZ_PRECONDITION, false, 0, &values};
    co_await ask(job, x, y, 1 / units.a);
}

template <Scalar T>
Task<Report> Pencil<T>::factor(Complex shift) {
    shift = (adjoint_ && kIsComplex<T> ? std::conj(shift) : shift) / units.of_values();
    if (host.offers(RITZ_FACTOR)) co_return co_await host.factor(shift);
    host.assume_factors(shift);
    co_return Report();
}

template <Scalar T>
Task<> Pencil<T>::solve(Vectors<T> x, Vectors<T> y) {
    return ask({RITZ_SOLVE}, x, y, 1 / units.a);
}

template <Scalar T>
Task<> Pencil<T>::solve_complex(Vectors<ComplexOf<T>> x, Vectors<ComplexOf<T>> y) {
    return ask({RITZ_SOLVE}, x, y, 1 / units.a);
}

template <Scalar T>
Task<bool> Pencil<T>::solve_b(Vectors<T> x, Vectors<T> y) {
    const Host::Job job{RITZ_SOLVE_B, adjoint_};
    const bool solved = co_await host.ask(job, x, y);
    if (solved && units.b != 1) blend<T>(1 / units.b, y, 0, y);
    co_return solved;
}

template <Scalar T>
Task<> Pencil<T>::on_level(int job, Index level, Vectors<T> x, Vectors<T> y) {
    static const List<double>
        kNoValues;  // or a preconditioner would take the estimates for its own
    const double factor = job == RITZ_COARSE_A              ? units.a
                          : job == RITZ_COARSE_B            ? units.b
                          : job == RITZ_COARSE_PRECONDITION ? 1 / units.a
                                                            : 1;
    return ask({job, false, level, &kNoValues}, x, y, factor);
}

template <Scalar T>
Task<> Pencil<T>::constrain(Vectors<T> x, Vectors<T> work) {
    if (host.offers(RITZ_PROJECT)) {
        const Host::Job job{RITZ_PROJECT};
        co_await ask(job, x, work, 1);
        blend<T>(1, work, 0, x);
    }
    if (constraints.cols == 0) co_return;
    const Matrix<T> overlap = co_await this->inner(m_constraints, x);
    subtract_product<T>(constraints, overlap, x);
}

template <Scalar T>
Task<> Pencil<T>::release(Vectors<T> residuals) {
    if (constraints.cols == 0) co_return;
    const Matrix<T> forces = co_await this->inner(constraints, residuals);
    subtract_product<T>(m_constraints, forces, residuals);
}

template <Scalar T>
void Pencil<T>::amplify(Vectors<T> forces, int power) const {
    scale_rows(gains.rows, power, entries(forces));
}

template <Scalar T>
void Pencil<T>::stretch(Vectors<T> motions, int power) const {
    scale_rows(gains.unknowns, power, entries(motions));
}

#define RITZ_INSTANTIATE(T) template class Pencil<T>;
RITZ_EACH_SCALAR(RITZ_INSTANTIATE)

}  // namespace ritzpack
