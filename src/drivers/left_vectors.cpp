// Left eigenvectors and condition numbers, from a second solve on the adjoint pencil.
#include "dense/small.hpp"
#include "drivers/table.hpp"
#include "problem/convergence.hpp"
#include "problem/polynomial_pairs.hpp"
#include "vectors/kernels.hpp"

namespace ritzpack {
namespace {

// Whether two values belong to one cluster. An ill-conditioned one may be several errors off.
template <Scalar T>
bool alike(const Problem<T> &problem, const Pair &p, const Pair &q, Complex q_value) {
    constexpr double kErrors = 10;
    const Resolution resolution = problem.resolution();
    return std::abs(p.value - q_value) <=
           resolution.clearance(p.value) +
               kErrors * (resolution.uncertainty(p) + resolution.uncertainty(q));
}

// For each right pair, the adjoint problem's column for it. Empty if one has none.
template <Scalar T>
List<Index> partners(const Problem<T> &problem, const List<Pair> &right, const List<Pair> &left,
                     Index count) {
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

// Real columns give the products of y with both x and its conjugate. The second is zero for a
// pencil, but not for a polynomial, whose x may even be real. This takes it out.
template <Scalar T>
void part_conjugates(const Problem<T> &problem, const List<Pair> &pairs, View<T> overlap) {
    List<Index> firsts;
    for (Index j = 0; j < overlap.cols && !kIsComplex<T>; ++j)
        if (pairs[j].value.imag() > 0 && !alike(problem, pairs[j], pairs[j], pairs[j + 1].value))
            firsts.push_back(j);
    for (Index j : firsts)
        for (Index i : firsts) {
            overlap(i, j) = (overlap(i, j) - overlap(i + 1, j + 1)) / T(2);
            overlap(i + 1, j + 1) = -overlap(i, j);
            overlap(i + 1, j) = overlap(i, j + 1) = (overlap(i + 1, j) + overlap(i, j + 1)) / T(2);
        }
}

// Makes Y^H B X the identity among the copies of each value. Elsewhere it is zero already. For a
// polynomial, P'(value) stands for B.
template <Scalar T>
Task<> pair_up(const Problem<T> &problem, Basis<T> &basis, VectorArray<T> y) {
    Pencil<T> &pencil = problem.pencil;
    const Vectors<T> x = basis.eigenvectors.left(y.cols);
    const VectorArray<T> bx = pencil.host_vectors(y.cols);
    List<Complex> values;
    for (Index j = 0; j < y.cols; ++j) values.push_back(basis.pairs[j].value);
    Pencil<T> in_host_unknowns = pencil.unscaled();
    if (pencil.polynomial)
        co_await apply_derivative<T>(pencil, x, values, bx);
    else
        co_await in_host_unknowns.apply_b(x, bx);
    const double units = pencil.polynomial ? pencil.polynomial->weights[0] : pencil.units.b;
    const Matrix<T> overlap = co_await pencil.inner(bx, y);
    for (Index j = 0; j < y.cols; ++j) {
        const Pair &pair = basis.pairs[j];
        for (Index i = 0; i < y.cols; ++i)
            if (!alike(problem, basis.pairs[i], pair, pair.value) &&
                (kIsComplex<T> || !alike(problem, basis.pairs[i], pair, std::conj(pair.value))))
                overlap(i, j) = 0;
    }
    part_conjugates<T>(problem, basis.pairs, overlap);
    const Matrix<T> inverse = solve_dense<T>(overlap, Matrix<T>::identity(y.cols));
    if (inverse.cols > 0) combine<T>(y, inverse, y);

    const List<double> norms = co_await lengths<T>(problem.pencil, y, values);
    const List<double> masses = co_await lengths<T>(problem.pencil, bx, values);
    List<Complex> factors;
    for (Index j = 0; j < y.cols; ++j) {
        const double product = !kIsComplex<T> && values[j].imag() != 0 ? 2 : 1;  // y^H B x
        basis.pairs[j].condition = inverse.cols > 0 ? norms[j] / product * units : kInfinity;
        if (inverse.cols > 0 && !pencil.is_scaled() && !pencil.polynomial)
            basis.pairs[j].sensitivity = std::max(norms[j] / product * masses[j], 1.0);
        factors.push_back(1 / norms[j]);
    }
    scale(factors, y);
    basis.left_vectors = std::move(y);
}

template <Scalar T>
Settings for_adjoint(const Problem<T> &problem, Index nev) {
    Settings settings = problem.settings;
    if (settings.wanted.is_region()) nev = 0;
    if (settings.basis > 0) settings.basis += nev - settings.nev;
    settings.nev = nev;
    settings.form = Form::kRight;
    settings.max_steps += problem.host.steps();
    if (kIsComplex<T>) settings.wanted = settings.wanted.conjugated();
    if (kIsComplex<T> && settings.shift) settings.shift = std::conj(*settings.shift);
    return settings;
}

}  // namespace

template <Scalar T>
Task<bool> find_left_vectors(const Problem<T> &problem, Basis<T> &basis, Method method) {
    constexpr int kTries = 2;
    const Index count = basis.to_return(problem.settings);
    if (count == 0) co_return true;
    // Where several values tie for the last place, the second solve may pick other ones.
    for (int tries = 1; tries <= kTries; ++tries) {
        Pencil<T> pencil = problem.pencil.adjoint();
        const Problem<T> adjoint(
            pencil, for_adjoint(problem, std::min(tries * count + 2 * (tries - 1), pencil.order)));

        Basis<T> left;
        Outcome outcome;
        outcome.method = method;
        co_await driver_of<T>(method)(adjoint, left, outcome);
        const List<Index> columns = partners(problem, basis.pairs, left.pairs, count);
        if (columns.empty()) continue;
        permute_columns<T>(left.eigenvectors, columns);
        left.eigenvectors.cols = count;
        co_await pair_up(problem, basis, std::move(left.eigenvectors));
        co_return true;
    }
    co_return false;
}

#define RITZ_INSTANTIATE(T) \
    template Task<bool> find_left_vectors(const Problem<T> &, Basis<T> &, Method);
RITZ_EACH_SCALAR(RITZ_INSTANTIATE)

}  // namespace ritzpack
