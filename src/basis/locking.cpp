#include "basis/locking.hpp"

#include "basis/orthonormalize.hpp"
#include "vectors/kernels.hpp"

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
Task<Index> lock_leading(const Problem<T> &problem, Basis<T> &basis, Index candidates,
                         Effort effort, Vectors<T> idle) {
    const List<TestedPair> tested =
        co_await verify(problem, basis.spare().left(candidates), effort, List<Complex>(), idle);
    Index count = 0;
    for (; count < candidates && tested[count].converged; ++count)
        basis.pairs.push_back(tested[count].pair);
    co_return count;
}

template <Scalar T>
Task<Index> lock_converged(const Problem<T> &problem, Basis<T> &basis, Index candidates,
                           Effort effort, Vectors<T> idle) {
    const Vectors<T> x = basis.spare().left(candidates);
    const List<TestedPair> tested = co_await verify(problem, x, effort, List<Complex>(), idle);
    const List<Index> order = order_by(candidates, [&](Index i) { return !tested[i].converged; });
    permute_columns(x, order);
    for (Index i : order) {
        if (!tested[i].converged) break;
        basis.pairs.push_back(tested[i].pair);
        --candidates;
    }
    co_return candidates;
}

// The pencil's other matrix K is projected: A, or B for buckling, whose Ritz values are 1 / value.
template <Scalar T>
Task<List<double>> rayleigh_ritz(const Problem<T> &problem, Basis<T> &basis, Index candidates) {
    const Index known = basis.count();
    const bool inverted = problem.settings.buckling;
    const Index rank =
        co_await orthonormalize_all(problem, problem.metric(), basis.with_spare(candidates), known);
    if (rank == 0) co_return List<double>();
    const Vectors<T> both = basis.columns().left(known + rank);
    const Matrix<T> projected(both.cols, rank);
    const VectorArray<T> work = problem.pencil.vectors(std::min(kChunk, rank));
    for (Index first = 0; first < rank; first += kChunk) {
        const Vectors<T> kx = work.left(std::min(kChunk, rank - first));
        co_await problem.pencil.apply(inverted ? Metric::kB : Metric::kA,
                                      both.columns(known + first, kx.cols), kx);
        const Matrix<T> columns = co_await problem.pencil.inner(both, kx);
        copy<T>(columns, projected.columns(first, kx.cols));
    }

    Spectrum<T> ritz = graded_spectrum(projected.band(known, rank), Matrix<T>::identity(rank));
    const auto convert = [&](double value) { return inverted ? 1 / value : value; };
    const List<Index> order = order_by(
        rank, [&](Index i) { return problem.settings.wanted.key(convert(ritz.values[i])); });
    permute_columns(ritz.vectors, order);
    List<double> values = ritz.values.pick(order);
    List<double> locked;
    for (const Pair &pair : basis.pairs) locked.push_back(convert(pair.value.real()));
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
        const List<TestedPair> anew = co_await verify(problem, basis.locked(), Effort::kNormwise);
        for (Index i = 0; i < known; ++i) {
            if (anew[i].converged) basis.pairs[i] = anew[i].pair;
            if (anew[i].converged || std::ranges::count(spoilt, i) > 0) continue;
            spoilt.push_back(i);
            fill(coupling.band(i, 1), T(0));
        }
    }
    std::transform(values.begin(), values.end(), values.begin(), convert);
    co_return values;
}

template <Scalar T>
Task<std::optional<Index>> adopt_rough_start(const Problem<T> &problem, Basis<T> &basis) {
    constexpr double kFarOff = 10;  // tolerances, for a mixture of them to leave their span
    Pencil<T> &pencil = problem.pencil;
    const Index given = basis.start.cols;
    if (given < 2 || given > std::min(problem.settings.nev + 1, basis.spare().cols - 2) ||
        basis.count() > 0 || pencil.has_b() || pencil.is_constrained() || problem.can_invert() ||
        problem.settings.has_cheap_products())
        co_return std::nullopt;
    copy<T>(basis.start, basis.spare().left(given));
    const Index rank =
        co_await orthonormalize_all(problem, Metric::kIdentity, basis.with_spare(given), 0);
    if (rank == 0) co_return std::nullopt;
    const Vectors<T> x = basis.spare().left(rank), both = basis.spare().columns(rank, 2);
    combine<T>(x, pencil.random_coefficients(rank, 1), both.column(0));
    co_await pencil.apply_a(both.column(0), both.column(1));
    const Matrix<T> parts = co_await pencil.inner(x, both.column(1));
    subtract_product<T>(x, parts, both.column(1));
    const List<double> lengths = co_await pencil.norms(both);
    const double size = frobenius_norm<T>(parts) / lengths[0];
    if (!(lengths[1] > kFarOff * problem.resolution().tolerance(size) * lengths[0]))
        co_return std::nullopt;
    basis.start = VectorArray<T>();
    co_return rank;
}

