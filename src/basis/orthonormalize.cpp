// A pass projects W against Q and diagonalises the Gram matrix of what is left (Stathopoulos and
// Wu's SVQB), which comes from the same sum by Pythagoras. Passes repeat until one cancels little.
#include "basis/orthonormalize.hpp"

#include "dense/small.hpp"
#include "machine/failure.hpp"
#include "vectors/kernels.hpp"

namespace ritzpack {
namespace {

constexpr double kMuchCancellation = 1e-4;  // of a squared length
constexpr int kMostPasses = 6;              // each gains half the working precision, at least
constexpr double kSafeGram = 1.0 / 32;      // a pass loses orthogonality by the inverse of this
constexpr double kNoise = 16;               // times epsilon: the rounding in a projected column

template <Scalar T>
Task<> demand_semidefinite(const Problem<T> &problem, Metric metric, Vectors<T> w, double square) {
    const List<double> lengths = co_await problem.pencil.norms(w);
    const double size = metric == Metric::kA ? problem.pencil.a.hard : problem.pencil.b.hard;
    if (square >= -kPrintedDigits * size * lengths[0] * lengths[0]) co_return;
    throw indefinite_metric(problem.settings);
}

// v^H M w
template <Scalar T>
Task<Matrix<T>> metric_products(const Problem<T> &problem, Metric metric, Vectors<T> v,
                                Vectors<T> w, Vectors<T> work) {
    Pencil<T> &pencil = problem.pencil;
    if (metric == Metric::kIdentity) co_return co_await pencil.inner(v, w);
    const Vectors<T> mw = work.left(w.cols);
    if (metric == Metric::kB && pencil.has_b())
        co_return co_await pencil.apply_and_inner(RITZ_APPLY_B, w, mw, v);
    co_await problem.pencil.apply(metric, w, mw);
    co_return co_await pencil.inner(v, mw);
}

// One pass in coefficients: new W = [Q W] forward, and W = Q overlap + new W backward.
template <Scalar T>
struct Pass {
    Matrix<T> forward;
    Matrix<T> overlap;
    Matrix<T> backward;
    bool last = false;
};

// `products` is [Q W]^H M W. Only the columns in `live` go on.
template <Scalar T>
Pass<T> plan_pass(View<T> products, const List<Index> &live) {
    const Index known = products.rows - products.cols;
    const Index rank = live.size();
    Matrix<T> shrink(products.cols, rank);
    Matrix<T> grow(rank, products.cols);
    for (Index k = 0; k < rank; ++k) {
        grow(k, live[k]) = std::sqrt(std::real(products(known + live[k], live[k])));
        shrink(live[k], k) = T(1) / grow(k, live[k]);
    }
    const Matrix<T> c = product<T>(products.band(0, known), shrink);
    const Matrix<T> gram =
        adjoint_product<T>(shrink, product<T>(products.band(known, products.cols), shrink));
    const Matrix<T> lost = adjoint_product<T>(c, c);
    add<T>(-1, lost, gram);
    const Spectrum<T> spectrum = hermitian_spectrum<T>(gram);

    Pass<T> pass;
    const double least = rank > 0 ? spectrum.values[0] : 1;
    // The errors of Q pass to W multiplied by c, and must not grow on the way.
    pass.last =
        least >= kSafeGram && (rank == 0 || hermitian_spectrum<T>(lost).values.back() <= least);
    Matrix<T> down(static_cast<View<T>>(spectrum.vectors));
    Matrix<T> up(static_cast<View<T>>(spectrum.vectors));
    for (Index k = 0; k < rank; ++k) {
        const double square = std::max(std::abs(spectrum.values[k]), kNoise * kEpsilon<T>);
        for (Index i = 0; i < rank; ++i) {
            down(i, k) /= narrow<T>(std::sqrt(square));
            up(i, k) *= narrow<T>(std::sqrt(square));
        }
    }
    if (pass.last) {  // the symmetric root mixes the columns least
        const Matrix<T> back = adjoint<T>(spectrum.vectors);
        down = product<T>(down, back);
        up = product<T>(up, back);
    }
    pass.forward = Matrix<T>(products.rows, rank);
    add<T>(-1, product<T>(c, down), pass.forward.band(0, known));
    copy<T>(product<T>(shrink, down), pass.forward.band(known, products.cols));
    pass.overlap = Matrix<T>(products.band(0, known));
    pass.backward = adjoint_product<T>(up, grow);
    return pass;
}

// Scales the columns to length 1 and imposes the constraints. Those that keep no more than `least`
// of their length are rounding, which must not be revived, and become zero.
template <Scalar T>
Task<> drop_forbidden(const Problem<T> &problem, Vectors<T> w, Vectors<T> work, double least) {
    List<double> lengths = co_await problem.pencil.norms(w);
    List<Complex> factors;
    for (double norm : lengths) factors.push_back(norm > 0 ? 1 / norm : 0);
    scale(factors, w);
    if (!problem.pencil.is_constrained()) co_return;
    co_await problem.pencil.constrain(w, work.left(w.cols));
    lengths = co_await problem.pencil.norms(w);
    for (Index j = 0; j < w.cols; ++j) factors[j] = lengths[j] > least;
    scale(factors, w);
}

template <Scalar T>
bool cancels(const Orthonormal<T> &result, Index known) {
    if (result.rank == 0) return false;
    const View<T> kept = result.coefficients.band(known, result.rank);
    const double least = hermitian_spectrum<T>(product<T>(kept, adjoint(kept))).values[0];
    return least < kMuchCancellation * std::pow(frobenius_norm<T>(result.coefficients), 2);
}

}  // namespace

template <Scalar T>
Task<Orthonormal<T>> orthonormalize(const Problem<T> &problem, Metric metric, Vectors<T> basis,
                                    Index known, Vectors<T> work, List<double> removed,
                                    Vectors<T> images) {
    const Index width = basis.cols - known;
    const Matrix<T> along_q(known, width);
    Matrix<T> along_w = Matrix<T>::identity(width);
    removed.resize(width);
    int passes = 0;
    while (along_w.rows > 0) {
        ++passes;
        const Vectors<T> both = basis.left(known + along_w.rows);
        const Vectors<T> w = both.from(known);
        if (images.cols > 0) work = images.from(known);
        const Matrix<T> products = co_await metric_products(problem, metric, both, w, work);
        if (!is_finite<T>(products))
            throw Failure(RITZ_NOT_FINITE, "an inner product overflowed; scale the matrices' rows");

        List<Index> live;
        for (Index k = 0; k < w.cols; ++k) {
            const double square = std::real(products(known + k, k));
            if (square < 0) co_await demand_semidefinite(problem, metric, w.columns(k, 1), square);
            if (!(square > std::numeric_limits<RealOf<T>>::min())) continue;
            if (passes == 1) removed[k] = std::hypot(removed[k], std::sqrt(square));
            bool matters = false;
            for (Index j = 0; j < width; ++j)
                matters |=
                    std::sqrt(square) * std::abs(along_w(k, j)) > kNoise * kEpsilon<T> * removed[j];
            if (matters && passes <= kMostPasses) live.push_back(k);
        }
        const Pass<T> pass = plan_pass<T>(products, live);
        combine<T>(both, pass.forward, w.left(live.size()));
        add<T>(1, product<T>(pass.overlap, along_w), along_q);
        along_w = product<T>(pass.backward, along_w);
        if (!pass.last) continue;
        if (images.cols > 0)
            combine<T>(images.left(both.cols), pass.forward, work.left(live.size()));
        break;
    }
    Orthonormal<T> result{along_w.rows, passes, Matrix<T>(known + along_w.rows, width)};
    copy<T>(along_q, result.coefficients.band(0, known));
    copy<T>(along_w, result.coefficients.band(known, result.rank));
    co_return result;
}

template <Scalar T>
Task<Index> orthonormalize_all(const Problem<T> &problem, Metric metric, Vectors<T> basis,
                               Index known, Vectors<T> work) {
    const VectorArray<T> own =
        problem.pencil.vectors(work.cols > 0 ? 0 : std::min(kChunk, basis.cols - known));
    if (work.cols == 0) work = own;
    Index size = known;
    for (Index first = known; first < basis.cols; first += work.cols) {
        const Vectors<T> w = basis.columns(size, std::min(work.cols, basis.cols - first));
        copy(basis.columns(first, w.cols), w);
        co_await drop_forbidden(problem, w, work, std::sqrt(kEpsilon<T>));
        Orthonormal<T> result =
            co_await orthonormalize<T>(problem, metric, basis.left(size + w.cols), size, work);
        // After much cancellation, what is left may be rounding in the forbidden directions.
        if (problem.pencil.is_constrained() && cancels(result, size)) {
            co_await drop_forbidden(problem, w.left(result.rank), work, 0.5);
            result = co_await orthonormalize<T>(problem, metric, basis.left(size + result.rank),
                                                size, work);
        }
        size += result.rank;
    }
    co_return size - known;
}

template <Scalar T>
Task<> impose_constraints(const Problem<T> &problem, VectorArray<T> y) {
    if (y.cols == 0) co_return;
    y.cols = co_await orthonormalize_all<T>(problem, problem.metric(), y, 0);
    problem.pencil.m_constraints = problem.pencil.vectors(y.cols);
    co_await problem.pencil.apply(problem.metric(), y, problem.pencil.m_constraints);
    problem.pencil.constraints = std::move(y);
    if (problem.settings.nev > problem.pencil.dimension())
        throw Failure(RITZ_BAD_ARGUMENT, "nev is ", problem.settings.nev, ", but the constraints ",
                      "leave only ", problem.pencil.dimension(), " dimensions");
}

// NOLINTBEGIN(bugprone-macro-parentheses): the argument is a type
#define RITZ_INSTANTIATE(T)                                                                     \
    template Task<Orthonormal<T>> orthonormalize(const Problem<T> &, Metric, Vectors<T>, Index, \
                                                 Vectors<T>, List<double>, Vectors<T>);         \
    template Task<Index> orthonormalize_all(const Problem<T> &, Metric, Vectors<T>, Index,      \
                                            Vectors<T>);                                        \
    template Task<> impose_constraints(const Problem<T> &, VectorArray<T>);
// NOLINTEND(bugprone-macro-parentheses)
RITZ_EACH_SCALAR(RITZ_INSTANTIATE)

}  // namespace ritzpack
