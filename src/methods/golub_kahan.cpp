// Lanczos bidiagonalisation (Golub and Kahan, 1965) with thick restarts (Baglama and Reichel, SISC
// 27, 2005). Triplets are locked together at the end, so none inherits another's error.
// Memory: `basis` vectors on each side.
#include <numbers>

#include "basis/delivery.hpp"
#include "basis/locking.hpp"
#include "methods/pace.hpp"
#include "methods/triplet_search.hpp"
#include "vectors/kernels.hpp"

namespace ritzpack {
namespace {

template <Scalar T>
class GolubKahan {
public:
    GolubKahan(const Problem<T> &problem, Rectangle<T> &matrix, Basis<T> &basis, bool strict)
        : problem_(problem),
          matrix_(matrix),
          basis_(basis),
          strict_(strict),
          lacking_(problem.settings.nev - basis.count()),
          space_(problem, matrix, basis, triplet_width(problem, basis, usual_width())) {}

    Task<Guards> run() {
        co_await begin();
        for (;;) {
            do co_await step();
            while (!is_time_to_solve());

            List<double> residuals;
            const Triplets<T> ritz = space_.ritz(coupling_, &residuals);
            const Index wanted = count_wanted(ritz.values);
            const Index converged = assess(ritz.values, residuals, wanted);
            if (converged == wanted || space_.exhausted() || problem_.out_of_steps())
                co_return co_await finish(ritz, residuals, converged);
            if (space_.full() && !co_await enlarge()) restart(ritz, wanted);
        }
    }

private:
    static constexpr Index kLeastSpare = 36;

    // Beside short vectors and cheap products, the projected problem is much of the work.
    Index usual_width() const {
        constexpr Index kShort = 10000, kFewSpare = 22;
        const Settings &settings = problem_.settings;
        const bool is_light = settings.has_cheap_products() &&
                              settings.wanted.which == Which::kRight &&
                              matrix_.side(Flank::kLong).order < kShort;
        return std::max<Index>(lacking_, 0) * 3 / 2 + (is_light ? kFewSpare : kLeastSpare);
    }

    Task<> begin() {
        const VectorArray<T> seeds = std::exchange(basis_.start, VectorArray<T>());
        if (seeds.cols == 0) {
            problem_.pencil.randomize(space_.next());
        } else {
            const Matrix<T> weights = problem_.pencil.random_coefficients(seeds.cols, 1);
            for (Index i = 0; i < seeds.cols; ++i) weights(i, 0) += T(3);  // none may be missing
            combine<T>(seeds, weights, space_.next());
        }
        co_await space_.orthonormalize_next();
    }

    // alpha u = M v - beta u_before, and beta v_next = M^H u - alpha v
    Task<> step() {
        co_await space_.append_by_recurrence(coupling_);
        const Index last = space_.size() - 1;
        const T alpha = space_.r()(last, last);
        co_await matrix_.apply_adjoint(space_.u().column(last), space_.next());
        blend<T>(-widen(conjugate(alpha)), space_.v().column(last), 1, space_.next());
        const double beta = co_await space_.orthonormalize_next(std::abs(alpha));
        coupling_ = Matrix<T>(last + 1, 1);
        coupling_(last, 0) = narrow<T>(beta);
        ++steps_;
        ++unsolved_steps_;
        co_await problem_.host.finish_step();
    }

    // The projected problem waits until it costs less than the steps have, and than the next may.
    bool is_time_to_solve() {
        constexpr double kPassesPerStep = 100, kOperationsPerCube = 40;
        const auto size = double(space_.size());
        const double step = double(matrix_.side(Flank::kLong).order) * (size + kPassesPerStep);
        const bool is_repaid =
            double(unsolved_steps_) * step >= kOperationsPerCube * std::pow(size, 3);
        const bool is_short = space_.size() <= 2 * (kLeastSpare + std::max<Index>(lacking_, 0));
        const bool is_due = space_.size() > lacking_ && unsolved_steps_ >= pace_.wait() &&
                            (is_repaid || (is_short && !problem_.settings.has_cheap_products()));
        if (!is_due && !space_.full() && !space_.exhausted() && !problem_.out_of_steps())
            return false;
        unsolved_steps_ = 0;
        return true;
    }

