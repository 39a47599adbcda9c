#include "subspace/partial_schur.hpp"

#include "dense/small.hpp"
#include "dense/tall.hpp"
#include "subspace/orthonormalize.hpp"

namespace ritzpack {
namespace {

// Copies of a multiple value are coupled by their errors alone. Left in, those would make their
// eigenvectors nearly parallel, or a real value a conjugate pair.
template <Scalar T>
void separate_copies(View<T> t, double tol) {
    const double noise = std::max(tol / 10, 10 * kEpsilon<T>);
    for (Index j = 0; j < t.cols; ++j) {
        const double small = noise * std::abs(t(j, j));
        for (Index i = 0; i < j; ++i)
            if (std::max({std::abs(t(i, i) - t(j, j)), std::abs(t(i, j)), std::abs(t(j, i))}) <=
                small)
                t(i, j) = t(j, i) = 0;
    }
}

}  // namespace

template <Scalar T>
void PartialSchur<T>::widen_to(Index columns) {
    Matrix<T> wider = problem_.host.vectors(columns);
    copy(basis.left(size() + problem_.seeds), wider.left(size() + problem_.seeds));
    basis = std::move(wider);
    problem_.guards = 0;
}

// The T that makes |A q - B q T| least, with all rows at one strength. It is empty if B q has
// dependent columns.
template <Scalar T>
Task<Matrix<T>> PartialSchur<T>::project(View<T> q, View<T> work) {
    Host<T> &host = problem_.host;
    const bool plain = !host.offers(RITZ_APPLY_B) && !host.has_faint_rows;
    if (!plain) {
        co_await host.apply_b(q, work);
        host.amplify(work, 1);
        const Index rank = co_await orthonormalize_all(problem_, Metric::kIdentity, work, 0);
        if (rank < q.cols) co_return Matrix<T>();
        host.amplify(work, 1);
    }
    const Matrix<T> both(q.cols, 2 * q.cols);
    const View<T> s = both.left(q.cols), r = both.from(q.cols);
    const Matrix<T> images = host.vectors(std::min(kChunk, q.cols));
    for (Index first = 0; first < q.cols; first += kChunk) {
        const View<T> y = images.left(std::min(kChunk, q.cols - first));
        co_await host.apply_a(q.columns(first, y.cols), y);
        copy<T>(local_inner(plain ? q : work, y), s.columns(first, y.cols));
        co_await host.apply_b(q.columns(first, y.cols), y);
        copy<T>(local_inner(plain ? q : work, y), r.columns(first, y.cols));
    }
    co_await host.sum(both);
    co_return solve_dense<T>(r, s);
}

template <Scalar T>
Task<typename PartialSchur<T>::Trial> PartialSchur<T>::examine(Index columns, Effort effort) {
    Trial trial;
    trial.vectors = problem_.host.vectors(columns);
    const Matrix<T> t = co_await project(basis.left(columns), trial.vectors);
    if (t.cols == 0) co_return trial;
    trial.schur = schur_form<T>(t);
    List<double> keys;
    for (Complex value : schur_values(trial.schur.t))
        keys.push_back(problem_.settings.wanted.key(value));
    reorder(trial.schur, keys);
    separate_copies(trial.schur.t, problem_.settings.tol);

    const List<Complex> values = schur_values(trial.schur.t);
    combine<T>(basis.left(columns), product<T>(trial.schur.u, schur_eigenvectors(trial.schur.t)),
               trial.vectors);
    const List<double> norms = co_await lengths<T>(problem_.host, trial.vectors, values);
    List<Complex> factors;
    for (double norm : norms) factors.push_back(1 / norm);
    scale(factors, trial.vectors);
    trial.verdicts = co_await verify<T>(problem_, trial.vectors, effort, values);
    co_return trial;
}

// Pairs that are locked already may have needed a more lenient test, and are given that again. New
// ones are not, since refinement may yet improve them.
template <Scalar T>
Task<> PartialSchur<T>::excuse_locked(Trial &trial) {
    const List<Complex> values = schur_values(trial.schur.t);
    List<Index> known;
    for (const Pair &pair : problem_.found.pairs) {
        if ((pair.remarks & RITZ_AT_ROUNDING) == 0) continue;
        known.push_back(order_by(values.size(), [&](Index i) {
            return std::ranges::count(known, i) > 0 ? kInfinity : std::abs(values[i] - pair.value);
        })[0]);
    }
    std::erase_if(known, [&](Index i) { return trial.verdicts[i].converged; });
    if (known.empty()) co_return;
    const List<Verdict> lenient = co_await verify<T>(problem_, trial.vectors, effort_, values);
    for (Index i : known) {
        const Index conjugate =
            kIsComplex<T> ? i : i + (values[i].imag() > 0) - (values[i].imag() < 0);
        for (Index j : {i, conjugate}) trial.verdicts[j] = lenient[j];
    }
}

// The chosen pairs lead trial.schur, and the basis times `rotation` are its Schur vectors.
template <Scalar T>
void PartialSchur<T>::publish(Trial &trial, View<T> rotation, const List<Index> &chosen) {
    Eigenpairs<T> &found = problem_.found;
    const Index count = chosen.size();
    List<Pair> pairs;
    for (Index i : chosen) pairs.push_back(trial.verdicts[i].pair);
    if (problem_.settings.form == "schur") {
        combine(basis.left(rotation.rows), rotation.left(count), trial.vectors.left(count));
        found.schur_form = Matrix<T>(trial.schur.t.part(0, 0, count, count));
    } else {
        permute_columns(trial.vectors, chosen);
    }
    found.vectors = std::move(trial.vectors);
    found.pairs = std::move(pairs);
}

template <Scalar T>
Task<bool> PartialSchur<T>::lock_all(Index candidates) {
    Trial trial = co_await examine(size() + candidates, Effort::kFirstTry);
    const auto passes = [](const Verdict &verdict) { return verdict.converged; };
    if (trial.verdicts.empty() ||
        !std::all_of(trial.verdicts.begin(), trial.verdicts.end(), passes))
        co_return false;
    publish(trial, trial.schur.u, order_by(trial.verdicts.size(), [](Index) { return 0.0; }));
    co_return true;
}

template <Scalar T>
Task<Index> PartialSchur<T>::lock_converged(Index candidates, Effort effort, Index most) {
    const Index columns = size() + candidates;
    if (columns == 0) co_return 0;
    Trial trial = co_await examine(columns, effort);
    if (trial.verdicts.empty()) co_return 0;
    if (effort < effort_) co_await excuse_locked(trial);
    effort_ = std::max(effort, effort_);

    List<Index> chosen;
    List<double> keys;  // 0 to lock, 1 to try again, and the rest to drop
    for (Index i = 0; i < columns; ++i) {
        const bool second = i > 0 && trial.schur.t(i, i - 1) != T(0);
        const bool room = second ? keys.back() < kInfinity : chosen.size() < most;
        const bool finite = std::abs(trial.verdicts[i].pair.value) < problem_.horizon();
        keys.push_back(!room || !finite ? kInfinity : trial.verdicts[i].converged ? 0 : 1);
        if (keys.back() == 0) chosen.push_back(i);
    }
    const Index kept = chosen.size() + std::count(keys.begin(), keys.end(), 1.0);
    reorder(trial.schur, keys);
    t_ = Matrix<T>(trial.schur.t.part(0, 0, kept, kept));
    const Matrix<T> unchanged = Matrix<T>::identity(chosen.size());
    combine(basis.left(columns), trial.schur.u.left(kept), basis.left(kept));
    publish(trial, unchanged, chosen);
    co_return kept - size();
}

template <Scalar T>
Task<> PartialSchur<T>::residuals(Index first, View<T> r) {
    const Matrix<T> x = problem_.host.vectors(r.cols);
    const Matrix<T> bx = problem_.host.vectors(r.cols);
    combine<T>(basis.left(t_.rows), t_.columns(size() + first, r.cols), x);
    co_await problem_.host.apply_b(x, bx);
    co_await problem_.host.apply_a(spare().columns(first, r.cols), r);
    blend<T>(-1, bx, 1, r);
}

template <Scalar T>
Task<> PartialSchur<T>::adopt_start() {
    const Matrix<T> start = std::exchange(problem_.start, Matrix<T>());
    if (start.cols == 0) co_return;
    const Index count = std::min(start.cols, std::max(problem_.settings.nev + 1, basis.cols / 2));
    copy(start.left(count), basis.left(count));
    const Index rank = co_await orthonormalize_all(problem_, metric, basis.left(count), 0);
    problem_.seeds = co_await lock_converged(rank, Effort::kFirstTry, problem_.settings.nev);
    problem_.vouched = size() == 0;
}

#define RITZ_INSTANTIATE(T) template class PartialSchur<T>;
RITZ_EACH_SCALAR(RITZ_INSTANTIATE)

}  // namespace ritzpack
