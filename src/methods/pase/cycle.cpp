// The augmented subspace method: Algorithm 3 of Liao, Liu, Xie and Wang's PASE. Smoothing removes
// the rough part of the error, and an eigenproblem on a coarse space and the vectors the smooth
// part. Memory: 1.2 nev + 88 vectors, and 8 nev on the coarse level.
#include "methods/pase/cycle.hpp"

#include "basis/locking.hpp"
#include "linear/system.hpp"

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

}  // namespace

template <Scalar T>
Cycle<T>::Cycle(const Problem<T> &problem, Basis<T> &basis, Index seeds)
    : coarse(problem),
      problem_(problem),
      basis_(basis),
      width_(seeds),
      work_(problem.pencil.vectors(5 * kPanel)) {}

template <Scalar T>
Index Cycle<T>::guards(const Settings &settings, Index pairs) {
    return 8 + pairs / (settings.batch > 0 ? 10 : 5);
}

template <Scalar T>
Task<> Cycle<T>::begin() {
    const Settings &settings = problem_.settings;
    const Index count = settings.nev + guards(settings, settings.nev);
    co_await coarse.count_levels();
    if (coarse.order_of(1) < kLeastRowsPerPair * count)
        throw Failure(RITZ_BAD_ARGUMENT, "the coarse space is too poor: level 1 has ",
                      coarse.order_of(1), " rows, but ", settings.nev, " pairs need at least ",
                      kLeastRowsPerPair * count, "; add a finer level, lower nev, or use gcg");
    const Index each = settings.batch > 0 ? kRowsPerBatchedPair : kRowsPerPair;
    const Index enough = std::max(each * count, problem_.pencil.order / kNegligibleShare);
    Index level = problem_.pencil.host.levels().size();
    while (level > 1 && coarse.order_of(level) < enough) --level;
    co_await coarse.enter(level, count);
    lowest_ = coarse.values[0];
}

// The new columns of X are not set, and have no projections.
template <Scalar T>
void Cycle<T>::widen(Index columns) {
    const Index old = width_;
    width_ += columns;
    if (basis_.spare().cols <
        width_)  // unused columns cost nothing, but moving to a wider array does
        basis_.make_room(problem_.pencil, basis_.count() + 2 * width_, old);
    VectorArray<T> projections = coarse.vectors(width_);
    set_zero<T>(projections);
    if (projections_.cols > 0) copy<T>(projections_.left(old), projections.left(old));
    projections_ = std::move(projections);
}

template <Scalar T>
Task<> Cycle<T>::prolong_modes(Index end) {
    const Index old = width_;
    if (unused_ == 0) unused_ = basis_.count() + old;  // start vectors take their places
    widen(std::max<Index>(end - unused_, 0));
    for (Index first = old; first < width_; first += kPanel) {
        const Vectors<T> modes = coarse.modes.columns(unused_, std::min(kPanel, width_ - first));
        copy(modes, projections_.columns(first, modes.cols));
        co_await coarse.prolong(modes, x().columns(first, modes.cols));
        unused_ += modes.cols;
    }
}

template <Scalar T>
Window<T> Cycle<T>::window(Index wanted) const {
    return {x(), projections_.left(width_), values_, wanted, shift(), released(), unused_, floor};
}

// Zero for a safely positive A. Otherwise it keeps close, since the preconditioner does not follow.
template <Scalar T>
double Cycle<T>::shift() const {
    const double span =
        std::max(coarse.values.back() - lowest_, std::sqrt(kEpsilon<T>) * problem_.pencil.scale());
    return std::min(0.0, lowest_ - std::clamp(std::abs(lowest_), kLeastMargin * span, span));
}

