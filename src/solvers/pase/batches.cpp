// The batch scheme: Algorithm 7 of Liao, Liu, Xie and Wang's PASE. Step 3 is that of Cycle, with
// the shift and the choice (15) in correction.cpp.
//
// One thing is added. The last pairs of a batch stay behind, and the next batch is kept
// B-orthogonal to them. So a cluster that straddles two batches is found once, and V_H is not asked
// to tell a wanted pair from one that is nearer than V_H's own error. Memory: a batch, and about
// a fifth of the pairs up to it.
#include "dense/tall.hpp"
#include "solvers/pase/cycle.hpp"
#include "subspace/locking.hpp"

namespace ritzpack {
namespace {

// Only V_H corrects the error along a pair that has left. A step leaves the share that the coarse
// value's error has in its distance from the batch.
constexpr double kErrorsInGap = 3;
constexpr double kLeastGap = 0.03;  // of the span of the values so far

constexpr double kLeastShadow = 0.9;  // of a pair's squared norm: V_H could not stand in for less
constexpr int kMostFalseWitnesses = 2;

template <Scalar T>
class Batches {
public:
    explicit Batches(Problem<T> &problem)
        : problem_(problem),
          batch_(problem.host, problem.settings),
          cycle_(problem, batch_),
          keeps_vectors_(!problem.host.offers(RITZ_TAKE_PAIRS) && problem.settings.form != "none") {
        batch_.a = problem.a;
        batch_.b = problem.b;
        batch_.b_is_definite = problem.b_is_definite;
        batch_.found.method = problem.found.method;
        // Columns cost nothing until they are used, but moving to a wider array would double them.
        const Index nev = problem.settings.nev;
        batch_.found.vectors = problem.host.vectors(
            std::min(nev, 2 * problem.settings.batch + nev / 2) + cycle_.guards(nev));
        problem.found.vectors = Matrix<T>::vectors(keeps_vectors_ ? problem.host.rows : 0, nev);
        if (!keeps_vectors_) problem.settings.form = "none";
    }

    Task<> run() {
        const Settings &settings = problem_.settings;
        co_await cycle_.begin();  // step 1
        bool converged = true, checked = false;
        for (Index end = 0; converged && end < settings.nev;) {
            if (end > 0) co_await release_below_gap();
            end += std::min(settings.batch, settings.nev - end);  // step 2
            batch_.settings.nev = end - cycle_.released;
            co_await cycle_.prolong_modes(end + cycle_.guards(end));  // step 3 (a)
            converged = co_await cycle_.converge(batch_.settings.nev);
            if (converged && settings.completeness) checked = co_await check();
            converged &= problem_.found.obstacle.empty();
            batch_.found.sort(settings.wanted, batch_.found.count());
        }
        if (converged) mark_cut_cluster(batch_, false);
        batch_.seeds = 0;
        co_await hand_over(std::min(batch_.found.count(), batch_.settings.nev));
        if (converged && checked) problem_.found.completeness = RITZ_CHECKED;
    }

private:
    // A probe covers all the batches so far. What it finds is fetched before any pair above leaves.
    Task<bool> check() {
        for (int false_witnesses = 0; false_witnesses < kMostFalseWitnesses;) {
            const Finding finding = co_await cycle_.probe();
            if (finding != Finding::kWitness) co_return finding == Finding::kNothing;
            const Edge edge = edge_of(batch_);
            cycle_.adopt_witness();
            const bool converged = co_await cycle_.converge(batch_.found.count() + 1);
            if (!converged) break;
            false_witnesses += batch_.found.pairs.back().value.real() > edge.key + edge.blur;
        }
        co_return false;
    }

    // The floor that would lie above the first `count` locked pairs, if they are free to leave.
    std::optional<double> floor_above(Index count) const {
        const List<Pair> &pairs = batch_.found.pairs;
        const List<double> &coarse = cycle_.coarse.values;
        const double top = pairs[batch_.settings.nev - 1].value.real();
        const double value = pairs[count - 1].value.real();
        const double shadow = std::max(coarse[cycle_.released + count - 1], value);
        const double blur = pairs[count - 1].error + pairs[count].error;
        if (pairs[count].value.real() - value <= 2 * blur) return {};  // copies leave together
        const double gap = std::max(kErrorsInGap * (shadow - value), kLeastGap * (top - coarse[0]));
        return top - shadow > gap ? std::optional((shadow + top) / 2) : std::nullopt;
    }

    Index most_that_can_leave(Index count) const {
        while (count > 0 && !floor_above(count)) --count;
        return count;
    }

    // Each pair that leaves puts its projection on V_H in the place of its coarse mode.
    Task<> release_below_gap() {
        CoarseSpace<T> &coarse = cycle_.coarse;
        Index count = most_that_can_leave(batch_.settings.nev - 1);
        const Matrix<T> sides = coarse.vectors(kPanel);
        for (Index first = 0; first < count; first += kPanel) {
            const View<T> bx = cycle_.work().left(std::min(kPanel, count - first));
            const View<T> shadows = coarse.modes.columns(cycle_.released + first, bx.cols);
            co_await batch_.host.apply_b(batch_.found.vectors.columns(first, bx.cols), bx);
            co_await coarse.restrict(bx, sides.left(bx.cols));
            co_await coarse.solve_roughly(kMass, sides.left(bx.cols), shadows);
            const List<Complex> squares = co_await batch_.host.dots(shadows, sides.left(bx.cols));
            for (Index j = 0; j < bx.cols && first + j < count; ++j)
                if (squares[j].real() < kLeastShadow) count = most_that_can_leave(first + j);
        }
        if (count == 0) co_return;
        cycle_.floor = floor_above(count).value_or(cycle_.floor);
        co_await hand_over(count);
    }

    // Moves the batch's first pairs to the result.
    Task<> hand_over(Index count) {
        Eigenpairs<T> &from = batch_.found, &to = problem_.found;
        const View<T> x = from.vectors.left(count);
        List<Complex> values;
        List<double> residuals;
        if (keeps_vectors_) copy(x, to.spare().left(count));
        for (Index i = 0; i < count; ++i) {
            to.pairs.push_back(from.pairs[i]);
            values.push_back(from.pairs[i].value);
            residuals.push_back(from.pairs[i].residual);
        }
        if (problem_.host.offers(RITZ_TAKE_PAIRS)) {
            blend<T>(std::sqrt(problem_.host.units.b), x, 0, x);
            co_await problem_.host.give_pairs(x, values, residuals);
        }
        const Index rest = from.count() + batch_.seeds - count;
        copy(from.vectors.columns(count, rest), from.vectors.left(rest));
        from.pairs.erase(from.pairs.begin(), from.pairs.begin() + count);
        cycle_.released += count;
    }

    Problem<T> &problem_;
    Problem<T> batch_;
    Cycle<T> cycle_;
    bool keeps_vectors_;
};

}  // namespace

template <Scalar T>
Task<> solve_in_batches(Problem<T> &problem) {
    if (problem.start.cols > 0)
        throw Failure(
            RITZ_BAD_ARGUMENT,
            R"(batches start from the coarse level; leave out "batch" or the start vectors)");
    Batches<T> batches(problem);
    co_await batches.run();
}

#define RITZ_INSTANTIATE(T) template Task<> solve_in_batches(Problem<T> &);
RITZ_EACH_SCALAR(RITZ_INSTANTIATE)

}  // namespace ritzpack
