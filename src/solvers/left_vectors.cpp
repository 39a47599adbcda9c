// Left eigenvectors and condition numbers, from a second solve on the adjoint pencil.
#include "dense/small.hpp"
#include "dense/tall.hpp"
#include "solvers/methods.hpp"
#include "subspace/convergence.hpp"
#include "subspace/faint_rows.hpp"

namespace ritzpack {
namespace {

// Values this close, relative to their size, count as copies of one.
template <Scalar T>
bool alike(const Problem<T> &problem, const Pair &p, const Pair &q, Complex q_value) {
    const double size = std::abs(p.value) + std::sqrt(kEpsilon<T>) * problem.scale();
    return std::abs(p.value - q_value) <=
           std::sqrt(problem.settings.tol) * size + 10 * (p.error + q.error);
}

// For each right pair, the adjoint problem's column for it. Empty if one has none.
template <Scalar T>
List<Index> partners(const Problem<T> &problem, const List<Pair> &left, Index count) {
    const List<Pair> &right = problem.found.pairs;
    // A real adjoint has the same conjugate pairs, stored in the same order.
    const auto value = [&](Index j) {
        return kIsComplex<T> ? std::conj(left[j].value) : left[j].value;
    };
    List<Index> chosen;
    for (Index i = 0; i < count; ++i) {
        const auto distance = [&](Index j) {
            const bool taken = std::find(chosen.begin(), chosen.end(), j) != chosen.end();
            const bool same_kind =
                kIsComplex<T> || (left[j].value.imag() > 0) == (right[i].value.imag() > 0);
            return taken || !same_kind ? kInfinity : std::abs(value(j) - right[i].value);
        };
        if (left.empty()) return {};
        const bool second = !kIsComplex<T> && right[i].value.imag() < 0;
        const Index best = second ? chosen.back() + 1 : order_by(left.size(), distance)[0];
        if (distance(best) == kInfinity || !alike(problem, right[i], left[best], value(best)))
            return {};
        chosen.push_back(best);
    }
    return chosen;
}

// Makes Y^H B X the identity among the copies of each value. Elsewhere it is zero already.
template <Scalar T>
Task<> pair_up(Problem<T> &problem, Matrix<T> y) {
    Eigenpairs<T> &found = problem.found;
    const Matrix<T> bx = problem.host.vectors(y.cols);
    co_await problem.host.apply_b(found.vectors.left(y.cols), bx);
    const Matrix<T> overlap = co_await problem.host.inner(bx, y);
    List<Complex> values;
    for (Index j = 0; j < y.cols; ++j) {
        const Pair &pair = found.pairs[j];
        values.push_back(pair.value);
        for (Index i = 0; i < y.cols; ++i)
            if (!alike(problem, found.pairs[i], pair, pair.value) &&
                (kIsComplex<T> || !alike(problem, found.pairs[i], pair, std::conj(pair.value))))
                overlap(i, j) = 0;
    }
    const Matrix<T> inverse = solve_dense<T>(overlap, Matrix<T>::identity(y.cols));
    if (inverse.cols > 0) combine<T>(y, inverse, y);

    const List<double> norms = co_await lengths<T>(problem.host, y, values);
    List<Complex> factors;
    for (Index j = 0; j < y.cols; ++j) {
        const double product = !kIsComplex<T> && values[j].imag() != 0 ? 2 : 1;  // y^H B x
        found.pairs[j].condition =
            inverse.cols > 0 ? norms[j] / product * problem.host.units.b : kInfinity;
        factors.push_back(1 / norms[j]);
    }
    scale(factors, y);
    found.left_vectors = std::move(y);
}

}  // namespace

template <Scalar T>
Task<> find_left_vectors(Problem<T> &problem) {
    constexpr int kTries = 2;
    Eigenpairs<T> &found = problem.found;
    const Index count = found.to_return(problem.settings);
    if (count == 0) co_return;
    // Where several values tie for the last place, the second solve may pick other ones.
    for (int tries = 1; tries <= kTries; ++tries) {
        Problem<T> adjoint =
            problem.adjoint(std::min(tries * count + 2 * (tries - 1), problem.host.order));
        if (problem.host.has_faint_rows) co_await find_faint_rows(adjoint);  // it has its own
        co_await run_method(adjoint);
        const List<Index> columns = partners(problem, adjoint.found.pairs, count);
        if (columns.empty()) continue;
        permute_columns(adjoint.found.vectors, columns);
        adjoint.found.vectors.cols = count;
        co_return co_await pair_up(problem, std::move(adjoint.found.vectors));
    }
    found.obstacle =
        "some have no left eigenvector, as happens where many values tie for the last place or one "
        "is defective";
}

#define RITZ_INSTANTIATE(T) template Task<> find_left_vectors(Problem<T> &);
RITZ_EACH_SCALAR(RITZ_INSTANTIATE)

}  // namespace ritzpack
