// Osborne's iteration, with the norms of rows and columns estimated from products with random
// vectors (Chen and Demmel, LAA 309, 2000).
#include "problem/balance.hpp"
#include "vectors/entries.hpp"

namespace ritzpack {
namespace {

constexpr int kSweeps = 6;
constexpr Index kSamples = 4;

// The squared norms of the rows of D^-1 A D, or with `columns` of its columns.
template <Scalar T>
Task<List<double>> squared_norms(Pencil<T> &pencil, const List<double> &d, bool columns) {
    const VectorArray<T> x = pencil.vectors(kSamples);
    const VectorArray<T> y = pencil.vectors(kSamples);
    const auto factor = [&](Index i) { return columns ? 1 / d[i] : d[i]; };
    pencil.randomize(x);
    for (Index j = 0; j < kSamples; ++j)
        for (Index i = 0; i < x.rows; ++i)
            entries(x)(i, j) = narrow<T>(std::copysign(factor(i), std::real(entries(x)(i, j))));
    if (columns)
        co_await pencil.apply_adjoint_a(x, y);
    else
        co_await pencil.apply_a(x, y);
    List<double> squares(x.rows);
    for (Index j = 0; j < kSamples; ++j)
        for (Index i = 0; i < x.rows; ++i)
            squares[i] += std::norm(widen(entries(y)(i, j)) / factor(i)) / kSamples;
    co_return squares;
}

}  // namespace

template <Scalar T>
Task<double> balance(const Problem<T> &problem) {
    Pencil<T> &pencil = problem.pencil;
    const double limit = std::pow(kEpsilon<T>, -0.25);
    List<double> d(pencil.rows, 1);
    double size = 0;
    for (int sweep = 0; sweep <= kSweeps; ++sweep) {
        const List<double> rows = co_await squared_norms(pencil, d, false);
        double total = std::accumulate(rows.begin(), rows.end(), 0.0);
        co_await pencil.sum(&total, 1);
        size = std::sqrt(total / double(pencil.order));
        if (sweep == 1 && 2 * size > problem.pencil.a.hard) co_return 0;
        if (sweep == kSweeps) break;
        // All rows move at once, so each goes half of the way.
        const List<double> columns = co_await squared_norms(pencil, d, true);
        for (Index i = 0; i < d.size(); ++i)
            if (rows[i] > 0 && columns[i] > 0)
                d[i] = std::clamp(d[i] * std::pow(rows[i] / columns[i], 0.125), 1 / limit, limit);
    }
    if (!(size > 0 && kLeastBalanceGain * size <= problem.pencil.a.hard)) co_return 0;
    for (double entry : d)
        problem.pencil.weights.push_back(static_cast<RealOf<T>>(1 / (entry * entry)));
    co_return size;
}

#define RITZ_INSTANTIATE(T) template Task<double> balance(const Problem<T> &);
RITZ_EACH_SCALAR(RITZ_INSTANTIATE)

}  // namespace ritzpack
