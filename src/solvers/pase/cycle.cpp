// The augmented subspace method: Algorithm 3 of Liao, Liu, Xie and Wang's PASE. Smoothing removes
// the rough part of the error, and an eigenproblem on a coarse space and the vectors the smooth
// part. Memory: 1.2 nev + 88 vectors, and 8 nev on the coarse level.
#include "solvers/pase/cycle.hpp"

#include "linear/system.hpp"
#include "solvers/completeness.hpp"
#include "solvers/iteration.hpp"
#include "solvers/methods.hpp"

namespace ritzpack {
namespace {

// Coarse rows for each pair. A step gains about the ratio of the last wanted value to the largest
// one that the coarse space resolves. Batches have fewer guards, and so need a finer space.
constexpr Index kRowsPerPair = 12;
constexpr Index kRowsPerBatchedPair = 24;
constexpr Index kLeastRowsPerPair = 2;
constexpr Index kNegligibleShare = 256;  // a level this much smaller than n costs next to nothing

constexpr double kLeastSmoothing = 0.15;
constexpr Index kSmoothingSteps = 40;  // the paper's limit
constexpr double kLeastMargin = 1e-3;  // of the values' span, between the shift and the lowest
constexpr double kSafety = 0.5;        // of the tolerance: locking mixes the residuals in a cluster
constexpr Index kPatience = 2;         // steps for a gain of kHeadway, if there is a finer level
constexpr Index kLastPatience = 30;    // and if there is none
constexpr double kHeadway = 0.1;

// Locking passes over all the vectors, which pays only if it takes one in so many out of X.
constexpr Index kLockedShare = 3;

constexpr Index kFetchBlock = 3;     // of the search that fetches a hidden value
constexpr Index kFetchColumns = 16;  // what that needs beyond nev

}  // namespace

template <Scalar T>
Cycle<T>::Cycle(Problem<T> &problem, Problem<T> &batch)
    : coarse(batch), problem_(problem), batch_(batch), work_(problem.host.vectors(5 * kPanel)) {}

template <Scalar T>
Index Cycle<T>::guards(Index pairs) const {
    return 8 + pairs / (problem_.settings.batch > 0 ? 10 : 5);
}

template <Scalar T>
Task<> Cycle<T>::begin() {
    const Settings &settings = problem_.settings;
    const Index count = settings.nev + guards(settings.nev);
    co_await coarse.count_levels();
    if (coarse.order_of(1) < kLeastRowsPerPair * count)
        throw Failure(RITZ_BAD_ARGUMENT, "the coarse space is too poor: level 1 has ",
                      coarse.order_of(1), " rows, but ", settings.nev, " pairs need at least ",
                      kLeastRowsPerPair * count, "; add a finer level, lower nev, or use gcg");
    const Index each = settings.batch > 0 ? kRowsPerBatchedPair : kRowsPerPair;
    const Index enough = std::max(each * count, problem_.host.order / kNegligibleShare);
    Index level = problem_.host.levels();
    while (level > 1 && coarse.order_of(level) < enough) --level;
    co_await coarse.enter(level, count);
    lowest_ = coarse.values[0];
}

// The new columns of X are not set, and have no shadows.
template <Scalar T>
void Cycle<T>::widen(Index columns) {
    const Index old = batch_.seeds, used = batch_.found.count() + old;
    Matrix<T> &vectors = batch_.found.vectors;
    if (vectors.cols < used + columns) {
        Matrix<T> wider = batch_.host.vectors(2 * (used + columns));  // unused ones cost nothing
        if (used > 0) copy(vectors.left(used), wider.left(used));
        vectors = std::move(wider);
    }
    batch_.seeds += columns;
    Matrix<T> shadows(coarse.rows(), batch_.seeds);
    if (shadows_.cols > 0) copy<T>(shadows_, shadows.left(old));
    shadows_ = std::move(shadows);
}

template <Scalar T>
Task<> Cycle<T>::prolong_modes(Index end) {
    const Index old = batch_.seeds;
    if (unused_ == 0) unused_ = batch_.found.count() + old;  // start vectors take their places
    widen(std::max<Index>(end - unused_, 0));
    for (Index first = old; first < batch_.seeds; first += kPanel) {
        const View<T> modes = coarse.modes.columns(unused_, std::min(kPanel, batch_.seeds - first));
        copy(modes, shadows_.columns(first, modes.cols));
        co_await coarse.prolong(modes, x().columns(first, modes.cols));
        unused_ += modes.cols;
    }
}

template <Scalar T>
Window<T> Cycle<T>::window(Index wanted) const {
    return {x(), shadows_, values_, wanted, shift(), released, unused_, floor};
}

// Zero for a safely positive A. Otherwise it keeps close, since the preconditioner does not follow.
template <Scalar T>
double Cycle<T>::shift() const {
    const double span =
        std::max(coarse.values.back() - lowest_, std::sqrt(kEpsilon<T>) * problem_.scale());
    return std::min(0.0, lowest_ - std::clamp(std::abs(lowest_), kLeastMargin * span, span));
}

template <Scalar T>
bool Cycle<T>::is_ripe(Index j, Effort effort) const {
    const double allowed =
        batch_.settings.tol * std::abs(values_[j]) + 20 * kEpsilon<T> * batch_.scale();
    return values_[j] > floor && (effort != Effort::kFirstTry || errors_[j] <= kSafety * allowed);
}

// What one smoothing leaves of the residual. Two passes should gain as much as the correction
// between them, which gains more on a coarse space that has more rows for each vector.
template <Scalar T>
double Cycle<T>::smoothing() const {
    const double share = double(x().cols) / double(coarse.order_of(coarse.level));
    return std::min(kLeastSmoothing, std::sqrt(share) / 2);
}

// (A - shift B) X' = B X (Lambda - shift) from X' = X, of which only X' - X is solved for, from the
// residuals r. The first call finds the `steps` that this takes, which spares the others the test.
template <Scalar T>
Task<> Cycle<T>::relax(View<T> some, View<T> r, Index &steps) {
    Host<T> &host = batch_.host;
    const Index given = batch_.settings.inner_steps, most = given > 0 ? given : kSmoothingSteps;
    const View<T> change = work_.columns(kPanel, r.cols);
    const ShiftedSystem<T> system{batch_, List<double>(r.cols, shift())};
    const Index products = host.work(RITZ_APPLY_A);
    co_await conjugate_gradients(system, r, change, smoothing(), steps > 0 ? steps : most,
                                 work_.from(2 * kPanel));
    if (steps == 0) steps = (host.work(RITZ_APPLY_A) - products) / r.cols;
    blend<T>(-1, change, 1, some);
    if (released == 0) co_return;
    // A good solve magnifies the error along a pair far below, by the ratio of their values.
    co_await host.apply_b(change, r);
    co_await coarse.along_modes(released, r, change);
    blend<T>(1, change, 1, some);
}

// The test of step 8 and the smoothing of step 3 share their residuals. What is ripe is left alone.
template <Scalar T>
Task<> Cycle<T>::measure_and_smooth(Index wanted) {
    Host<T> &host = batch_.host;
    values_.clear();
    errors_.clear();
    for (Index first = 0, ripe = 0, steps = 0; first < x().cols; first += kPanel) {
        const Index width = std::min(kPanel, x().cols - first);
        const View<T> some = x().columns(first, width), r = work_.left(width);
        const List<Complex> values =
            co_await rayleigh_residuals(host, some, r, work_.columns(width, width));
        const List<double> norms = co_await host.norms(work_.left(2 * width));
        for (Index j = 0; j < width; ++j) {
            values_.push_back(values[j].real());
            errors_.push_back(norms[j] / norms[width + j]);
            lowest_ = std::min(lowest_, values[j].real());
            ripe += ripe == first + j && is_ripe(ripe, Effort::kFirstTry);
        }
        const Index skipped = std::max<Index>(ripe - first, 0);
        if (ripe < wanted && skipped < width)
            co_await relax(some.from(skipped), r.from(skipped), steps);
    }
}

template <Scalar T>
Task<> Cycle<T>::smooth() {
    for (Index first = 0, steps = 0; first < x().cols; first += kPanel) {
        const Index width = std::min(kPanel, x().cols - first);
        const View<T> some = x().columns(first, width), r = work_.left(width);
        co_await rayleigh_residuals(batch_.host, some, r, work_.columns(width, width));
        co_await relax(some, r, steps);
    }
}

template <Scalar T>
Index Cycle<T>::count_ripe(Index wanted, Effort effort) const {
    Index ripe = 0;
    while (ripe < wanted && is_ripe(ripe, effort)) ++ripe;
    return ripe;
}

// Smoothing leaves X only nearly orthogonal, so the candidates pass through Rayleigh-Ritz.
template <Scalar T>
Task<> Cycle<T>::lock(Index wanted, Effort effort) {
    const Index ripe = count_ripe(wanted, effort);
    if (ripe == 0) co_return;
    const List<double> ritz = co_await rayleigh_ritz(batch_, ripe);
    batch_.host.randomize(x().columns(ritz.size(), ripe - ritz.size()));
    const Index locked = co_await lock_leading(batch_, ritz.size(), effort);
    batch_.seeds -= locked;
    shadows_ = Matrix<T>(shadows_.from(locked));
    values_.erase(values_.begin(), values_.begin() + locked);
    errors_.erase(errors_.begin(), errors_.begin() + locked);
}

// Smoothing magnifies the locked vectors in X, and V_H could take them out only roughly.
template <Scalar T>
Task<> Cycle<T>::deflate() {
    const View<T> locked = batch_.found.locked();
    for (Index first = 0; locked.cols > 0 && first < x().cols; first += work().cols) {
        const View<T> some = x().columns(first, std::min(work().cols, x().cols - first));
        co_await batch_.host.apply_b(some, work_.left(some.cols));
        const Matrix<T> overlap = co_await batch_.host.inner(locked, work_.left(some.cols));
        subtract_product<T>(locked, overlap, some);
    }
}

template <Scalar T>
Task<> Cycle<T>::report() {
    List<Complex> values;
    values.assign(values_.begin(), values_.end());
    List<double> errors = errors_;
    for (Index i = 0; &batch_ != &problem_ && i < batch_.found.count(); ++i) {
        values.push_back(batch_.found.pairs[i].value);
        errors.push_back(batch_.found.pairs[i].error);
    }
    publish_estimates(problem_, values, errors);
    return problem_.host.finish_step();
}

// What holds the residuals up is rounding, or else the coarse space.
template <Scalar T>
Task<bool> Cycle<T>::overcome_stall(Index wanted) {
    const Index before = batch_.found.count();
    co_await lock(wanted, Effort::kRefined);
    if (batch_.found.count() > before) co_return true;
    if (coarse.level > 1) {
        co_await coarse.refine(released);
        shadows_ = Matrix<T>(coarse.rows(), batch_.seeds);
        co_return true;
    }
    co_await lock(wanted, Effort::kNormwise);
    if (batch_.found.count() > before) co_return true;
    problem_.found.obstacle = sentence(
        "the coarse space of ", coarse.rows(),
        " rows is too poor for these values, or the smoothing ",
        R"(too weak; add a finer level, raise "inner-steps", offer a preconditioner, or use gcg)");
    co_return false;
}

template <Scalar T>
Task<bool> Cycle<T>::converge(Index pairs) {
    const auto wanted = [&] { return pairs - batch_.found.count(); };
    double mark = kInfinity;
    for (Index idle = 0;;) {
        co_await measure_and_smooth(wanted());  // steps 8 and 3
        const Index least =
            problem_.out_of_steps() ? 1 : std::min(wanted(), x().cols / kLockedShare);
        if (count_ripe(wanted(), Effort::kFirstTry) >= least)
            co_await lock(wanted(), Effort::kFirstTry);
        if (wanted() <= 0) co_return true;
        const double worst = *std::max_element(errors_.begin(), errors_.begin() + wanted());
        idle = worst < kHeadway * mark ? 0 : idle + 1;
        if (idle >= (coarse.level > 1 ? kPatience : kLastPatience)) {
            const bool hopeful = co_await overcome_stall(wanted());
            if (!hopeful) co_return false;
            idle = 0;
            mark = kInfinity;
            continue;
        }
        if (idle == 0) mark = worst;
        if (problem_.out_of_steps()) co_return false;
        co_await report();

        co_await deflate();
        co_await correct<T>(batch_, coarse, window(wanted()), work());  // steps 4 to 6
        co_await smooth();                                              // step 7
    }
}

template <Scalar T>
Task<Finding> Cycle<T>::probe() {
    Eigenpairs<T> &found = batch_.found;
    const Index nev = batch_.settings.nev;
    const auto is_cut = [&](Edge edge) {
        return found.count() > nev && found.pairs[nev].value.real() <= edge.key + edge.blur;
    };
    // Guards that may lie on the wrong side of the edge have to show where they are.
    for (Index tries = x().cols / 2; tries > 0; --tries) {
        found.sort(batch_.settings.wanted, found.count());
        const Edge edge = edge_of(batch_);
        if (values_[0] - errors_[0] > edge.key + edge.blur) break;
        if (is_cut(edge) && values_[0] >= edge.key - edge.blur) break;
        const bool converged = co_await converge(found.count() + 1);
        if (!converged) problem_.found.obstacle.clear();
        if (!converged) co_return Finding::kUndecided;
    }
    found.sort(batch_.settings.wanted, found.count());
    const Edge edge = edge_of(batch_);
    Probe<T> probe(batch_, coarse, window(0), errors_, work_);
    co_return co_await probe.search_below(edge.key + (is_cut(edge) ? -edge.blur : edge.blur));
}

template <Scalar T>
void Cycle<T>::adopt_witness() {
    widen(1);
    copy(work_.left(1), x().from(x().cols - 1));
    List<Index> order(1, x().cols - 1);
    permute_columns(x(), order);
    permute_columns(shadows_, order);
}

namespace {

// The probe can clear a result but not add to it, and a hidden value may have hidden neighbours.
// So this search does without the coarse space.
template <Scalar T>
Task<> fetch_hidden_values(Problem<T> &problem) {
    const Settings &settings = problem.settings;
    co_await check_completeness(problem, [&](Goal goal) {
        if (problem.found.count() > settings.nev)
            problem.found.sort(settings.wanted, settings.nev + 1);
        goal.block = kFetchBlock;
        return problem.host.offers(RITZ_PRECONDITION) ? lobpcg(problem, goal) : gcg(problem, goal);
    });
}

// Returns whether there are nev pairs.
template <Scalar T>
Task<bool> solve_at_once(Problem<T> &problem) {
    const Index nev = problem.settings.nev;
    Cycle<T> cycle(problem, problem);
    co_await adopt_start(problem, nev + std::max(cycle.guards(nev), kFetchColumns));
    if (problem.found.count() >= nev) co_return true;
    co_await cycle.begin();
    co_await cycle.prolong_modes(nev + cycle.guards(nev));
    const bool converged = co_await cycle.converge(nev);
    if (!converged || !problem.needs_check()) co_return converged;
    const Finding finding = co_await cycle.probe();
    if (finding == Finding::kNothing) problem.found.completeness = RITZ_CHECKED;
    co_return true;
}

}  // namespace

template <Scalar T>
Task<> solve_by_pase(Problem<T> &problem) {
    if (problem.settings.batch > 0) co_return co_await solve_in_batches(problem);
    const bool converged = co_await solve_at_once(problem);
    if (!converged || !problem.needs_check()) co_return;
    if (problem.found.completeness == RITZ_UNKNOWN) co_await fetch_hidden_values(problem);
    mark_cut_cluster(problem, false);
}

#define RITZ_INSTANTIATE(T)  \
    template class Cycle<T>; \
    template Task<> solve_by_pase(Problem<T> &);
RITZ_EACH_SCALAR(RITZ_INSTANTIATE)

}  // namespace ritzpack
