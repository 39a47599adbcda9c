// Subspace iteration on the time-domain filter C, with Rayleigh-Ritz on the pencil in every step.
// Memory: the subspace, and 16 vectors.
#include "basis/orthonormalize.hpp"
#include "methods/wave.hpp"
#include "methods/wave_ritz.hpp"

namespace ritzpack {
namespace {

constexpr Index kFewestSweeps = 4;  // before a search may conclude that the filter favours nothing
constexpr Index kStalled = 10;      // steps in which the worst residual does not halve

// Applies C to the columns that have not converged. Returns the gain x^H B C x of each.
template <Scalar T>
Task<List<double>> filter_unconverged(Pencil<T> &pencil, WaveFilter<T> &filter, Vectors<T> x,
                                      const List<TestedPair> &tested) {
    const VectorArray<T> work = pencil.vectors(2 * kChunk);
    List<double> gains;
    for (Index first = 0; first < x.cols; first += kChunk) {
        const Vectors<T> some = x.columns(first, std::min(kChunk, x.cols - first));
        const Vectors<T> bx = work.left(some.cols), cx = work.columns(kChunk, some.cols);
        co_await pencil.apply_b(some, bx);
        co_await filter.apply(some, bx, cx);
        const List<Complex> products = co_await pencil.dots(bx, cx);
        for (Index j = 0; j < some.cols; ++j) {
            gains.push_back(products[j].real());
            if (!tested[first + j].converged) copy(cx.column(j), some.column(j));
        }
    }
    co_return gains;
}

// Columns that have been filtered once more are no longer orthonormal.
template <Scalar T>
Task<Search> finish(const Problem<T> &problem, Basis<T> &basis, PencilRitz ritz, bool converged) {
    permute_columns(basis.spare(), ritz.in_order());
    if (!converged) {
        const List<double> values = co_await rayleigh_ritz(problem, basis, ritz.candidates.size());
        ritz.candidates.resize(values.size());
        ritz.guards.clear();
    }
    Search search = co_await lock_candidates(problem, basis, ritz);
    search.guards = co_await orthonormalize_all(problem, problem.metric(),
                                                basis.with_spare(search.guards), basis.count());
    co_return search;
}

}  // namespace

template <Scalar T>
Task<Search> wave_subspace(const Problem<T> &problem, Basis<T> &basis, WaveFilter<T> &filter,
                           Goal goal) {
    Vectors<T> x = basis.spare().left(goal.block);
    problem.pencil.randomize(x.from(std::min(goal.seeds, x.cols)));
    double least = kInfinity;
    for (Index step = 0, last_gain = 0;; ++step) {
        const List<double> values = co_await rayleigh_ritz(problem, basis, x.cols);
        x = x.left(values.size());
        const List<TestedPair> tested = co_await verify(problem, x, Effort::kFirstTry);
        const List<double> gains = co_await filter_unconverged(problem.pencil, filter, x, tested);
        const PencilRitz ritz =
            classify(problem, basis, filter.wanted(), tested, gains, filter.level());
        co_await problem.host.finish_step();

        double worst = 0;
        for (Index i : ritz.candidates)
            if (!tested[i].converged) worst = std::max(worst, tested[i].pair.error);
        if (worst > 0 && worst < least / 2) least = worst, last_gain = step;
        const bool converged = ritz.unconverged == 0 && step >= kFewestSweeps;
        if (converged || step - last_gain >= kStalled || problem.out_of_steps())
            co_return co_await finish(problem, basis, ritz, converged);
    }
}

#define RITZ_INSTANTIATE(T) \
    template Task<Search> wave_subspace(const Problem<T> &, Basis<T> &, WaveFilter<T> &, Goal);
RITZ_EACH_SCALAR(RITZ_INSTANTIATE)

}  // namespace ritzpack
