#include "basis/partial_schur.hpp"

#include "basis/orthonormalize.hpp"
#include "dense/small.hpp"
#include "vectors/kernels.hpp"

namespace ritzpack {
namespace {

// Copies of a multiple value are coupled by their errors alone. Left in, those would make their
// eigenvectors nearly parallel, or a real value a conjugate pair.
template <Scalar T>
void separate_copies(View<T> t, const Resolution &resolution) {
    constexpr double kShare = 0.1;  // of the tolerance, which the true residuals must still meet
    for (Index j = 0; j < t.cols; ++j) {
        const double small = kShare * resolution.tolerance(widen(t(j, j)));
        for (Index i = 0; i < j; ++i)
            if (std::max({std::abs(t(i, i) - t(j, j)), std::abs(t(i, j)), std::abs(t(j, i))}) <=
                small)
                t(i, j) = t(j, i) = 0;
    }
}

constexpr double kUnseenReach = 10;  // a Krylov space shows only a tip of the pseudospectrum

// A subspace shows only part of a left eigenvector. If the condition has grown by this factor from
// the locked vectors to a Krylov space, it may go on growing in the rest of the space, as it does
// exponentially under convection. The square covers the Toeplitz and convection-diffusion matrices
// of the tests, whose Ritz values lie on the edge of the pseudospectrum.
double unseen_growth(double growth) {
    constexpr double kHarmless = 1e3;  // a few close neighbours explain this much
    return std::pow(std::max(growth / kHarmless, 1.0), 2);
}

// Schur vectors are no longer orthonormal once they are in the host's unknowns. Gram-Schmidt gives
// q = Q R with a triangular R, so R T R^-1 is the Schur form for Q, but for its blocks of order 2.
template <Scalar T>
Task<Matrix<T>> orthonormalize_schur(const Problem<T> &problem, Vectors<T> q, View<T> t) {
    const Matrix<T> r(q.cols, q.cols);
    for (Index j = 0; j < q.cols; ++j) {
        const Orthonormal<T> step =
            co_await orthonormalize<T>(problem, Metric::kIdentity, q.left(j + 1), j, Vectors<T>());
        copy<T>(step.coefficients, r.part(0, j, j + step.rank, 1));
    }
    const Matrix<T> inverse = solve_dense<T>(r, Matrix<T>::identity(q.cols));
    if (inverse.cols < q.cols)
        throw Failure(RITZ_BAD_PROBLEM, "the Schur vectors are dependent in the given units; ",
                      R"(scale the unknowns, or set "form" to right)");
    Schur<T> schur = schur_form<T>(product<T>(r, product<T>(t, inverse)));
    combine<T>(q, schur.u, q);
    co_return std::move(schur.t);
}

// Of u t u^H, as rows y^H with y^H x = 1 for the right ones of length 1. Empty if there are none.
template <Scalar T>
Matrix<Complex> left_eigenvectors(View<T> t, View<T> u) {
    if (t.cols == 0) return {};
    const Matrix<T> rows = solve_dense<T>(schur_eigenvectors(t), adjoint(u));
    Matrix<Complex> left(rows.rows, rows.cols);
    for (Index j = 0; j < rows.cols; ++j) {
        for (Index i = 0; i < rows.rows; ++i) {
            left(i, j) = widen(rows(i, j));
            if (i == 0 || t(i, i - 1) == T(0)) continue;
            left(i, j) = (left(i - 1, j) + Complex(0, 1) * left(i, j)) / 2.0;
            left(i - 1, j) = std::conj(left(i, j));
        }
    }
    return left;
}

// The chosen columns as the host gets them: in its unknowns, and of length 1.
template <Scalar T>
Task<VectorArray<T>> host_eigenvectors(Pencil<T> &pencil, VectorArray<T> all,
                                       const List<TestedPair> &tested, const List<Index> &chosen) {
    List<Complex> values;
    for (Index i : chosen) values.push_back(tested[i].pair.value);
    permute_columns(all, chosen);
    const Vectors<T> z = all.left(chosen.size());
    if (!pencil.is_scaled() && !pencil.polynomial) co_return std::move(all);
    List<double> norms = co_await host_lengths(pencil, z, values);
    for (Index j = 0; j < z.cols; ++j) pencil.to_host(1 / norms[j], z.column(j));
    if (!pencil.polynomial) co_return std::move(all);

    VectorArray<T> x = pencil.host_vectors(z.cols);
    for (Index j = 0; j < z.cols; ++j)
        copy(z.column(j).block(tested[chosen[j]].block, pencil.blocks), x.column(j));
    norms = co_await lengths<T>(pencil, x, values);
    for (Index j = 0; j < z.cols; ++j) rescale(1 / norms[j], x.column(j));
    co_return std::move(x);
}

}  // namespace

// The T that makes |A q - B q T| least. It is empty if B q has
// dependent columns.
template <Scalar T>
Task<Matrix<T>> PartialSchur<T>::project(Vectors<T> q, Vectors<T> work) {
    Pencil<T> &pencil = problem_.pencil;
    const bool plain = !pencil.has_b();
    if (!plain) {
        co_await pencil.apply_b(q, work);

        const Index rank = co_await orthonormalize_all(problem_, Metric::kIdentity, work, 0);
        if (rank < q.cols) co_return Matrix<T>();
    }
    const Matrix<T> both(q.cols, 2 * q.cols);
    const View<T> s = both.left(q.cols), r = both.from(q.cols);
    const VectorArray<T> images = pencil.vectors(std::min(problem_.chunk(), q.cols));
    for (Index first = 0; first < q.cols; first += images.cols) {
        const Vectors<T> y = images.left(std::min(images.cols, q.cols - first));
        co_await pencil.apply_a(q.columns(first, y.cols), y);
        copy<T>(local_inner(plain ? q : work, y), s.columns(first, y.cols));
        co_await pencil.apply_b(q.columns(first, y.cols), y);
        copy<T>(local_inner(plain ? q : work, y), r.columns(first, y.cols));
    }
    co_await pencil.sum(both);
    co_return solve_dense<T>(r, s);
}

template <Scalar T>
Task<typename PartialSchur<T>::Trial> PartialSchur<T>::examine(Index columns, Effort effort,
                                                               const Relation<T> *relation) {
    Trial trial;
    trial.vectors = problem_.pencil.vectors(columns);
    if (relation && relation->t.cols != columns) relation = nullptr;
    Matrix<T> t;
    if (relation)
        t = Matrix<T>(static_cast<View<T>>(relation->t));
    else
        t = co_await project(basis_.columns().left(columns), trial.vectors);
    if (t.cols == 0) co_return trial;
    trial.schur = schur_form<T>(t);
    List<double> keys;
    for (Complex value : schur_values(trial.schur.t))
        keys.push_back(problem_.settings.wanted.key(value));
    reorder_where_possible(trial.schur, keys);
    separate_copies(trial.schur.t, problem_.resolution());

    const List<Complex> values = schur_values(trial.schur.t);
    const Matrix<T> y = product<T>(trial.schur.u, schur_eigenvectors(trial.schur.t));
    combine<T>(basis_.columns().left(columns), y, trial.vectors);
    const List<double> norms = co_await lengths<T>(problem_.pencil, trial.vectors, values);
    List<Complex> factors;
    for (double norm : norms) factors.push_back(1 / norm);
    scale(factors, trial.vectors);
    if (relation) {
        const Matrix<T> tails = product<T>(relation->tails, y);
        for (Index j = 0; j < columns; ++j) rescale<T>(1 / norms[j], tails.columns(j, 1));
        trial.tested = co_await verify_together<T>(problem_, trial.vectors, values, relation->next,
                                                   tails, columns);
    }
    if (trial.tested.empty())
        trial.tested = co_await verify<T>(problem_, trial.vectors, effort, values);
    co_return trial;
}

// Pairs that are locked already may have needed a more lenient test, and are given that again. New
// ones are not, since refinement may yet improve them.
template <Scalar T>
Task<> PartialSchur<T>::excuse_locked(Trial &trial) {
    const List<Complex> values = schur_values(trial.schur.t);
    List<Index> known;
    for (const Pair &pair : basis_.pairs) {
        if ((pair.remarks & RITZ_AT_ROUNDING) == 0) continue;
        known.push_back(order_by(values.size(), [&](Index i) {
            return std::ranges::count(known, i) > 0 ? kInfinity : std::abs(values[i] - pair.value);
        })[0]);
    }
    std::erase_if(known, [&](Index i) { return trial.tested[i].converged; });
    if (known.empty()) co_return;
    const List<TestedPair> lenient = co_await verify<T>(problem_, trial.vectors, effort_, values);
    for (Index i : known) {
        const Index conjugate =
            kIsComplex<T> ? i : i + (values[i].imag() > 0) - (values[i].imag() < 0);
        for (Index j : {i, conjugate}) trial.tested[j] = lenient[j];
    }
}

template <Scalar T>
void PartialSchur<T>::estimate_sensitivities(Trial &trial, const List<Index> &chosen) const {
    List<double> errors;
    for (Index i : chosen) errors.push_back(problem_.resolution().error_of(trial.tested[i].pair));
    const List<double> own = schur_sensitivities<T>(trial.schur.t, errors);
    for (Index k = 0; k < chosen.size(); ++k) {
        Pair &pair = trial.tested[chosen[k]].pair;
        const auto distance = [&](const auto &other) { return std::abs(other.value - pair.value); };
        const auto nearest = std::ranges::min_element(seen_, {}, distance);
        double factor = nearest != seen_.end() ? nearest->factor : 1, gap = kInfinity;
        for (Index i : chosen)
            if (i != chosen[k])
                gap = std::min(gap, std::abs(trial.tested[i].pair.value - pair.value));
        // Once it would carry a value past its neighbour, the two move as the root of the error.
        factor = std::min(factor, std::sqrt(factor * gap / errors[k]));
        const auto before = std::ranges::min_element(basis_.pairs, {}, distance);
        if (before != basis_.pairs.end() && distance(*before) <= before->coupled_error)
            pair.coupled_error = before->coupled_error;
        pair.sensitivity = std::max({own[k], factor, 1.0});
        if (nearest == seen_.end()) continue;
        pair.sensitivity *= unseen_growth(std::min(factor, nearest->partial_condition) / own[k]);
        const double reach = nearest->reach * (nearest->partial_condition > 0 ? kUnseenReach : 1);
        pair.sensitivity = std::max(pair.sensitivity, reach / errors[k]);
    }
}

// The chosen pairs lead trial.schur, and the basis times `rotation` are its Schur vectors.
template <Scalar T>
Task<> PartialSchur<T>::publish(Trial &trial, View<T> rotation, const List<Index> &chosen) {
    Pencil<T> &pencil = problem_.pencil;
    const Index count = chosen.size();
    const Vectors<T> x = trial.vectors.left(count);
    estimate_sensitivities(trial, chosen);
    List<Pair> pairs;
    for (Index i : chosen) pairs.push_back(trial.tested[i].pair);
    left_ = left_eigenvectors<T>(trial.schur.t.part(0, 0, count, count), rotation);
    if (problem_.settings.form == Form::kSchur) {
        combine(basis_.columns().left(rotation.rows), rotation.left(count), x);
        Matrix<T> t(trial.schur.t.part(0, 0, count, count));
        pencil.to_host(1, x);
        if (pencil.is_scaled() && metric == Metric::kIdentity)
            t = co_await orthonormalize_schur<T>(problem_, x, t);
        basis_.schur_form = std::move(t);
    } else {
        trial.vectors =
            co_await host_eigenvectors(pencil, std::move(trial.vectors), trial.tested, chosen);
    }
    basis_.eigenvectors = std::move(trial.vectors);
    basis_.pairs = std::move(pairs);
}

template <Scalar T>
Task<bool> PartialSchur<T>::lock_all(Index candidates) {
    Trial trial = co_await examine(basis_.count() + candidates, Effort::kFirstTry);
    const auto passes = [](const TestedPair &one) { return one.converged; };
    if (trial.tested.empty() || !std::all_of(trial.tested.begin(), trial.tested.end(), passes))
        co_return false;
    const List<Index> all = order_by(trial.tested.size(), [](Index) { return 0.0; });
    co_await publish(trial, trial.schur.u, all);
    co_return true;
}

template <Scalar T>
Task<Index> PartialSchur<T>::lock_converged(Index candidates, Effort effort, Index most,
                                            const Relation<T> *relation,
                                            std::function<bool(Complex)> leaves) {
    const Index columns = basis_.count() + candidates;
    refused_.clear();
    if (columns == 0) co_return 0;
    Trial trial = co_await examine(columns, effort, relation);
    if (trial.tested.empty()) co_return 0;
    if (effort < effort_) co_await excuse_locked(trial);
    effort_ = std::max(effort, effort_);

    List<Index> chosen;
    List<double> keys;  // 0 to lock, 1 to try again, and the rest to drop
    for (Index i = 0; i < columns; ++i) {
        const bool second = i > 0 && trial.schur.t(i, i - 1) != T(0);
        const bool room = second ? keys.back() < kInfinity : chosen.size() < most;
        const Complex value = trial.tested[i].pair.value;
        const bool stays = problem_.is_genuine(value) && !(leaves && leaves(value));
        keys.push_back(!room || !stays ? kInfinity : trial.tested[i].converged ? 0 : 1);
        if (keys.back() == 0) chosen.push_back(i);
        if (keys.back() == 1) refused_.push_back(value);
    }
    const Index kept = chosen.size() + std::count(keys.begin(), keys.end(), 1.0);
    // A value that cannot be parted from one that has failed must wait for it, and nothing changes.
    if (!reorder(trial.schur, keys)) {
        t_ = product<T>(trial.schur.u, product<T>(trial.schur.t, adjoint<T>(trial.schur.u)));
        co_return candidates;
    }
    t_ = Matrix<T>(trial.schur.t.part(0, 0, kept, kept));
    const Matrix<T> unchanged = Matrix<T>::identity(chosen.size());
    combine(basis_.columns().left(columns), trial.schur.u.left(kept), basis_.columns().left(kept));
    co_await publish(trial, unchanged, chosen);
    co_return kept - basis_.count();
}

template <Scalar T>
Task<List<Pair>> PartialSchur<T>::estimate(Index candidates) {
    Trial trial = co_await examine(basis_.count() + candidates, Effort::kFirstTry);
    if (trial.tested.empty()) co_return List<Pair>();
    const List<Complex> values = schur_values(trial.schur.t);
    List<Index> rest = order_by(values.size(), [](Index) { return 0.0; });
    for (const Pair &pair : basis_.pairs)
        rest.erase(std::ranges::min_element(
            rest, {}, [&](Index i) { return std::abs(values[i] - pair.value); }));
    // Half of a rough conjugate pair may have stood for a real value.
    const List<Index> unmatched = rest;
    std::erase_if(rest, [&](Index i) {
        const Index conjugate = i + (values[i].imag() > 0) - (values[i].imag() < 0);
        return !kIsComplex<T> && std::ranges::count(unmatched, conjugate) == 0;
    });
    List<Pair> pairs;
    for (Index i : rest) pairs.push_back(trial.tested[i].pair);
    basis_.estimates =
        co_await host_eigenvectors(problem_.pencil, std::move(trial.vectors), trial.tested, rest);
    co_return pairs;
}

template <Scalar T>
Task<> PartialSchur<T>::residuals(Index first, Vectors<T> r) {
    const VectorArray<T> x = problem_.pencil.vectors(r.cols);
    const VectorArray<T> bx = problem_.pencil.vectors(r.cols);
    combine<T>(basis_.columns().left(t_.rows), t_.columns(first, r.cols), x);
    co_await problem_.pencil.apply_b(x, bx);
    co_await problem_.pencil.apply_a(basis_.columns().columns(first, r.cols), r);
    blend<T>(-1, bx, 1, r);
}

template <Scalar T>
Task<Index> PartialSchur<T>::adopt_start() {
    const VectorArray<T> start = std::exchange(basis_.start, VectorArray<T>());
    if (start.cols == 0) co_return 0;
    const Index room = basis_.columns().cols;
    const Index most = std::max(problem_.pencil.blocks * (problem_.settings.nev + 1), room / 2);
    const Index count = std::min({start.cols, most, room - 1});
    copy(start.left(count), basis_.columns().left(count));
    const Index rank =
        co_await orthonormalize_all(problem_, metric, basis_.columns().left(count), 0);
    const Index nev = problem_.settings.nev;
    const Index seeds = co_await lock_converged(rank, Effort::kFirstTry, nev > 0 ? nev : rank);
    basis_.selected = basis_.count() == 0;
    co_return seeds;
}

#define RITZ_INSTANTIATE(T) template class PartialSchur<T>;
RITZ_EACH_SCALAR(RITZ_INSTANTIATE)

}  // namespace ritzpack