    Index count_wanted(const List<double> &values) const {
        const Index most = std::max(space_.width() - 3, space_.exhausted() ? space_.size() : 1);
        if (lacking_ > 0) return std::min(lacking_, most);
        const double edge = edge_of(problem_, basis_).inner();
        const Index inside = std::ranges::count_if(
            values, [&](double value) { return problem_.settings.wanted.key(value) < edge; });
        return std::clamp<Index>(inside, 1, most);
    }

    // The number of leading triplets that have converged. Each must do so as far as the smallest
    // needs to, since one that is found later inherits their residuals.
    Index assess(const List<double> &values, const List<double> &residuals, Index wanted) {
        constexpr double kSafety = 0.3;
        List<Complex> estimates;
        List<double> errors;
        double least = kInfinity, worst = 0;
        for (Index i = 0; i < std::min(wanted, values.size()); ++i) {
            estimates.push_back(values[i]);
            errors.push_back(residuals[i]);
            least = std::min(least, problem_.resolution().to_reach(values[i]));
            worst = std::max(worst, residuals[i]);
        }
        publish_estimates(problem_, basis_, estimates, errors);
        const double allowed =
            std::max(strict_ ? 0 : kSafety * least, kEpsilon<T> * matrix_.norm());
        pace_.record(steps_, std::log(worst / allowed));
        Index converged = 0;
        while (converged < errors.size() && errors[converged] <= allowed) ++converged;
        return converged;
    }

    // The share that is kept varies, for the reason in RitzSelection::to_keep.
    void restart(const Triplets<T> &ritz, Index wanted) {
        constexpr double kLeastShare = 0.25, kMostShare = 0.65;
        const double turn = std::fmod(0.5 + double(restarts_++) * std::numbers::phi, 1.0);
        const double share = kLeastShare + turn * (kMostShare - kLeastShare);
        const Index kept = wanted + Index(share * double(space_.size() - wanted));
        coupling_ = adjoint_product<T>(ritz.left.left(kept), coupling_);
        space_.rotate(ritz.left.left(kept), ritz.right.left(kept));
    }

    // Small and inner values need a polynomial of high degree, which short cycles build poorly.
    Task<bool> enlarge() {
        constexpr Index kWidest = 2000;
        const Index patience = problem_.settings.wanted.which == Which::kRight ? 40 : 6;
        const Index width = triplet_width(problem_, basis_, std::min(2 * space_.width(), kWidest));
        if (restarts_ < patience || width <= space_.width()) co_return false;
        constexpr Index kCopies = 4;  // two sides, and the old arrays beside the new
        const Problem<T> long_side(matrix_.side(Flank::kLong), problem_.settings);
        if (!co_await has_memory_for(long_side, kCopies * (basis_.count() + width)))
            co_return false;
        space_.widen(width);
        restarts_ = 0;
        co_return true;
    }

    Task<Guards> finish(const Triplets<T> &ritz, const List<double> &residuals, Index converged) {
        Guards guards;
        if (converged == 0) co_return guards;
        const Index kept = converged + (space_.size() - converged) / 2;
        space_.rotate(ritz.left.left(converged), ritz.right.left(kept));
        List<double> values = ritz.values;
        values.resize(converged);
        const Index locked = co_await space_.lock(values);
        if (locked < converged || lacking_ != problem_.settings.nev) co_return guards;
        guards.values.assign(ritz.values.begin() + converged, ritz.values.begin() + kept);
        guards.residuals.assign(residuals.begin() + converged, residuals.begin() + kept);
        co_return guards;
    }

    const Problem<T> &problem_;
    Rectangle<T> &matrix_;
    Basis<T> &basis_;
    const bool strict_;
    const Index lacking_;  // of nev
    TripletSpace<T> space_;
    Matrix<T> coupling_{0, 1};
    Pace pace_{0.1};
    Index steps_ = 0, unsolved_steps_ = 0, restarts_ = 0;
};

}  // namespace

template <Scalar T>
Task<Guards> golub_kahan(const Problem<T> &problem, Rectangle<T> &matrix, Basis<T> &basis,
                         bool strict) {
    GolubKahan<T> search(problem, matrix, basis, strict);
    co_return co_await search.run();
}

#define RITZ_INSTANTIATE(T) \
    template Task<Guards> golub_kahan(const Problem<T> &, Rectangle<T> &, Basis<T> &, bool);
RITZ_EACH_SCALAR(RITZ_INSTANTIATE)

}  // namespace ritzpack
