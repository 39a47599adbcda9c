// The method "dense" for non-Hermitian pencils: the whole spectrum by the QR or QZ algorithm.
// Memory: about 6 n vectors.
#include <functional>

#include "dense/small.hpp"
#include "solvers/equilibrate.hpp"
#include "solvers/methods.hpp"
#include "subspace/locking.hpp"
#include "subspace/orthonormalize.hpp"
#include "subspace/partial_schur.hpp"

namespace ritzpack {
namespace {

// Orders a Schur form so that the wanted values lead, with the next one, which shows whether nev
// cuts a cluster. Returns how many they are, or -1 if they cannot be moved.
template <Scalar T, class Form>
Index bring_forward(const Problem<T> &problem, Form &form, const List<Complex> &values) {
    List<double> keys;
    for (Complex value : values)
        keys.push_back(std::abs(value) < problem.horizon() ? problem.settings.wanted.key(value)
                                                           : kInfinity);
    for (Index i = 0; i + 1 < keys.size() && !kIsComplex<T>; ++i) {
        if (values[i].imag() == 0) continue;
        keys[i + 1] = keys[i];
        ++i;
    }
    const List<Index> order = order_by(keys.size(), [&](Index i) { return keys[i]; });
    Index count = 0;
    while (count <= problem.settings.nev && count < keys.size() && keys[order[count]] < kInfinity)
        count += !kIsComplex<T> && values[order[count]].imag() != 0 ? 2 : 1;
    for (Index i = count; i < keys.size(); ++i) keys[order[i]] = kInfinity;
    return reorder(form, keys) || std::is_same_v<Form, Schur<T>> ? count : -1;
}

template <Scalar T>
Task<bool> accept(Problem<T> &problem, View<T> q) {
    Eigenpairs<T> &found = problem.found;
    found.pairs.clear();
    PartialSchur<T> locked(problem, Metric::kIdentity, q.cols);
    copy(q.band(problem.host.first_row, problem.host.rows), locked.basis);
    problem.host.stretch(locked.basis, 1);
    if (problem.host.has_faint_rows && problem.settings.form == "schur") {
        const Index rank = co_await orthonormalize_all<T>(problem, locked.metric, locked.basis, 0);
        if (rank < q.cols) co_return false;
    }
    const Index failed =
        co_await locked.lock_converged(q.cols, Effort::kNormwise, problem.settings.nev + 1);
    if (failed > 0 || found.count() < std::min(q.cols, problem.settings.nev)) co_return false;
    mark_cut_cluster(problem, false);
    found.completeness = RITZ_PROVED;
    if (q.cols < problem.settings.nev) found.obstacle = kNoMoreValues;
    co_return true;
}

// `matrix` has the pencil's eigenvectors, and value(theta) gives the pencil's value for its own.
template <Scalar T, class Value>
Task<bool> by_schur_form(Problem<T> &problem, View<T> matrix, Value value) {
    if (matrix.cols == 0) co_return false;
    Schur<T> schur = schur_form(matrix);
    List<Complex> values = schur_values(schur.t);
    std::transform(values.begin(), values.end(), values.begin(), value);
    const Index count = bring_forward(problem, schur, values);
    co_return co_await accept(problem, schur.u.left(count));
}

template <Scalar T>
List<Complex> quotients(Problem<T> &problem, const GeneralizedSchur<T> &qz) {
    const double noise = 10 * kEpsilon<T>;
    const double least_alpha = noise * problem.a.soft;
    const double least_beta = noise * frobenius_norm<T>(qz.t);
    List<Complex> values;
    problem.b_is_definite = true;
    for (Index i = 0; i < qz.alpha.size(); ++i) {
        const bool infinite = std::abs(qz.beta[i]) <= least_beta;
        if (infinite && std::abs(qz.alpha[i]) <= least_alpha) throw singular_pencil();
        problem.b_is_definite &= std::abs(qz.beta[i]) > 100 * least_beta;
        values.push_back(infinite ? Complex(kInfinity, qz.alpha[i].imag())
                                  : qz.alpha[i] / qz.beta[i]);
    }
    return values;
}

}  // namespace

template <Scalar T>
Task<> solve_dense_general(Problem<T> &problem) {
    const DensePencil<T> pencil = co_await gather_pencil(problem);
    co_await equilibrate(problem, pencil);
    if (problem.host.offers(RITZ_APPLY_B)) {
        problem.host.withdraw(RITZ_SOLVE_B);  // the entries show whether B is regular
        GeneralizedSchur<T> qz = generalized_schur_form<T>(pencil.a, pencil.b);
        const Index count = bring_forward(problem, qz, quotients(problem, qz));
        if (count >= 0 && co_await accept(problem, qz.z.left(count))) co_return;
    }
    if (problem.b_is_regular()) {
        const Matrix<T> quotient = solve_dense<T>(pencil.b, pencil.a);
        if (co_await by_schur_form(problem, quotient, std::identity())) co_return;
    }

    // Those are exact only relative to the largest entries. The inverse is so for the small values.
    for (double distance : {1e-3, 1.0}) {
        const Complex shift =
            widen(narrow<T>(problem.settings.wanted.target - 0.9371 * distance * problem.scale()));
        const auto value = [&](Complex theta) {
            return theta == 0.0 ? kInfinity : shift + 1.0 / theta;
        };
        const Matrix<T> inverse = solve_dense<T>(pencil.shifted(shift), pencil.b);
        if (co_await by_schur_form(problem, inverse, value)) co_return;
    }
    problem.found.obstacle = "rounding in the dense reduction keeps a residual above \"tol\"";
}

#define RITZ_INSTANTIATE(T) template Task<> solve_dense_general(Problem<T> &);
RITZ_EACH_SCALAR(RITZ_INSTANTIATE)

}  // namespace ritzpack
