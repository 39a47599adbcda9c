// The small routines that others import from ARPACK: igraph two of the sorters, and PARPACK all.
#include <bit>

#include "arpack/checks.hpp"
#include "arpack/tridiagonal.hpp"
#include "arpack/wanted.hpp"

namespace ritzpack::arpack {
namespace {

template <Scalar T>
Complex value_at(const T *values, const T *imaginary_parts, int i) {
    return widen(values[i]) + Complex(0, imaginary_parts ? std::real(imaginary_parts[i]) : 0);
}

// A stable sort in place that puts the wanted end last. The columns of `companion` move along.
template <Scalar T>
void sort_values(Family family, const char *letters, int n, T *values, T *imaginary_parts,
                 View<T> companion) {
    const Which which = read_which(family, letters);
    if (which == Which::kUnknown || which == Which::kBothEnds) return;
    const auto key = [&](int i) {
        return key_of(which, family, value_at(values, imaginary_parts, i));
    };
    for (int next = 1; next < n; ++next) {
        for (int i = next; i > 0 && key(i - 1) < key(i); --i) {
            std::swap(values[i - 1], values[i]);
            if (imaginary_parts) std::swap(imaginary_parts[i - 1], imaginary_parts[i]);
            for (Index k = 0; k < companion.rows; ++k)
                std::swap(companion(k, i - 1), companion(k, i));
        }
    }
}

template <class Real>
int count_converged(int n, const Real *values, const Real *imaginary_parts, const Real *estimates,
                    Real tol) {
    int count = 0;
    for (int i = 0; i < n; ++i)
        count += estimates[i] <= tol * std::max(least_magnitude(kEpsilon<Real>),
                                                std::abs(value_at(values, imaginary_parts, i)));
    return count;
}

// The eigenvalues of a tridiagonal matrix, ascending, and the last entries of its eigenvectors.
template <class Real>
int values_and_ends(int n, Real *diagonal, Real *below, Real *ends) noexcept try {
    if (n <= 0) return 0;
    const Matrix<Real> vectors = tridiagonal_vectors<Real>(n, diagonal, below);
    for (int j = 0; j < n; ++j) ends[j] = vectors(n - 1, j);
    return 0;
} catch (...) {
    return 1;
}

// x^H y, with the strides of the BLAS
template <class C, class T>
C conjugated_dot(Index n, const T *x, Index x_step, const T *y, Index y_step) {
    if (x_step < 0) x -= (n - 1) * x_step;
    if (y_step < 0) y -= (n - 1) * y_step;
    T sum = 0;
    for (Index i = 0; i < n; ++i) sum += std::conj(x[i * x_step]) * y[i * y_step];
    return std::bit_cast<C>(sum);
}

}  // namespace

// NOLINTBEGIN(bugprone-macro-parentheses): the arguments are names and types
#define RITZ_ENTRY extern "C" [[gnu::visibility("default")]]
#define RITZ_SORTER(name, T, ...) \
    RITZ_ENTRY void name(const char *which, const int *apply, const int *n, T *x, __VA_ARGS__)
#define RITZ_PRECISION(r, c, Real)                                                             \
    RITZ_SORTER(r##sortr_, Real, Real *y) {                                                    \
        sort_values<Real>(Family::kSymmetric, which, *n, x, nullptr, {y, *apply != 0, *n, 1}); \
    }                                                                                          \
    RITZ_SORTER(r##sesrt_, Real, const int *rows, Real *a, const int *lda) {                   \
        sort_values<Real>(Family::kSymmetric, which, *n, x, nullptr,                           \
                          {a, *apply ? *rows : 0, *n, *lda});                                  \
    }                                                                                          \
    RITZ_SORTER(r##sortc_, Real, Real *imaginary, Real *y) {                                   \
        sort_values<Real>(Family::kReal, which, *n, x, imaginary, {y, *apply != 0, *n, 1});    \
    }                                                                                          \
    RITZ_SORTER(c##sortc_, std::complex<Real>, std::complex<Real> *y) {                        \
        sort_values<std::complex<Real>>(Family::kComplex, which, *n, x, nullptr,               \
                                        {y, *apply != 0, *n, 1});                              \
    }                                                                                          \
    RITZ_ENTRY Real _Complex c##c##dotc_(const int *n, const std::complex<Real> *x,            \
                                         const int *x_step, const std::complex<Real> *y,       \
                                         const int *y_step) {                                  \
        return conjugated_dot<Real _Complex>(*n, x, *x_step, y, *y_step);                      \
    }                                                                                          \
    RITZ_ENTRY void r##sconv_(const int *n, const Real *values, const Real *estimates,         \
                              const Real *tol, int *count) {                                   \
        *count = count_converged<Real>(*n, values, nullptr, estimates, *tol);                  \
    }                                                                                          \
    RITZ_ENTRY void r##nconv_(const int *n, const Real *real, const Real *imaginary,           \
                              const Real *estimates, const Real *tol, int *count) {            \
        *count = count_converged(*n, real, imaginary, estimates, *tol);                        \
    }                                                                                          \
    RITZ_ENTRY void r##stqrb_(const int *n, Real *diagonal, Real *below, Real *ends, Real *,   \
                              int *info) {                                                     \
        *info = values_and_ends(*n, diagonal, below, ends);                                    \
    }
// NOLINTEND(bugprone-macro-parentheses)

RITZ_PRECISION(s, c, float)
RITZ_PRECISION(d, z, double)

}  // namespace ritzpack::arpack
