#include "subspace/faint_rows.hpp"

namespace ritzpack {
namespace {

constexpr double kFaint = 1e-2;  // of the strong rows; the checks have this much to spare

template <Scalar T>
double row_size(View<T> y, Index i) {
    double size = 0;
    for (Index j = 0; j < y.cols; ++j) size = std::max<double>(size, std::abs(y(i, j)));
    return size;
}

// Each row's size in A or in B, whichever is larger beside the strong rows. A is put into B's units
// by a mean quotient that the least ones rule, so that penalty rows leave it alone.
template <Scalar T>
Task<List<double>> strengths(Problem<T> &problem, View<T> ax, View<T> bx) {
    double sums[2] = {};
    for (Index i = 0; i < ax.rows; ++i) {
        const double a = row_size(ax, i);
        sums[0] += a > 0;
        sums[1] += a > 0 ? std::sqrt(row_size(bx, i) / a) : 0;
    }
    co_await problem.host.sum(sums, 2);
    const double units = sums[0] > 0 ? std::pow(sums[1] / sums[0], 2) : 0;
    List<double> result(ax.rows);
    for (Index i = 0; i < ax.rows; ++i)
        result[i] = std::max(row_size(bx, i), units * row_size(ax, i)) / problem.b.hard;
    co_return result;
}

template <Scalar T>
Task<bool> any_is_faint(Host<T> &host, const List<double> &rows) {
    const auto is_faint = [](double strength) { return strength > 0 && strength < kFaint; };
    auto faint = double(std::count_if(rows.begin(), rows.end(), is_faint));
    co_await host.sum(&faint, 1);
    co_return faint > 0;
}

}  // namespace

template <Scalar T>
Task<> find_faint_rows(Problem<T> &problem, View<T> ax, View<T> bx) {
    Host<T> &host = problem.host;
    List<double> rows = co_await strengths(problem, ax, bx);
    const bool suspected = co_await any_is_faint(host, rows);
    if (!suspected) co_return;

    // With few vectors, some rows' sizes come out far too small by chance.
    const Matrix<T> x = host.vectors(kChunk), a = host.vectors(kChunk), b = host.vectors(kChunk);
    host.randomize(x);
    co_await host.apply_a(x, a);
    co_await host.apply_b(x, b);
    rows = co_await strengths<T>(problem, a, b);
    host.has_faint_rows = co_await any_is_faint(host, rows);
    if (!host.has_faint_rows) co_return;
    for (const double strength : rows) {
        const double gain = strength > 0 ? 1 / std::sqrt(strength) : 1;
        host.gains.push_back(RealOf<T>(std::clamp(gain, 1.0, 1 / kEpsilon<T>)));
    }
}

#define RITZ_INSTANTIATE(T) template Task<> find_faint_rows(Problem<T> &, View<T>, View<T>);
RITZ_EACH_SCALAR(RITZ_INSTANTIATE)

}  // namespace ritzpack
