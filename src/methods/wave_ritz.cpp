#include "methods/wave_ritz.hpp"

#include "methods/ritz_selection.hpp"

namespace ritzpack {
namespace {

constexpr double kLeastGain = 1.0 / 8;  // of the level; a Ritz vector with less is not worth a test

// The basis is orthonormal in B, so only A is left to project.
template <Scalar T>
Task<Spectrum<T>> ritz_pairs(Pencil<T> &pencil, Vectors<T> v) {
    const Matrix<T> projected(v.cols, v.cols);
    const VectorArray<T> work = pencil.vectors(std::min(kChunk, v.cols));
    for (Index first = 0; first < v.cols; first += kChunk) {
        const Vectors<T> av = work.left(std::min(kChunk, v.cols - first));
        co_await pencil.apply_a(v.columns(first, av.cols), av);
        const Matrix<T> columns = co_await pencil.inner(v, av);
        copy<T>(columns, projected.columns(first, av.cols));
    }
    co_return graded_spectrum<T>(projected, Matrix<T>::identity(v.cols));
}

// Tests the vectors v y, a few at a time.
template <Scalar T>
Task<List<TestedPair>> verify_combinations(const Problem<T> &problem, Vectors<T> v, View<T> y) {
    List<TestedPair> all;
    const VectorArray<T> work = problem.pencil.vectors(std::min(kChunk, y.cols));
    for (Index first = 0; first < y.cols; first += kChunk) {
        const Vectors<T> x = work.left(std::min(kChunk, y.cols - first));
        combine(v, y.columns(first, x.cols), x);
        const List<TestedPair> some = co_await verify(problem, x, Effort::kFirstTry);
        all.insert(all.end(), some.begin(), some.end());
    }
    co_return all;
}

}  // namespace

template <Scalar T>
FilterRitz<T>::FilterRitz(const Krylov<T> &krylov, const WaveFilter<T> &filter)
    : level(filter.level()) {
    Spectrum<T> ritz = hermitian_spectrum(krylov.projected());
    const List<Index> order =
        order_by(ritz.values.size(), [&](Index i) { return -ritz.values[i]; });
    for (Index i : order) theta.push_back(ritz.values[i]);
    vectors = pick_columns<T>(ritz.vectors, order);
    residuals = tail_lengths<T>(product<T>(krylov.coupling(), vectors), theta);
    while (favoured < theta.size() && theta[favoured].real() >= level) ++favoured;
}

template <Scalar T>
bool FilterRitz<T>::are_within(double residual, Index first) const {
    return std::all_of(residuals.begin(), residuals.begin() + first,
                       [&](double one) { return one <= residual; });
}

template <Scalar T>
void FilterRitz<T>::restart(Krylov<T> &krylov, Index wanted) const {
    const auto extra = Index(kKeptShare * double(theta.size() - wanted));
    restart_thickly(krylov, theta, vectors, std::min(wanted + extra, krylov.most_kept()));
}

template <Scalar T>
PencilRitz classify(const Problem<T> &problem, const Basis<T> &basis, Range wanted,
                    const List<TestedPair> &tested, const List<double> &gains, double bar) {
    PencilRitz ritz;
    List<Complex> values;
    List<double> errors;
    for (Index i = 0; i < tested.size(); ++i) {
        const Pair &pair = tested[i].pair;
        const double away =
            std::max(wanted.low - pair.value.real(), pair.value.real() - wanted.high);
        const bool needed = gains[i] >= bar;
        if (needed || tested[i].converged)
            ritz.candidates.push_back(i);
        else if (pair.error < PencilRitz::kRoughness * away)
            ritz.guards.push_back(i);
        ritz.unconverged += needed && !tested[i].converged;
        if (away > 0) continue;
        values.push_back(pair.value);
        errors.push_back(pair.error);
    }
    publish_estimates(problem, basis, values, errors);
    return ritz;
}

template <Scalar T>
Task<PencilRitz> project_pencil(const Problem<T> &problem, const Basis<T> &basis,
                                const Krylov<T> &krylov, const WaveFilter<T> &filter, double bar,
                                Matrix<T> &y) {
    const Vectors<T> v = basis.spare().left(krylov.active());
    const Spectrum<T> ritz = co_await ritz_pairs(problem.pencil, v);
    const Matrix<T> filtered =
        adjoint_product<T>(ritz.vectors, product<T>(krylov.projected(), ritz.vectors));
    List<Index> credible;
    List<double> gains;
    for (Index i = 0; i < v.cols; ++i) {
        if (std::real(filtered(i, i)) < kLeastGain * filter.level()) continue;
        credible.push_back(i);
        gains.push_back(std::real(filtered(i, i)));
    }
    y = pick_columns<T>(ritz.vectors, credible);
    const List<TestedPair> tested = co_await verify_combinations<T>(problem, v, y);
    co_return classify(problem, basis, filter.wanted(), tested, gains, bar);
}

template <Scalar T>
Task<Search> lock_candidates(const Problem<T> &problem, Basis<T> &basis, const PencilRitz &ritz) {
    const Index expected = basis.count() + ritz.candidates.size();
    const Index rest =
        co_await lock_converged(problem, basis, ritz.candidates.size(), Effort::kFirstTry);
    const List<double> values = co_await rayleigh_ritz(problem, basis, rest);
    co_await lock_converged(problem, basis, values.size(), Effort::kNormwise);
    Search search;
    search.ending = problem.out_of_steps() ? Ending::kTooSlow : Ending::kReached;
    search.guards = basis.count() == expected ? ritz.guards.size() : 0;
    co_return search;
}

#define RITZ_INSTANTIATE(T)                                                                    \
    template struct FilterRitz<T>;                                                             \
    template PencilRitz classify(const Problem<T> &, const Basis<T> &, Range,                  \
                                 const List<TestedPair> &, const List<double> &, double);      \
    template Task<PencilRitz> project_pencil(const Problem<T> &, const Basis<T> &,             \
                                             const Krylov<T> &, const WaveFilter<T> &, double, \
                                             Matrix<T> &);                                     \
    template Task<Search> lock_candidates(const Problem<T> &, Basis<T> &, const PencilRitz &);
RITZ_EACH_SCALAR(RITZ_INSTANTIATE)

}  // namespace ritzpack
