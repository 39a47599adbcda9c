#include "dense/small.hpp"

#include "dense/agreement.hpp"
#include "dense/lapack.hpp"

namespace ritzpack {
namespace {

// In one fixed order, which the BLAS of two processors do not keep to.
template <Scalar T>
void multiply_portably(View<T> a, View<T> b, View<T> c) {
    for (Index j = 0; j < c.cols; ++j)
        for (Index k = 0; k < a.cols; ++k) {
            const T factor = b(k, j);
#pragma omp simd
            for (Index i = 0; i < c.rows; ++i) c(i, j) += a(i, k) * factor;
        }
}

template <Scalar T>
Matrix<T> multiply(char operation, View<T> a, View<T> b) {
    Matrix<T> c(operation == 'N' ? a.rows : a.cols, b.cols);
    assert(b.rows == (operation == 'N' ? a.cols : a.rows));
    if (Agreement::products_are_portable())
        multiply_portably<T>(operation == 'N' ? a : static_cast<View<T>>(adjoint(a)), b, c);
    else if (c.rows > 0 && c.cols > 0 && b.rows > 0)
        lapack::gemm<T>(operation, 'N', c.rows, c.cols, b.rows, T(1), a.data, a.ld, b.data, b.ld,
                        T(0), c.data, c.ld);
    return c;
}

// First-order rotations that take the columns of `small` out of reach of those of `large`.
template <Scalar T>
void decouple(View<T> a, View<T> large, const List<double> &values, View<T> small) {
    const Matrix<T> angles = adjoint_product<T>(large, product(a, small));
    for (Index j = 0; j < angles.cols; ++j) {
        for (Index i = 0; i < angles.rows; ++i) {
            // A larger angle means that the "large" value is itself rounding.
            const bool slight =
                std::abs(angles(i, j)) < std::sqrt(kEpsilon<T>) * std::abs(values[i]);
            angles(i, j) = slight ? angles(i, j) / narrow<T>(values[i]) : 0;
        }
    }
    const Matrix<T> back = product<T>(small, adjoint(angles));
    add<T>(-1, product<T>(large, angles), small);
    add<T>(1, back, large);
}

}  // namespace

template <Scalar T>
Matrix<T> product(View<T> a, View<T> b) {
    return multiply('N', a, b);
}

template <Scalar T>
Matrix<T> adjoint_product(View<T> a, View<T> b) {
    return multiply('C', a, b);
}

template <Scalar T>
Matrix<T> adjoint(View<T> a) {
    Matrix<T> result(a.cols, a.rows);
    for (Index j = 0; j < a.cols; ++j)
        for (Index i = 0; i < a.rows; ++i) result(j, i) = conjugate(a(i, j));
    return result;
}

template <Scalar T>
void add(Complex alpha, View<T> a, View<T> c) {
    assert(a.rows == c.rows && a.cols == c.cols);
    const T factor = narrow<T>(alpha);
    for (Index j = 0; j < a.cols; ++j)
        for (Index i = 0; i < a.rows; ++i) c(i, j) += factor * a(i, j);
}

template <Scalar T>
void rescale_columns(const List<double> &factors, View<T> a) {
    for (Index j = 0; j < a.cols; ++j) rescale(factors[j], a.columns(j, 1));
}

template <Scalar T>
void rescale(double factor, View<T> a) {
    for (Index j = 0; j < a.cols; ++j)
        for (Index i = 0; i < a.rows; ++i) a(i, j) *= RealOf<T>(factor);
}

template <Scalar T>
bool is_finite(View<T> a) {
    for (Index j = 0; j < a.cols; ++j)
        for (Index i = 0; i < a.rows; ++i)
            if (!std::isfinite(std::real(a(i, j))) || !std::isfinite(std::imag(a(i, j))))
                return false;
    return true;
}

template <Scalar T>
double frobenius_norm(View<T> a) {
    double sum = 0;
    for (Index j = 0; j < a.cols; ++j)
        for (Index i = 0; i < a.rows; ++i) sum += std::norm(widen(a(i, j)));
    return std::sqrt(sum);
}

template <Scalar T>
Spectrum<T> hermitian_spectrum(View<T> a) {
    const Index n = a.rows;
    lapack::demand_order(n);
    Spectrum<T> result{List<double>(n), Matrix<T>(n, n)};
    if (n == 0) return result;
    if (!is_finite(a)) throw std::overflow_error("a projected matrix overflowed");
    const View<T> z = result.vectors;
    for (Index j = 0; j < n; ++j)
        for (Index i = j; i < n; ++i) z(i, j) = (a(i, j) + conjugate(a(j, i))) / RealOf<T>(2);

    List<RealOf<T>> values(n);
    List<RealOf<T>> reals(kIsComplex<T> ? 1 + 5 * n + 2 * n * n : 0);
    List<lapack::Int> integers(3 + 5 * n);
    lapack::with_workspace<T>("heevd", [&](T *work, auto size, auto *info) {
        if constexpr (kIsComplex<T>)
            lapack::heevd<T>('V', 'L', n, z.data, z.ld, values.data(), work, size, reals.data(),
                             reals.size(), integers.data(), integers.size(), info);
        else
            lapack::heevd<T>('V', 'L', n, z.data, z.ld, values.data(), work, size, integers.data(),
                             integers.size(), info);
    });
    agree(values, z);
    std::copy(values.begin(), values.end(), result.values.begin());
    return result;
}

// LAPACK's error is relative to the largest value. So the values near that one are accepted, and
// the rest are decoupled from them and computed again at their own scale.
template <Scalar T>
Spectrum<T> graded_spectrum(View<T> a, Matrix<T> x) {
    const double trusted_share = std::pow(kEpsilon<T>, 0.2);
    constexpr int kSweeps = 3;  // each gains the working precision, and 1e30 needs two
    List<double> values;
    while (values.size() < x.cols) {
        const View<T> rest = x.from(values.size());
        const Spectrum<T> level = hermitian_spectrum<T>(adjoint_product<T>(rest, product(a, rest)));
        const List<Index> order =
            order_by(rest.cols, [&](Index i) { return -std::abs(level.values[i]); });
        copy<T>(product<T>(rest, pick_columns(level.vectors, order)), rest);
        const double least = trusted_share * std::abs(level.values[order[0]]);
        for (Index i : order)
            if (std::abs(level.values[i]) >= least) values.push_back(level.values[i]);
        for (int sweep = 0; sweep < kSweeps && values.size() < x.cols; ++sweep)
            decouple(a, x.left(values.size()), values, x.from(values.size()));
    }
    const List<Index> order = order_by(x.cols, [&](Index i) { return values[i]; });
    permute_columns(x, order);
    return {values.pick(order), std::move(x)};
}

template <Scalar T>
Matrix<T> unitary_factor(View<T> a, Index width) {
    const Index reflectors = std::min({a.rows, a.cols, width});
    Matrix<T> q(a.rows, width);
    if (width == 0) return q;
    copy(a.left(reflectors), q.left(reflectors));
    List<T> tau(reflectors + 1);
    lapack::with_workspace<T>("geqrf", [&](T *work, auto size, auto *info) {
        lapack::geqrf<T>(q.rows, reflectors, q.data, q.ld, tau.data(), work, size, info);
    });
    lapack::with_workspace<T>("ungqr", [&](T *work, auto size, auto *info) {
        lapack::ungqr<T>(q.rows, width, reflectors, q.data, q.ld, tau.data(), work, size, info);
    });
    agree(q);
    return q;
}

// Divide and conquer is several times faster, but has been known not to converge.
template <Scalar T>
Triplets<T> singular_triplets(View<T> a) {
    const Index n = a.rows;
    lapack::demand_order(2 * n);
    if (!is_finite(a)) throw std::overflow_error("a projected matrix overflowed");
    Matrix<T> u(n, n);
    const Matrix<T> vh(n, n);
    List<RealOf<T>> values(n), reals(kIsComplex<T> ? 5 * n * n + 7 * n : 0);
    List<lapack::Int> integers(8 * n);
    lapack::with_workspace<T>("gesvd", [&](T *work, auto size, auto *info) {
        const Matrix<T> copied(a);
        const auto decompose = [&](auto... more) {
            lapack::gesdd<T>('S', n, n, copied.data, copied.ld, values.data(), u.data, u.ld,
                             vh.data, vh.ld, work, size, more..., integers.data(), info);
            if (*info <= 0) return;
            copy<T>(a, copied);
            lapack::gesvd<T>('S', 'S', n, n, copied.data, copied.ld, values.data(), u.data, u.ld,
                             vh.data, vh.ld, work, size, more..., info);
        };
        if constexpr (kIsComplex<T>)
            decompose(reals.data());
        else
            decompose();
    });
    agree(values, u, vh);
    Triplets<T> result{{}, std::move(u), adjoint<T>(vh)};
    result.values.assign(values.begin(), values.end());
    return result;
}

template <Scalar T>
Matrix<T> numerical_range(View<T> a, double least) {
    const Index most = std::min(a.rows, a.cols);
    const Matrix<T> copied(a), u(a.rows, most);
    List<RealOf<T>> values(most), reals(5 * most);
    if (most > 0)
        lapack::with_workspace<T>("gesvd", [&](T *work, auto size, auto *info) {
            const auto decompose = [&](auto... last) {
                lapack::gesvd<T>('S', 'N', a.rows, a.cols, copied.data, copied.ld, values.data(),
                                 u.data, u.ld, u.data, u.ld, work, size, last...);
            };
            if constexpr (kIsComplex<T>)
                decompose(reals.data(), info);
            else
                decompose(info);
        });
    agree(values, u);
    return Matrix<T>(u.left(std::ranges::count_if(values, [&](double s) { return s > least; })));
}

template <Scalar T>
Matrix<T> inverse_root(View<T> a, double least_pivot) {
    const Index n = a.rows;
    Matrix<T> r(a);
    lapack::Int info = 0;
    lapack::potrf<T>('U', n, r.data, r.ld, &info);
    agree(info, r);
    if (info != 0) return {};
    for (Index i = 0; i < n; ++i)
        if (!(std::norm(widen(r(i, i))) >= least_pivot * std::real(a(i, i)))) return {};
    Matrix<T> x = Matrix<T>::identity(n);
    lapack::trsm<T>('L', 'U', 'N', 'N', n, n, T(1), r.data, r.ld, x.data, x.ld);
    agree(x);
    return x;
}

template <Scalar T>
Matrix<T> solve_dense(View<T> a, View<T> b) {
    Matrix<T> factors(a);
    Matrix<T> x(b);
    List<lapack::Int> pivots(a.rows + 1);
    lapack::Int info = 0;
    lapack::gesv<T>(a.rows, b.cols, factors.data, factors.ld, pivots.data(), x.data, x.ld, &info);
    agree(info, x);
    if (info != 0 || !is_finite(x)) return {};
    return x;
}

#define RITZ_INSTANTIATE(T)                                       \
    template Matrix<T> product(View<T>, View<T>);                 \
    template Matrix<T> adjoint_product(View<T>, View<T>);         \
    template Matrix<T> adjoint(View<T>);                          \
    template void add(Complex, View<T>, View<T>);                 \
    template void rescale(double, View<T>);                       \
    template void rescale_columns(const List<double> &, View<T>); \
    template bool is_finite(View<T>);                             \
    template double frobenius_norm(View<T>);                      \
    template Spectrum<T> hermitian_spectrum(View<T>);             \
    template Spectrum<T> graded_spectrum(View<T>, Matrix<T>);     \
    template Matrix<T> unitary_factor(View<T>, Index);            \
    template Triplets<T> singular_triplets(View<T>);              \
    template Matrix<T> numerical_range(View<T>, double);          \
    template Matrix<T> inverse_root(View<T>, double);             \
    template Matrix<T> solve_dense(View<T>, View<T>);
RITZ_EACH_SCALAR(RITZ_INSTANTIATE)

}  // namespace ritzpack
