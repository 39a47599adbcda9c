#include "subspace/locking.hpp"

#include "dense/tall.hpp"
#include "subspace/orthonormalize.hpp"

namespace ritzpack {
namespace {

constexpr double kSmallAngle = 1e-3;  // up to this, first-order theory gives the rotation

// A locked vector is only as exact as the tolerance, and whatever is kept orthogonal to it inherits
// that error. This rotation of [locked, candidates] removes it. `coupling` is locked^H K
// candidates, and `locked` and `fresh` are their Ritz values of K.
template <Scalar T>
Matrix<T> decoupling(View<T> coupling, const List<double> &locked, const List<double> &fresh) {
    Matrix<T> rotation = Matrix<T>::identity(locked.size() + fresh.size());
    for (Index j = 0; j < fresh.size(); ++j) {
        for (Index i = 0; i < locked.size(); ++i) {
            const double gap = fresh[j] - locked[i];
            if (!(std::abs(coupling(i, j)) < kSmallAngle * std::abs(gap))) continue;
            rotation(i, locked.size() + j) = coupling(i, j) / narrow<T>(gap);
            rotation(locked.size() + j, i) = -conjugate(rotation(i, locked.size() + j));
        }
    }
    return product<T>(rotation, inverse_root<T>(adjoint_product<T>(rotation, rotation), 0));
}

}  // namespace

template <Scalar T>
Task<Index> lock_leading(Problem<T> &problem, Index candidates, Effort effort) {
    const List<Verdict> verdicts =
        co_await verify(problem, problem.found.spare().left(candidates), effort);
    Index count = 0;
    for (; count < candidates && verdicts[count].converged; ++count)
        problem.found.pairs.push_back(verdicts[count].pair);
    co_return count;
}

template <Scalar T>
Task<Index> lock_converged(Problem<T> &problem, Index candidates, Effort effort) {
    const View<T> x = problem.found.spare().left(candidates);
    const List<Verdict> verdicts = co_await verify(problem, x, effort);
    const List<Index> order = order_by(candidates, [&](Index i) { return !verdicts[i].converged; });
    permute_columns(x, order);
    for (Index i : order) {
        if (!verdicts[i].converged) break;
        problem.found.pairs.push_back(verdicts[i].pair);
        --candidates;
    }
    co_return candidates;
}

// The pencil's other matrix K is projected: A, or B for buckling, whose Ritz values are 1 / value.
template <Scalar T>
Task<List<double>> rayleigh_ritz(Problem<T> &problem, Index candidates) {
    Eigenpairs<T> &found = problem.found;
    const Index known = found.count();
    const bool inverted = problem.settings.buckling;
    const Index rank = co_await orthonormalize_all(problem, problem.metric(),
                                                   found.vectors.left(known + candidates), known);
    if (rank == 0) co_return List<double>();
    const View<T> both = found.vectors.left(known + rank);
    const Matrix<T> projected(both.cols, rank);
    const Matrix<T> work = problem.host.vectors(std::min(kChunk, rank));
    for (Index first = 0; first < rank; first += kChunk) {
        const View<T> kx = work.left(std::min(kChunk, rank - first));
        co_await problem.apply(inverted ? Metric::kB : Metric::kA,
                               both.columns(known + first, kx.cols), kx);
        const Matrix<T> columns = co_await problem.host.inner(both, kx);
        copy<T>(columns, projected.columns(first, kx.cols));
    }

    Spectrum<T> ritz = graded_spectrum(projected.band(known, rank), Matrix<T>::identity(rank));
    const auto convert = [&](double value) { return inverted ? 1 / value : value; };
    const List<Index> order = order_by(
        rank, [&](Index i) { return problem.settings.wanted.key(convert(ritz.values[i])); });
    permute_columns(ritz.vectors, order);
    List<double> values = ritz.values.pick(order);
    List<double> locked;
    for (const Pair &pair : found.pairs) locked.push_back(convert(pair.value.real()));
    const Matrix<T> coupling = product<T>(projected.band(0, known), ritz.vectors);
    const Matrix<T> undo = Matrix<T>::identity(both.cols);
    copy<T>(ritz.vectors, undo.part(known, known, rank, rank));
    // A rough candidate can spoil a locked pair with nearly its value. That pair is then left out.
    List<Index> spoilt;
    for (Index before = -1; before < spoilt.size();) {
        before = spoilt.size();
        const Matrix<T> rotation = decoupling<T>(coupling, locked, values);
        combine<T>(both, product<T>(undo, rotation), both);
        copy<T>(adjoint<T>(rotation), undo);
        const List<Verdict> anew = co_await verify(problem, found.locked(), Effort::kNormwise);
        for (Index i = 0; i < known; ++i) {
            if (anew[i].converged) found.pairs[i] = anew[i].pair;
            if (anew[i].converged || std::ranges::count(spoilt, i) > 0) continue;
            spoilt.push_back(i);
            fill(coupling.band(i, 1), T(0));
        }
    }
    std::transform(values.begin(), values.end(), values.begin(), convert);
    co_return values;
}

template <Scalar T>
Task<> adopt_start(Problem<T> &problem, Index columns) {
    problem.found.vectors = problem.host.vectors(columns);
    return adopt_start(problem);
}

template <Scalar T>
Task<> adopt_start(Problem<T> &problem) {
    Eigenpairs<T> &found = problem.found;
    const Index columns = found.vectors.cols;
    // More start vectors than there is room for are taken in turns, keeping the best half.
    const Matrix<T> start = std::exchange(problem.start, Matrix<T>());
    const Index best = std::max(problem.settings.nev, columns / 2);
    Index candidates = 0;
    for (Index first = 0; first < start.cols;) {
        const Index count = std::min(start.cols - first, columns - candidates);
        copy(start.columns(first, count), found.vectors.columns(candidates, count));
        const List<double> values = co_await rayleigh_ritz(problem, candidates + count);
        candidates = std::min({values.size(), best, columns - 1});
        first += count;
    }
    problem.seeds = co_await lock_converged(problem, candidates, Effort::kFirstTry);
    problem.vouched = found.count() == 0;
}

template <Scalar T>
Edge edge_of(const Problem<T> &problem) {
    const List<Pair> &pairs = problem.found.pairs;
    const Settings &settings = problem.settings;
    if (const std::optional<Range> &ends = settings.interval) {  // those on an end are inside
        const double key =
            std::max(settings.wanted.key(ends->low), settings.wanted.key(ends->high));
        const double size = std::max(std::abs(ends->low), std::abs(ends->high));
        const double blur = settings.tol * size + problem.found.resolution;
        return std::isfinite(size) ? Edge{key + 3 * blur, blur} : Edge();
    }
    const Index nev = settings.nev - problem.found.aside.size();
    if (pairs.size() < nev || nev <= 0) return {};
    const auto key = [&](Index i) { return settings.wanted.key(pairs[i].value); };
    const Index last = order_by(pairs.size(), key)[nev - 1];
    // Beside the pair's own error: what an inertia count can resolve, near and far from zero.
    const double resolution = std::pow(kEpsilon<T>, 0.7) * std::abs(pairs[last].value) +
                              100 * kEpsilon<T> * problem.scale();
    return {key(last), 2 * pairs[last].error + resolution};
}

template <Scalar T>
void mark_cut_cluster(Problem<T> &problem, bool known) {
    if (problem.settings.interval) return;
    const Edge edge = edge_of(problem);
    const auto key = [&](const Pair &pair) { return problem.settings.wanted.key(pair.value); };
    List<Pair> &pairs = problem.found.pairs;
    const auto within = [&](const Pair &pair) { return key(pair) <= edge.key + edge.blur; };
    if (!known && std::count_if(pairs.begin(), pairs.end(), within) + problem.found.aside.size() <=
                      std::max(problem.settings.nev, problem.found.to_return(problem.settings)))
        return;
    for (Pair &pair : pairs)
        if (key(pair) >= edge.key - edge.blur) pair.remarks |= RITZ_CUT_CLUSTER;
}

#define RITZ_INSTANTIATE(T)                                           \
    template Task<Index> lock_leading(Problem<T> &, Index, Effort);   \
    template Task<Index> lock_converged(Problem<T> &, Index, Effort); \
    template Task<List<double>> rayleigh_ritz(Problem<T> &, Index);   \
    template Task<> adopt_start(Problem<T> &, Index);                 \
    template Task<> adopt_start(Problem<T> &);                        \
    template Edge edge_of(const Problem<T> &);                        \
    template void mark_cut_cluster(Problem<T> &, bool);
RITZ_EACH_SCALAR(RITZ_INSTANTIATE)

}  // namespace ritzpack