template <Scalar T>
Task<Index> adopt_start(const Problem<T> &problem, Basis<T> &basis, List<double> *ritz_values) {
    const Index columns = basis.spare().cols;
    // More start vectors than there is room for are taken in turns, keeping the best half.
    const VectorArray<T> start = std::exchange(basis.start, VectorArray<T>());
    const Index best = std::max(problem.settings.nev, columns / 2);
    Index candidates = 0;
    for (Index first = 0; first < start.cols;) {
        const Index count = std::min(start.cols - first, columns - candidates);
        copy(start.columns(first, count), basis.spare().columns(candidates, count));
        const List<double> values = co_await rayleigh_ritz(problem, basis, candidates + count);
        candidates = std::min({values.size(), best, columns - 1});
        first += count;
        if (ritz_values) *ritz_values = values;
    }
    // A whole result whose middle fails is that of another problem, and testing the rest is waste.
    const Index nev = problem.settings.nev;
    if (nev >= kChunk && candidates >= nev && basis.count() == 0) {
        const List<TestedPair> middle =
            co_await verify(problem, basis.spare().column(nev / 2), Effort::kFirstTry);
        if (!middle[0].converged) co_return candidates;
    }
    const Index seeds = co_await lock_converged(problem, basis, candidates, Effort::kFirstTry);
    basis.selected &= basis.count() == 0;
    co_return seeds;
}

template <Scalar T>
void publish_estimates(const Problem<T> &problem, const Basis<T> &basis, List<Complex> values,
                       List<double> errors) {
    const double least = kEpsilon<T> * problem.pencil.scale();
    for (Index i = 0; i < values.size(); ++i) errors[i] /= std::max(std::abs(values[i]), least);
    for (const List<Pair> *pairs : {&basis.aside, &basis.pairs})
        for (const Pair &pair : *pairs) {
            values.push_back(pair.value);
            errors.push_back(pair.residual);
        }
    List<Index> order =
        order_by(values.size(), [&](Index i) { return problem.settings.wanted.key(values[i]); });
    if (problem.settings.nev > 0) order.resize(std::min(order.size(), problem.settings.nev));
    for (Complex &value : values) value /= problem.pencil.units.of_values();
    problem.host.estimate(values.pick(order), errors.pick(order));
}

template <Scalar T>
Edge edge_of(const Problem<T> &problem, const Basis<T> &basis) {
    const List<Pair> &pairs = basis.pairs;
    const Settings &settings = problem.settings;
    if (const std::optional<Range> &ends = settings.interval) {  // those on an end are inside
        const double key =
            std::max(settings.wanted.key(ends->low), settings.wanted.key(ends->high));
        const double size = std::max(std::abs(ends->low), std::abs(ends->high));
        const double uncertainty =
            problem.resolution().tolerance(size) + problem.resolution().rigid_margin(*ends);
        return std::isfinite(size) ? Edge{key + 3 * uncertainty, uncertainty} : Edge();
    }
    if (settings.wanted.is_region()) return {0};
    const Index nev = settings.nev - basis.aside.size();
    if (pairs.size() < nev || nev <= 0) return {};
    const auto key = [&](Index i) { return settings.wanted.key(pairs[i].value); };
    const Index last = order_by(pairs.size(), key)[nev - 1];
    // A copy of the last value may be as far off as that is, and to the other side.
    return {key(last), 2 * problem.resolution().uncertainty(pairs[last]),
            problem.resolution().tolerance(pairs[last].value)};
}

template <Scalar T>
bool has_further_copy(const Problem<T> &problem, const Basis<T> &basis) {
    const Settings &settings = problem.settings;
    const Edge edge = edge_of(problem, basis);
    const auto within = [&](const Pair &pair) {
        return settings.wanted.key(pair.value) <= edge.key + edge.uncertainty;
    };
    return std::count_if(basis.pairs.begin(), basis.pairs.end(), within) + basis.aside.size() >
           std::max(settings.nev, basis.to_return(settings));
}

#define RITZ_INSTANTIATE(T)                                                                       \
    template Task<Index> lock_leading(const Problem<T> &, Basis<T> &, Index, Effort, Vectors<T>); \
    template Task<Index> lock_converged(const Problem<T> &, Basis<T> &, Index, Effort,            \
                                        Vectors<T>);                                              \
    template Task<List<double>> rayleigh_ritz(const Problem<T> &, Basis<T> &, Index);             \
    template Task<std::optional<Index>> adopt_rough_start(const Problem<T> &, Basis<T> &);        \
    template Task<Index> adopt_start(const Problem<T> &, Basis<T> &, List<double> *);             \
    template void publish_estimates(const Problem<T> &, const Basis<T> &, List<Complex>,          \
                                    List<double>);                                                \
    template Edge edge_of(const Problem<T> &, const Basis<T> &);                                  \
    template bool has_further_copy(const Problem<T> &, const Basis<T> &);
RITZ_EACH_SCALAR(RITZ_INSTANTIATE)

}  // namespace ritzpack
