// The Krylov method on filtered time-domain solutions (Nannen and Wess, arXiv:2402.08515). It
// builds a basis of the filter C by Algorithm 2.5, projects A and B onto it (4), and accepts pairs
// by their true residuals (17). C's own Ritz values only steer: they say when all that the filter
// favours has been seen, what a restart keeps, and which Ritz values of the pencil are just passing
// through. Memory: `basis` vectors beside the result, and four blocks.
#include "solvers/wave.hpp"

#include "dense/tall.hpp"
#include "solvers/ritz_values.hpp"
#include "subspace/orthonormalize.hpp"

namespace ritzpack {
namespace {

constexpr Index kFewestSteps = 8;    // before a search may conclude that the filter favours nothing
constexpr double kKeptShare = 0.4;   // of the other Ritz vectors, at a restart
constexpr double kRoughness = 1e-3;  // of a guard, beside its distance from the wanted range
constexpr double kSlack = 1e-3;      // between the sampled least of the filter and its true one

// The Ritz pairs of C, largest first.
template <Scalar T>
struct Favoured {
    List<Complex> theta;
    List<double> residuals;
    Matrix<T> vectors;
    double level;
    Index count = 0;  // of those that reach the level

    Favoured(const Krylov<T> &krylov, const WaveFilter<T> &filter)
        : level((1 - kSlack) * filter.level()) {
        Spectrum<T> ritz = hermitian_spectrum(krylov.projected());
        const List<Index> order =
            order_by(ritz.values.size(), [&](Index i) { return -ritz.values[i]; });
        for (Index i : order) theta.push_back(ritz.values[i]);
        vectors = pick_columns<T>(ritz.vectors, order);
        residuals = tail_lengths<T>(product<T>(krylov.coupling(), vectors), theta);
        while (count < theta.size() && theta[count].real() >= level) ++count;
    }

    bool are_within(double residual, Index first) const {
        return std::all_of(residuals.begin(), residuals.begin() + first,
                           [&](double one) { return one <= residual; });
    }
    bool next_falls_short() const {
        return count < theta.size() && theta[count].real() + residuals[count] < level;
    }

