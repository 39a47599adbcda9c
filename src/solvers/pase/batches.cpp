// The batch scheme: Algorithm 7 of Liao, Liu, Xie and Wang's PASE, on a window that slides upwards.
//
// The last pairs of a batch stay in the window, and the next batch is kept B-orthogonal to them. So
// a cluster that straddles two batches is found once, and the augmented problem has a gap where
// they were. The harmonic shift lies in that gap, where the paper has the middle of the batch: the
// batch is then simply the values next above the shift, and needs no choosing by (15).
// Memory: a batch, and about a quarter of the pairs up to it.
#include "dense/tall.hpp"
#include "solvers/pase/cycle.hpp"
#include "subspace/locking.hpp"

namespace ritzpack {
namespace {

// Only V_H corrects the error along a pair that has left. A step leaves the share that the coarse
// value's error has in its distance from the batch.
constexpr double kErrorsInGap = 4;
constexpr double kLeastGap = 0.03;  // of the span of the values so far

template <Scalar T>
class Batches {
public:
    explicit Batches(Problem<T> &problem)
        : problem_(problem),
          window_(problem.host, problem.settings),
          cycle_(problem, window_),
          keeps_vectors_(!problem.host.offers(RITZ_TAKE_PAIRS) &&
                         problem.settings.vectors != "none") {
        window_.a = problem.a;
        window_.b = problem.b;
        window_.b_is_definite = problem.b_is_definite;
        window_.found.method = problem.found.method;
        const Index columns = problem.settings.nev + kCheckColumns;
        problem.found.vectors = Matrix<T>::vectors(keeps_vectors_ ? problem.host.rows : 0, columns);
        if (!keeps_vectors_) problem.settings.vectors = "none";
    }

    // Returns whether the result is whole, with its vectors, and still to be checked.
    Task<bool> run() {
        const Settings &settings = problem_.settings;
        const Index total = settings.nev + !keeps_vectors_;  // one more shows a cut cluster
        co_await cycle_.begin(total);
        bool converged = true;
        for (Index end = 0; converged && end < total;) {
            if (end > 0) co_await release(prepare_gap());
            end = settings.nev - end > settings.batch ? end + settings.batch : total;
            const Index columns = end + cycle_.guards(end) - cycle_.released;
            widen_to(columns + kCheckColumns);
            co_await cycle_.fill_to(columns);
            converged = co_await cycle_.converge(end - cycle_.released);
            window_.found.sort(settings.wanted, window_.found.count());
        }
        window_.seeds = 0;
        window_.settings.nev -= cycle_.released;
        if (converged && !keeps_vectors_) co_await judge_last_window();
        co_await release(std::min(window_.found.count(), window_.settings.nev));
        co_return converged &&keeps_vectors_;
    }

private:
    void widen_to(Index columns) {
        Matrix<T> &vectors = window_.found.vectors;
        if (vectors.cols >= columns) return;
        const Index used = window_.found.count() + window_.seeds;
        Matrix<T> wider = window_.host.vectors(columns + columns / 2);  // unused ones cost nothing
        if (used > 0) copy(vectors.left(used), wider.left(used));
        vectors = std::move(wider);
    }

    // Returns how many of the locked pairs can leave, and puts the floor above them.
    Index prepare_gap() {
        const List<Pair> &pairs = window_.found.pairs;
        const List<double> &coarse = cycle_.coarse.values;
        const double top = pairs.back().value.real();
        for (Index count = pairs.size() - 1; count > 0; --count) {
            const double value = pairs[count - 1].value.real();
            const double shadow = std::max(coarse[cycle_.released + count - 1], value);
            const double blur = pairs[count - 1].error + pairs[count].error;
            if (pairs[count].value.real() - value <= 2 * blur) continue;  // copies leave together
            if (top - shadow <=
                std::max(kErrorsInGap * (shadow - value), kLeastGap * (top - coarse[0])))
                continue;
            cycle_.floor = (shadow + top) / 2;
            return count;
        }
        return 0;
    }

    // A search can be deflated only against vectors that are still there.
    Task<> judge_last_window() {
        if (cycle_.released > 0 || !problem_.settings.completeness)
            co_return mark_cut_cluster(window_, false);
        co_await check_on_fine_level(window_);
        window_.found.sort(window_.settings.wanted, window_.found.count());
        problem_.found.completeness = window_.found.completeness;
        problem_.found.obstacle = window_.found.obstacle;
    }

    // Moves the window's first pairs to the result.
    Task<> release(Index count) {
        Eigenpairs<T> &from = window_.found, &to = problem_.found;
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
        const Index rest = from.count() + window_.seeds - count;
        copy(from.vectors.columns(count, rest), from.vectors.left(rest));
        from.pairs.erase(from.pairs.begin(), from.pairs.begin() + count);
        cycle_.released += count;
    }

    Problem<T> &problem_;
    Problem<T> window_;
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
    auto batches = std::make_unique<Batches<T>>(problem);
    const bool unchecked = co_await batches->run();
    batches.reset();
    if (unchecked && problem.settings.completeness) co_await check_on_fine_level(problem);
}

#define RITZ_INSTANTIATE(T) template Task<> solve_in_batches(Problem<T> &);
RITZ_EACH_SCALAR(RITZ_INSTANTIATE)

}  // namespace ritzpack