template <Scalar T>
bool Cycle<T>::has_converged(Index j, Effort effort) const {
    const double allowed = problem_.resolution().tolerance(values_[j]);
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
Task<> Cycle<T>::relax(Vectors<T> some, Vectors<T> r, Index &steps) {
    Pencil<T> &pencil = problem_.pencil;
    const Index given = problem_.settings.inner_steps, most = given > 0 ? given : kSmoothingSteps;
    const Vectors<T> change = work_.columns(kPanel, r.cols);
    const ShiftedSystem<T> system{problem_, List<double>(r.cols, shift())};
    const Index products = pencil.host.work(RITZ_APPLY_A);
    co_await conjugate_gradients(system, r, change, smoothing(), steps > 0 ? steps : most,
                                 work_.from(2 * kPanel));
    if (steps == 0) steps = (pencil.host.work(RITZ_APPLY_A) - products) / r.cols;
    blend<T>(-1, change, 1, some);
    if (released() == 0) co_return;
    // A good solve magnifies the error along a pair far below, by the ratio of their values.
    co_await pencil.apply_b(change, r);
    co_await coarse.along_modes(released(), r, change);
    blend<T>(1, change, 1, some);
}

// The test of step 8 and the smoothing of step 3 share their residuals. What is converged is left
// alone.
template <Scalar T>
Task<> Cycle<T>::measure_and_smooth(Index wanted) {
    Pencil<T> &pencil = problem_.pencil;
    values_.clear();
    errors_.clear();
    for (Index first = 0, converged = 0, steps = 0; first < x().cols; first += kPanel) {
        const Index width = std::min(kPanel, x().cols - first);
        const Vectors<T> some = x().columns(first, width), r = work_.left(width);
        const List<Complex> values =
            co_await rayleigh_residuals(pencil, some, r, work_.columns(width, width));
        const List<double> norms = co_await pencil.norms(work_.left(2 * width));
        for (Index j = 0; j < width; ++j) {
            values_.push_back(values[j].real());
            errors_.push_back(norms[j] / norms[width + j]);
            lowest_ = std::min(lowest_, values[j].real());
            converged += converged == first + j && has_converged(converged, Effort::kFirstTry);
        }
        const Index skipped = std::max<Index>(converged - first, 0);
        if (converged < wanted && skipped < width)
            co_await relax(some.from(skipped), r.from(skipped), steps);
    }
}

template <Scalar T>
Task<> Cycle<T>::smooth() {
    for (Index first = 0, steps = 0; first < x().cols; first += kPanel) {
        const Index width = std::min(kPanel, x().cols - first);
        const Vectors<T> some = x().columns(first, width), r = work_.left(width);
        co_await rayleigh_residuals(problem_.pencil, some, r, work_.columns(width, width));
        co_await relax(some, r, steps);
    }
}

template <Scalar T>
Index Cycle<T>::count_converged(Index wanted, Effort effort) const {
    Index converged = 0;
    while (converged < wanted && has_converged(converged, effort)) ++converged;
    return converged;
}

// Smoothing leaves X only nearly orthogonal, so the candidates pass through Rayleigh-Ritz.
template <Scalar T>
Task<> Cycle<T>::lock(Index wanted, Effort effort) {
    const Index converged = count_converged(wanted, effort);
    if (converged == 0) co_return;
    const List<double> ritz = co_await rayleigh_ritz(problem_, basis_, converged);
    problem_.pencil.randomize(x().columns(ritz.size(), converged - ritz.size()));
    const Index locked = co_await lock_leading(problem_, basis_, ritz.size(), effort);
    width_ -= locked;
    copy(projections_.columns(locked, width_), projections_.left(width_));
    values_.erase(values_.begin(), values_.begin() + locked);
    errors_.erase(errors_.begin(), errors_.begin() + locked);
}

// Smoothing magnifies the locked vectors in X, and V_H could take them out only roughly.
template <Scalar T>
Task<> Cycle<T>::deflate() {
    const Vectors<T> locked = basis_.locked();
    for (Index first = 0; locked.cols > 0 && first < x().cols; first += work().cols) {
        const Vectors<T> some = x().columns(first, std::min(work().cols, x().cols - first));
        co_await problem_.pencil.apply_b(some, work_.left(some.cols));
        const Matrix<T> overlap = co_await problem_.pencil.inner(locked, work_.left(some.cols));
        subtract_product<T>(locked, overlap, some);
    }
}

template <Scalar T>
Task<> Cycle<T>::report() {
    List<Complex> values;
    values.assign(values_.begin(), values_.end());
    publish_estimates(problem_, basis_, values, errors_);
    return problem_.host.finish_step();
}

// What holds the residuals up is rounding, or else the coarse space.
template <Scalar T>
Task<bool> Cycle<T>::overcome_stall(Index wanted) {
    const Index before = basis_.count();
    co_await lock(wanted, Effort::kRefined);
    if (basis_.count() > before) co_return true;
    if (coarse.level > 1) {
        co_await coarse.refine(released());
        projections_ = coarse.vectors(width_);
        set_zero<T>(projections_);
        co_return true;
    }
    co_await lock(wanted, Effort::kNormwise);
    if (basis_.count() > before) co_return true;
    obstacle = sentence(
        "the coarse space of ", coarse.rows(),
        " rows is too poor for these values, or the smoothing ",
        R"(too weak; add a finer level, raise "inner-steps", offer a preconditioner, or use gcg)");
    co_return false;
}

template <Scalar T>
Task<bool> Cycle<T>::converge(Index pairs) {
    const auto wanted = [&] { return pairs - basis_.count(); };
    double mark = kInfinity;
    for (Index idle = 0;;) {
        co_await measure_and_smooth(wanted());  // steps 8 and 3
        const Index least =
            problem_.out_of_steps() ? 1 : std::min(wanted(), x().cols / kLockedShare);
        if (count_converged(wanted(), Effort::kFirstTry) >= least)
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
        co_await correct<T>(problem_, basis_.locked(), coarse, window(wanted()),
                            work());  // steps 4 to 6
        co_await smooth();            // step 7
    }
}

template <Scalar T>
Task<bool> Cycle<T>::resolve_edge(const Problem<T> &batch) {
    for (Index tries = width_ / 2;; --tries) {
        basis_.sort(batch.settings.wanted, basis_.count());
        const Edge edge = edge_of(batch, basis_);
        if (tries == 0 || values_[0] - errors_[0] > edge.key + edge.uncertainty) co_return true;
        if (has_further_copy(batch, basis_) && values_[0] >= edge.key - edge.uncertainty)
            co_return true;
        const bool converged = co_await converge(basis_.count() + 1);
        if (!converged) co_return false;
    }
}

template <Scalar T>
void Cycle<T>::adopt_witness() {
    widen(1);
    copy(work_.left(1), x().from(x().cols - 1));
    List<Index> order(1, x().cols - 1);
    permute_columns(x(), order);
    permute_columns(projections_, order);
}

#define RITZ_INSTANTIATE(T) template class Cycle<T>;
RITZ_EACH_SCALAR(RITZ_INSTANTIATE)

}  // namespace ritzpack
