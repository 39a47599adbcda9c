// Everything is judged on W^-1/2 M W^-1/2, where W is the diagonal of M, so that units, graded
// meshes and large masses do not matter. The tests are the diagonal's signs, its dominance,
// conjugate gradients, and last of all the inertia.
#include "sparse/host/definiteness.hpp"

#include <numeric>
#include <optional>
#include <utility>

#include "sparse/host/platform.hpp"
#include "sparse/matrix/base/random.hpp"
#include "sparse/matrix/csr/by_rows.hpp"
#include "sparse/matrix/csr/nodes.hpp"

namespace ritzpack::sparse {
namespace {

using std::size_t;
using Decision = std::optional<Definiteness>;
using enum Definiteness;

// A singular matrix that was printed with six digits has scaled eigenvalues no lower than this.
constexpr double kPrintedDigits = 1e-5;

// A diagonal entry this many roundings below zero, beside the typical one, is a zero.
constexpr double kRoundings = 16;

// The residual of conjugate gradients keeps the start's whole part along an eigenvector whose value
// is not positive. So this bound on it is also the chance of overlooking one.
constexpr double kResidual = 1e-7;

// Consistent mass matrices of low order need 30 to 150 steps, far below the price of their factors.
constexpr int kStepsBeforeFactoring = 200, kStepsWithoutFactoring = 1000;

struct Weights {
    std::vector<double> diagonal;
    bool has_zero = false, has_negative = false;
};

// A row with a zero on the diagonal gets a small weight, chosen so that the rounding errors in it
// stay below kPrintedDigits after the scaling.
template <Scalar T>
Weights diagonal_weights(const RowSummary<T> &rows, Group &group) {
    std::vector<double> positive;
    for (const T entry : rows.diagonal)
        if (std::real(entry) > 0) positive.push_back(std::real(entry));
    const auto middle = positive.begin() + std::ssize(positive) / 2;
    std::ranges::nth_element(positive, middle);
    const double noise = kRoundings * std::numeric_limits<Real<T>>::epsilon() *
                         group.typical(positive.empty() ? 0 : *middle, std::ssize(positive));
    Weights weights;
    for (const T entry : rows.diagonal) {
        const double value = std::real(entry);
        weights.has_zero |= value <= 0;
        weights.has_negative |= value < -noise;
        weights.diagonal.push_back(value > 0 ? value : 2 * noise / kPrintedDigits);
    }
    weights.has_zero = group.any(weights.has_zero);
    weights.has_negative = group.any(weights.has_negative);
    return weights;
}

template <Scalar T>
Decision by_diagonal(const RowSummary<T> &rows, const Weights &weights, Group &group) {
    if (weights.has_negative) return kIndefinite;
    if (group.all(std::ranges::count(weights.diagonal, 0.0) == std::ssize(weights.diagonal)))
        return group.all(rows.is_diagonal()) ? kSemidefinite : kIndefinite;
    bool dominant = true;
    for (size_t i = 0; i < rows.rest.size(); ++i)
        dominant &=
            rows.rest[i] <= (1 - kPrintedDigits) * std::max<double>(std::real(rows.diagonal[i]), 0);
    if (!group.all(dominant)) return std::nullopt;
    return weights.has_zero ? kSemidefinite : kDefinite;
}

constexpr size_t kRun = 4096;  // rows

template <class Body>
void each_run(size_t rows, const Body &body) {
    each_row(Index((rows + kRun - 1) / kRun), 3 * Index(rows), [&](Index run) {
        body(size_t(run), size_t(run) * kRun, std::min(size_t(run + 1) * kRun, rows));
    });
}

// The sum of term(i), in fixed runs of rows, so that the number of threads does not change it.
template <class Term>
double sum_rows(size_t rows, const Term &term) {
    std::vector<double> sums((rows + kRun - 1) / kRun);
    each_run(rows, [&](size_t run, size_t first, size_t end) {
        double sum = 0;
#pragma omp simd reduction(+ : sum)
        for (size_t i = first; i < end; ++i) sum += term(i);
        sums[run] = sum;
    });
    return std::accumulate(sums.begin(), sums.end(), 0.0);
}

// The Lanczos process in the guise of conjugate gradients, on the scaled matrix plus `margin`. It
// converges with positive curvature throughout only if that is definite. Empty rows are left out.
template <Scalar T>
Decision by_lanczos(const Matrix<T> &matrix, const RowSummary<T> &rows, const Weights &weights,
                    double margin, int steps) {
    const Index n = matrix.rows();
    Group &group = matrix.group();
    std::vector<T> r = random_vector<T>(n, 1, matrix.parts().first()), x(r.size()), y(r.size());
    std::vector<Real<T>> scale(r.size());
    double residual = 0;
    for (size_t i = 0; i < r.size(); ++i) {
        scale[i] = Real<T>(1 / std::sqrt(weights.diagonal[i]));
        if (rows.rest[i] == 0) r[i] = 0;
        residual += std::norm(r[i]);
    }
    residual = group.sum(residual);
    double length = 0;  // of the direction p, squared; x is p in the matrix's own scale
    for (Real<T> beta = 0; steps-- > 0;) {
        each_run(r.size(), [&, beta](size_t, size_t first, size_t end) {
#pragma omp simd
            for (size_t i = first; i < end; ++i) x[i] = scale[i] * r[i] + beta * x[i];
        });
        matrix.multiply({x.data(), n, 1, n}, {y.data(), n, 1, n}, false);
        length = residual + double(beta) * beta * length;
        const double curvature = margin * length + group.sum(sum_rows(r.size(), [&](size_t i) {
            return std::real(times(conjugate(x[i]), y[i]));
        }));
        if (margin != 0)
            each_row(n, n, [&](Index i) {
                at(y, i) += Real<T>(margin) * (at(x, i) / at(scale, i) / at(scale, i));
            });
        const double quotient = curvature / length - margin;
        if (quotient <= -kPrintedDigits) return kIndefinite;
        if (margin <= 0 && !(quotient + margin > kPrintedDigits)) return std::nullopt;
        const auto alpha = Real<T>(residual / curvature);
        const double previous = residual;
        residual = group.sum(sum_rows(
            r.size(), [&](size_t i) { return std::norm(r[i] -= alpha * (scale[i] * y[i])); }));
        if (residual <= kResidual * kResidual)
            return weights.has_zero || margin > 0 ? kSemidefinite : kDefinite;
        beta = Real<T>(residual / previous);
    }
    return std::nullopt;
}

template <Scalar T>
Definiteness by_inertia(const MatrixPointer<T> &matrix, const Weights &weights,
                        const FactorOptions &options) {
    Csr<T> diagonal = identity_rows<T>(matrix->parts());
    std::ranges::transform(weights.diagonal, diagonal.values.begin(),
                           [](double weight) { return T(Real<T>(weight)); });
    Factors<T> factors(matrix, stored_matrix(std::move(diagonal), matrix->numbering()), options);
    if (!weights.has_zero && factors.factor(0).negative == 0) return kDefinite;
    return factors.factor(-kPrintedDigits).negative == 0 ? kSemidefinite : kIndefinite;
}

// The largest row sum of their difference, once each has a unit diagonal. It is infinite unless
// they have one pattern and positive diagonals.
template <Scalar T>
double scaled_distance(const Csr<T> &one, const Csr<T> &other) {
    if (!(Sparsity(one) == Sparsity(other))) return HUGE_VAL;
    std::vector<double> scales[2], sums(size_t(one.rows));
    for (int which = 0; which < 2; ++which)
        for (const double diagonal : real_diagonal(which == 0 ? one : other)) {
            if (!(diagonal > 0)) return HUGE_VAL;
            scales[which].push_back(1 / std::sqrt(diagonal));
        }
    each_row(one.rows, one.entries(), [&](Index i) {
        double sum = 0;
        for (Index k = at(one.starts, i); k < at(one.starts, i + 1); ++k) {
            const Row j = at(one.indices, k);
            sum += modulus(at(scales[0], i) * Wide<T>(at(one.values, k)) * at(scales[0], j) -
                           at(scales[1], i) * Wide<T>(at(other.values, k)) * at(scales[1], j));
        }
        at(sums, i) = std::isnan(sum) ? HUGE_VAL : sum;
    });
    return sums.empty() ? 0 : std::ranges::max(sums);
}

}  // namespace

template <Scalar T>
void KeptVerdict<T>::pass_to(const MatrixPointer<T> &next) {
    const MatrixPointer<T> last = definite_.lock();
    if (last == next) return;
    definite_.reset();
    seeks_margin_ = last && next && !next->is_elemental() && !lacks_margin_;
    if (!seeks_margin_ || !(margin_ > 0)) return;
    margin_ -= scaled_distance(*last->assembled(), *next->assembled());
    if (margin_ > 0) definite_ = next;
}

template <Scalar T>
Definiteness KeptVerdict<T>::of(const MatrixPointer<T> &matrix, const PencilOptions &options) {
    constexpr double kMargin = 0.02;  // a trilinear mass has 1/8
    if (matrix == definite_.lock()) return kDefinite;
    margin_ = 0;
    if (std::exchange(seeks_margin_, false)) {
        const RowSummary<T> rows = matrix->summary();
        const Weights weights = diagonal_weights(rows, matrix->group());
        lacks_margin_ =
            by_diagonal(rows, weights, matrix->group()) ||
            by_lanczos(*matrix, rows, weights, -kMargin, kStepsBeforeFactoring) != kDefinite;
        if (!lacks_margin_) margin_ = kMargin;
    }
    const Definiteness found = margin_ > 0 ? kDefinite : definiteness(matrix, options);
    // A routine may give other elements behind the same handle.
    definite_ = found == kDefinite && !matrix->is_elemental() ? matrix : nullptr;
    return found;
}

template <Scalar T>
Definiteness definiteness(const MatrixPointer<T> &matrix, const PencilOptions &options) {
    const RowSummary<T> rows = matrix->summary();
    const Weights weights = diagonal_weights(rows, matrix->group());
    if (const Decision found = by_diagonal(rows, weights, matrix->group())) return *found;
    if (const Decision found = by_lanczos(*matrix, rows, weights, 0, kStepsBeforeFactoring))
        return *found;
    if (!options.matrix_free) return by_inertia(matrix, weights, options.factor);
    return by_lanczos(*matrix, rows, weights, kPrintedDigits, kStepsWithoutFactoring)
        .value_or(kSemidefinite);
}

#define INSTANTIATE(T)             \
    template class KeptVerdict<T>; \
    template Definiteness definiteness(const MatrixPointer<T> &, const PencilOptions &);
RITZ_FOR_EACH_SCALAR(INSTANTIATE)

}  // namespace ritzpack::sparse
