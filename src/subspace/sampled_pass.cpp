// Cholesky QR on a few random rows, in the plain inner product: any norm can tell which part of W
// lies along Q. Garrison and Ipsen (arXiv 2406.11751) precondition Cholesky QR in this way.
#include "subspace/sampled_pass.hpp"

#include "dense/small.hpp"
#include "dense/tall.hpp"
#include "machine/digest.hpp"

namespace ritzpack {
namespace {

constexpr Index kRowsPerColumn = 32;  // the sample's lengths are then right within about a fifth
constexpr Index kLeastStride = 8;     // a denser sample costs as much as it saves
constexpr double kLeastSeen = 1e-2;  // of the share of a squared length that the sample should have
constexpr double kLittleGain = 0.5;  // in the squared lengths of all the columns together

// One row out of each `stride`, whatever the processes' shares are.
template <Scalar T>
Matrix<T> sample_rows(View<T> x, Index first_row, Index stride) {
    List<Index> rows;
    for (Index start = first_row / stride * stride; start < first_row + x.rows; start += stride) {
        const auto within = Index(scramble(std::uint64_t(start)) % std::uint64_t(stride));
        const Index row = start + within - first_row;
        if (0 <= row && row < x.rows) rows.push_back(row);
    }
    Matrix<T> sample = Matrix<T>::vectors(rows.size(), x.cols);
    for (Index j = 0; j < x.cols; ++j)
        for (Index i = 0; i < sample.rows; ++i) sample(i, j) = x(rows[i], j);
    return sample;
}

}  // namespace

template <Scalar T>
Task<bool> sampled_pass(Problem<T> &problem, View<T> basis, Index known) {
    Host<T> &host = problem.host;
    const View<T> w = basis.from(known);
    const Index stride = host.order / (kRowsPerColumn * basis.cols);
    if (stride < kLeastStride || stride * w.cols < 2 * basis.cols) co_return false;

    const Matrix<T> sample = sample_rows(basis, host.first_row, stride);
    const Matrix<T> gram = co_await host.inner(sample, sample);
    const List<double> lengths = co_await host.norms(w);
    const double size = problem.metric() == Metric::kA   ? problem.a.soft
                        : problem.metric() == Metric::kB ? problem.b.soft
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

#define RITZ_INSTANTIATE(T) template Task<bool> sampled_pass(Problem<T> &, View<T>, Index);
RITZ_EACH_SCALAR(RITZ_INSTANTIATE)

}  // namespace ritzpack
