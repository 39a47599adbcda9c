// Cholesky QR on a few random rows, in the plain inner product: any norm can tell which part of W
// lies along Q. Garrison and Ipsen (arXiv 2406.11751) precondition Cholesky QR in this way.
#include "basis/sampled_pass.hpp"

#include "dense/small.hpp"
#include "vectors/kernels.hpp"

namespace ritzpack {
namespace {

constexpr Index kRowsPerColumn = 32;  // the sample's lengths are then right within about a fifth
constexpr Index kLeastStride = 8;     // a denser sample costs as much as it saves
constexpr double kLeastSeen = 1e-2;  // of the share of a squared length that the sample should have
constexpr double kLittleGain = 0.5;  // in the squared lengths of all the columns together

}  // namespace

template <Scalar T>
Task<bool> sampled_pass(const Problem<T> &problem, Vectors<T> basis, Index known) {
    Pencil<T> &pencil = problem.pencil;
    const Vectors<T> w = basis.from(known);
    const Index stride = pencil.order / (kRowsPerColumn * basis.cols);
    if (stride < kLeastStride || stride * w.cols < 2 * basis.cols) co_return false;

    const VectorArray<T> sample = sample_rows(basis, pencil.first_row, stride);
    const Matrix<T> gram = co_await pencil.inner(sample, sample);
    const List<double> lengths = co_await pencil.norms(w);
    const double size = problem.metric() == Metric::kA   ? problem.pencil.a.soft
                        : problem.metric() == Metric::kB ? problem.pencil.b.soft
                                                         : 1;

    for (Index j = 0; j < basis.cols; ++j) {
        const double seen = std::real(gram(j, j));
        const double whole = j < known ? 1 / size : std::pow(lengths[j - known], 2);
        if (!std::isnormal(RealOf<T>(seen)) || !(seen * double(stride) >= kLeastSeen * whole))
            co_return false;
    }
    const Matrix<T> root = inverse_root<T>(gram, std::sqrt(kEpsilon<T>));
    if (root.cols == 0) co_return false;

    const View<T> forward = root.from(known);
    double gain = -double(w.cols);
    for (Index j = 0; j < w.cols; ++j)
        for (Index i = 0; i < basis.cols; ++i)
            gain += std::real(gram(i, i)) * std::norm(widen(forward(i, j)));
    if (gain < kLittleGain || gain * std::sqrt(kEpsilon<T>) > 1) co_return false;
    combine<T>(basis, forward, w);
    co_return true;
}

#define RITZ_INSTANTIATE(T) template Task<bool> sampled_pass(const Problem<T> &, Vectors<T>, Index);
RITZ_EACH_SCALAR(RITZ_INSTANTIATE)

}  // namespace ritzpack