    void restart(Krylov<T> &krylov, Index wanted) const {
        const auto extra = Index(kKeptShare * double(theta.size() - wanted));
        List<Complex> kept = theta;
        kept.resize(std::min(wanted + extra, krylov.most_kept()));
        for (Index i = kept.size(); i < theta.size(); ++i) krylov.discard(theta[i]);
        krylov.rotate(vectors.left(kept.size()), block_diagonal<T>(kept));
    }
};

// The Ritz pairs of the pencil, sorted by what is to become of them.
struct Sorted {
    List<Index> candidates;
    List<Index> guards;
    Index unconverged = 0;  // of the candidates
};

double distance(Range range, double value) {
    return std::max(range.low - value, value - range.high);
}

// (4): the basis is orthonormal in B, so only A is left to project.
template <Scalar T>
Task<Spectrum<T>> project_pencil(Problem<T> &problem, View<T> v) {
    const Matrix<T> projected(v.cols, v.cols);
    const Matrix<T> work = problem.host.vectors(std::min(kChunk, v.cols));
    for (Index first = 0; first < v.cols; first += kChunk) {
        const View<T> av = work.left(std::min(kChunk, v.cols - first));
        co_await problem.host.apply_a(v.columns(first, av.cols), av);
        const Matrix<T> columns = co_await problem.host.inner(v, av);
        copy<T>(columns, projected.columns(first, av.cols));
    }
    co_return graded_spectrum<T>(projected, Matrix<T>::identity(v.cols));
}

// (17), for the Ritz vectors v y.
template <Scalar T>
Task<List<Verdict>> verify_ritz(Problem<T> &problem, View<T> v, View<T> y) {
    List<Verdict> all;
    const Matrix<T> work = problem.host.vectors(std::min(kChunk, y.cols));
    for (Index first = 0; first < y.cols; first += kChunk) {
        const View<T> x = work.left(std::min(kChunk, y.cols - first));
        combine(v, y.columns(first, x.cols), x);
        const List<Verdict> some = co_await verify(problem, x, Effort::kFirstTry);
        all.insert(all.end(), some.begin(), some.end());
    }
    co_return all;
}

// A Ritz value that only passes through the wanted range mixes vectors that C damps, so its `gain`,
// x^H B C x, is low. With too little room for all, only those above `bar` must converge.
template <Scalar T>
Sorted sort_out(Problem<T> &problem, const WaveFilter<T> &filter, const List<Verdict> &verdicts,
                const List<double> &gains, double bar) {
    Sorted sorted;
    List<Complex> values;
    List<double> errors;
    for (Index i = 0; i < verdicts.size(); ++i) {
        const Pair &pair = verdicts[i].pair;
        const double away = distance(filter.wanted(), pair.value.real());
        const bool needed = gains[i] >= bar;
        if (needed || verdicts[i].converged)
            sorted.candidates.push_back(i);
        else if (pair.error < kRoughness * away)
            sorted.guards.push_back(i);
        sorted.unconverged += needed && !verdicts[i].converged;
        if (away > 0) continue;
        values.push_back(pair.value);
        errors.push_back(pair.error);
    }
    publish_estimates(problem, values, errors);
    return sorted;
}

// Locks the first spare columns, and keeps those behind them as guards.
template <Scalar T>
Task<> accept(Problem<T> &problem, const Sorted &sorted) {
    const Index expected = problem.found.count() + sorted.candidates.size();
    const Index rest =
        co_await lock_converged(problem, sorted.candidates.size(), Effort::kFirstTry);
    const List<double> values = co_await rayleigh_ritz(problem, rest);
    co_await lock_converged(problem, values.size(), Effort::kNormwise);
    problem.guards = problem.found.count() == expected ? sorted.guards.size() : 0;
}

List<Index> in_order(const Sorted &sorted) {
    List<Index> order = sorted.candidates;
    order.insert(order.end(), sorted.guards.begin(), sorted.guards.end());
    return order;
}

// A look at the pencil takes a few products for each basis vector, and a step far more for each new
// one. Looks may have a tenth of the work.
template <Scalar T>
Index steps_between_looks(const Krylov<T> &krylov, const WaveFilter<T> &filter) {
    const auto size = double(krylov.active());
    const double look = size * (3 + size / 16);
    return 1 + Index(10 * look / double(filter.time_steps() * std::max<Index>(krylov.width(), 1)));
}

template <Scalar T>
Task<> advance(Problem<T> &problem, Krylov<T> &krylov, Index steps) {
    for (; steps > 0 && !krylov.exhausted() && !krylov.full() && !problem.out_of_steps(); --steps)
        co_await krylov.expand();
}

}  // namespace

template <Scalar T>
Task<bool> wave_krylov(Problem<T> &problem, WaveFilter<T> &filter, Index block) {
    Eigenpairs<T> &found = problem.found;
    const Index first_step = problem.host.steps();
    const Index most = std::max<Index>((found.spare().cols - 2 * block) * 2 / 3, 1);
    Krylov<T> krylov(problem, filter, problem.metric(), found.vectors, found.count(), block);
    co_await krylov.begin(std::exchange(problem.seeds, 0));
    for (;;) {
        co_await advance(problem, krylov, steps_between_looks(krylov, filter));
        if (krylov.active() == 0) co_return !problem.out_of_steps();
        const Favoured<T> favoured(krylov, filter);
        const Index wanted = std::min(favoured.count, most);
        const double bar =
            wanted < favoured.count ? favoured.theta[wanted - 1].real() : favoured.level;

        const View<T> v = found.spare().left(krylov.active());
        const Spectrum<T> ritz = co_await project_pencil(problem, v);
        const Matrix<T> filtered =
            adjoint_product<T>(ritz.vectors, product<T>(krylov.projected(), ritz.vectors));
        List<Index> credible;
        List<double> gains;
        for (Index i = 0; i < v.cols; ++i) {
            if (std::real(filtered(i, i)) < favoured.level / 8) continue;
            credible.push_back(i);
            gains.push_back(std::real(filtered(i, i)));
        }
        const Matrix<T> y = pick_columns<T>(ritz.vectors, credible);
        const List<Verdict> verdicts = co_await verify_ritz<T>(problem, v, y);
        const Sorted sorted = sort_out(problem, filter, verdicts, gains, bar);

        const bool seen_all = problem.host.steps() - first_step >= kFewestSteps &&
                              (wanted < favoured.count || favoured.next_falls_short());
        const bool converged = sorted.unconverged == 0 && favoured.are_within(kRoughness, wanted);
        const bool at_rounding = favoured.are_within(10 * kEpsilon<T>, wanted);
        if ((seen_all && (converged || at_rounding)) || krylov.exhausted() ||
            problem.out_of_steps()) {
            krylov.finish(pick_columns<T>(y, in_order(sorted)), false);
            co_await accept(problem, sorted);
            co_return !problem.out_of_steps();
        }
        if (krylov.full()) favoured.restart(krylov, wanted);
    }
}

template <Scalar T>
Task<bool> wave_subspace(Problem<T> &problem, WaveFilter<T> &filter, Index size) {
    constexpr Index kPatience = 10;  // steps in which the worst residual does not halve
    Host<T> &host = problem.host;
    const Matrix<T> work = host.vectors(2 * kChunk);
    const Index seeds = std::min(std::exchange(problem.seeds, 0), size);
    host.randomize_modes(problem.found.spare().columns(seeds, size - seeds));
    double least = kInfinity;
    for (Index step = 0, last_gain = 0;; ++step) {
        const List<double> values = co_await rayleigh_ritz(problem, size);
        size = values.size();
        const View<T> x = problem.found.spare().left(size);
        const List<Verdict> verdicts = co_await verify(problem, x, Effort::kFirstTry);
        List<double> gains;
        for (Index first = 0; first < size; first += kChunk) {
            const View<T> some = x.columns(first, std::min(kChunk, size - first));
            const View<T> bx = work.left(some.cols);
            const View<T> cx = work.columns(kChunk, some.cols);
            co_await host.apply_b(some, bx);
            co_await filter.apply(some, bx, cx);
            const List<Complex> products = co_await host.dots(bx, cx);
            for (Index j = 0; j < some.cols; ++j) {
                gains.push_back(products[j].real());
                if (!verdicts[first + j].converged) copy(cx.columns(j, 1), some.columns(j, 1));
            }
        }
        const double level = (1 - kSlack) * filter.level();
        Sorted sorted = sort_out(problem, filter, verdicts, gains, level);
        co_await host.finish_step();

        double worst = 0;
        for (Index i : sorted.candidates)
            if (!verdicts[i].converged) worst = std::max(worst, verdicts[i].pair.error);
        if (worst > 0 && worst < least / 2) least = worst, last_gain = step;
        const bool converged = sorted.unconverged == 0 && step >= kFewestSteps / 2;
        if (!converged && step - last_gain < kPatience && !problem.out_of_steps()) continue;
        permute_columns(x, in_order(sorted));
        if (!converged) {  // those have been filtered once more, and are no longer orthonormal
            const List<double> again = co_await rayleigh_ritz(problem, sorted.candidates.size());
            sorted.candidates.resize(again.size());
            sorted.guards.clear();
        }
        const Index guards = sorted.guards.size();
        co_await accept(problem, sorted);
        const Index known = problem.found.count();
        if (problem.guards > 0)
            problem.guards = co_await orthonormalize_all(
                problem, problem.metric(), problem.found.vectors.left(known + guards), known);
        co_return !problem.out_of_steps();
    }
}

template <Scalar T>
Task<bool> wave_check(Problem<T> &problem, WaveFilter<T> &filter) {
    Eigenpairs<T> &found = problem.found;
    const Index guards = std::min(std::exchange(problem.guards, 0), found.spare().cols / 2);
    Krylov<T> krylov(problem, filter, problem.metric(), found.vectors, found.count() + guards, 1);
    co_await krylov.begin(0);
    while (!problem.out_of_steps()) {
        co_await advance(problem, krylov, 1);
        const Favoured<T> favoured(krylov, filter);
        if (favoured.count > 0) {
            krylov.finish(favoured.vectors.left(1), false);
            copy(found.spare().columns(guards, 1), found.spare().left(1));
            problem.seeds = 1;
            break;
        }
        if (krylov.rules_out(favoured.level, favoured.theta)) co_return true;
        if (krylov.full()) favoured.restart(krylov, 1);
    }
    co_return false;
}

#define RITZ_INSTANTIATE(T)                                                  \
    template Task<bool> wave_krylov(Problem<T> &, WaveFilter<T> &, Index);   \
    template Task<bool> wave_subspace(Problem<T> &, WaveFilter<T> &, Index); \
    template Task<bool> wave_check(Problem<T> &, WaveFilter<T> &);
RITZ_EACH_SCALAR(RITZ_INSTANTIATE)

}  // namespace ritzpack
