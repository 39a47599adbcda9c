#include "methods/pase/correction.hpp"

#include "methods/iteration.hpp"
#include "methods/pase/harmonic_gcg.hpp"

namespace ritzpack {
namespace {

// The outer step gains no more than about this, however well the small problem is solved.
constexpr double kInnerGain = 0.05;
constexpr Index kMostInnerSteps = 6;
constexpr Index kMostIfSolved = 100;  // the paper solves it, but rounding may forbid that

// Columns in one run of gcg. Its dense work grows with the cube of this, and its sums with the
// number of runs.
constexpr Index kWidestRun = 64;
constexpr double kResting = -1;  // in place of the residual of a column that is in no run just now

// Pairs that a batch computes beyond those it keeps, if it expects no others among them.
constexpr Index kLeastSurplus = 4;

// The paper's midpoint, moved into the nearest fair gap: a harmonic value is lost if the shift is
// much nearer to it than its residual.
double batch_shift(List<double> values, Index wanted) {
    std::sort(values.begin(), values.end());
    const double midpoint = (values[0] + values[wanted - 1]) / 2;
    const double usual_gap = (values.back() - values[0]) / double(values.size());
    double shift = kInfinity;
    for (Index j = 1; j < values.size(); ++j) {
        const double middle = (values[j - 1] + values[j]) / 2;
        if (values[j] - values[j - 1] >= usual_gap &&
            std::abs(middle - midpoint) < std::abs(shift - midpoint))
            shift = middle;
    }
    return shift < kInfinity ? shift : midpoint;
}

// All values here are those of the augmented pencil, from which the window's shift is taken off.
template <Scalar T>
class Correction {
public:
    Correction(const Problem<T> &problem, Vectors<T> locked, CoarseSpace<T> &coarse,
               Window<T> window, Vectors<T> work)
        : problem_(problem),
          locked_(locked),
          coarse_(coarse),
          window_(std::move(window)),
          k_(window_.x.cols),
          pencil_(problem, coarse, window_.x, window_.shift, work) {
        for (double &value : window_.values) value -= window_.shift;
        window_.floor -= window_.shift;
    }

    Task<> run() {
        const Settings &settings = problem_.settings;
        VectorArray<T> start = co_await pencil_.assemble(window_.projections);
        if (settings.decoupling == Decoupling::kBThenA || is_interior())
            co_await pencil_.eliminate();
        Nested<T> nested(problem_, pencil_.extent(),
                         RITZ_APPLY_A | RITZ_APPLY_B | RITZ_PRECONDITION | RITZ_PROGRESS,
                         [&](const ritz_request &request, Vectors<T> x, Vectors<T> y) {
                             return answer(request, x, y);
                         });
        co_await describe(nested.pencil);
        const Problem<T> small(nested.pencil, inner_settings());
        if (is_interior())
            co_await solve_near_shift(nested, small, std::move(start));
        else
            co_await solve_for_lowest(nested, small, std::move(start));
        co_await pencil_.lift(nested.basis.columns().left(k_), window_.projections);
    }

private:
    bool is_interior() const { return window_.released > 0; }
    double mode_value(Index i) const { return coarse_.values[i] - window_.shift; }

    bool as_published() const { return problem_.settings.as_published; }
    Index most_steps() const { return as_published() ? kMostIfSolved : kMostInnerSteps; }

    // The residual at which the small problem is left, from its first one.
    double target_from(double first, double tolerance) const {
        return as_published() ? tolerance : std::max(kInnerGain * first, tolerance);
    }

    // With PRECOND-A and PRECOND-B-A, gcg's linear systems are block diagonal, and one call serves
    // for their solve. Otherwise its conjugate gradients have to iterate on the border.
    bool has_block_solves() const {
        const Decoupling decoupling = problem_.settings.decoupling;
        return !as_published() &&
               (decoupling == Decoupling::kA || decoupling == Decoupling::kBThenA);
    }

    Task<> answer(const ritz_request &request, Vectors<T> x, Vectors<T> y) {
        if (request.job != RITZ_PRECONDITION) return pencil_.apply(request.job, x, y);
        if (is_interior() && request.estimates > 0 && !as_published())
            return invert_shifted(request.values, x, y);
        return has_block_solves() ? pencil_.invert(x, y) : pencil_.precondition(x, y);
    }

    Settings inner_settings() const {
        constexpr Index kPlainSteps = 30;  // of conjugate gradients without a preconditioner
        const Index steps = has_block_solves() ? 1 : coarse_.is_preconditioned() ? 0 : kPlainSteps;
        Settings settings = nested_settings(k_, problem_.settings.tol * kInnerGain, steps);
        settings.max_steps = kEndless;
        settings.as_published = as_published();
        return settings;
    }

    Task<> describe(Pencil<T> &small) {
        small.a = coarse_.a;
        small.b = coarse_.b;
        small.b_is_definite = true;
        if (locked_.cols == 0) co_return;
        // Any Y with Y^H C = I projects on the allowed space, and this one suits the inverse.
        VectorArray<T> c = co_await pencil_.project_b(locked_);
        VectorArray<T> y(c.rows, c.cols);
        co_await pencil_.precondition(c, y);
        const Matrix<T> gram = co_await problem_.pencil.inner(c, y);
        const Matrix<T> z = whitening<T>(gram);
        for (VectorArray<T> *block : {&c, &y}) {
            combine<T>(*block, z, block->left(z.cols));
            block->cols = z.cols;
        }
        small.constraints = std::move(y);
        small.m_constraints = std::move(c);
    }

    // Algorithm 4, GCG_AUG. Many pairs take turns, each run with all the others locked.
    Task<> solve_for_lowest(Nested<T> &nested, const Problem<T> &small, VectorArray<T> start) {
        const Index runs = as_published() ? 1 : (k_ + kWidestRun - 1) / kWidestRun;
        const Index widest = (k_ + runs - 1) / runs;
        nested.basis.make_room(small.pencil, k_ + 2 * widest + guard_vectors(widest));
        const Vectors<T> x = nested.basis.columns().left(k_);
        copy<T>(std::exchange(start, VectorArray<T>()), x);
        if (runs > 1) co_await nested.run(rayleigh_ritz_on_seeds(small, nested.basis));
        Index steps = kMostInnerSteps;
        for (Index run = 0; run < runs; ++run) {
            const Index first = k_ * run / runs, width = k_ * (run + 1) / runs - first;
            const auto exchange = [&](Index j) { swap_columns(x, first + j, k_ - width + j); };
            for (Index j = width; j-- > 0 && run + 1 < runs;) exchange(j);
            steps = co_await run_gcg(nested, small, first, width, steps);
            for (Index j = 0; j < width && run + 1 < runs; ++j) exchange(j);
        }
    }

    Task<> rayleigh_ritz_on_seeds(const Problem<T> &small, Basis<T> &basis) {
        SearchSpace<T> space(small, basis, small.settings.wanted, k_);
        co_await space.append(k_);
        while (space.size() < k_) {
            small.pencil.randomize(space.fresh(k_ - space.size()));
            co_await space.append(k_ - space.size());
        }
        combine<T>(space.v(), space.ritz_vectors(), space.v());
    }

    // Returns its steps. A run of guards alone takes as many as the one before.
    Task<Index> run_gcg(Nested<T> &nested, const Problem<T> &small, Index first, Index width,
                        Index steps_before) {
        nested.basis.pairs.clear();
        for (Index j = 0; j < k_; ++j)
            if (j < first || j >= first + width)
                nested.basis.pairs.push_back({window_.values[j], kResting});

        const Index watched = std::clamp<Index>(window_.wanted - first, 0, width);
        List<double> targets;
        Index steps = -1;
        const auto enough = [&](const ritz_request &progress) {
            bool reached = true;
            for (Index i = 0, j = 0; i < progress.estimates && j < watched; ++i) {
                const double residual = progress.residuals[i];
                if (residual == kResting) continue;
                if (j == targets.size())
                    targets.push_back(target_from(residual, small.settings.tol));
                reached &= residual <= targets[j++];
            }
            ++steps;
            return watched > 0 ? reached || steps == most_steps() : steps >= steps_before;
        };
        Goal goal;
        goal.count = goal.block = goal.seeds = width;
        co_await nested.run(gcg(small, nested.basis, goal), enough);
        co_return std::max<Index>(steps, 1);
    }

    // Algorithm 7, (d) and (e): the n > k pairs nearest to theta, and of those the k nearest to X.
    Task<> solve_near_shift(Nested<T> &nested, const Problem<T> &small, VectorArray<T> start) {
        const double theta = batch_shift(window_.values, window_.wanted);
        const List<Index> others = modes_around(theta);
        const Index n = k_ + others.size();
        nested.basis.make_room(small.pencil, 3 * n);
        const Vectors<T> seeds = nested.basis.columns().left(n);
        set_zero(seeds);
        copy<T>(start, seeds.left(k_));
        for (Index j = 0; j < others.size(); ++j)
            copy(coarse_.modes.column(others[j]), pencil_.u_of(seeds.column(k_ + j)));

        const Matrix<T> ritz(n, n);
        List<double> values(n), errors;
        double target = 0;
        const auto enough = [&](const ritz_request &progress) {
            errors.assign(progress.residuals, progress.residuals + n);
            double worst = 0;
            for (Index j = 0, seen = 0; j < n; ++j) {
                values[j] = progress.values[2 * j];
                if (is_certain(values[j], errors[j]) && seen++ < window_.wanted)
                    worst = std::max(worst, errors[j]);
            }
            if (target == 0) target = target_from(worst, small.settings.tol * theta);
            return (progress.step > 1 && worst <= target) || progress.step > most_steps();
        };
        co_await nested.run(harmonic_gcg<T>(small, nested.basis.columns(), theta, ritz), enough);

        combine<T>(seeds, ritz, seeds);
        List<double> scores =
            co_await components(start, seeds, nested.basis.columns().columns(n, k_));
        for (Index j = 0, seen = 0; j < n; ++j) {
            if (values[j] <= window_.floor) scores[j] = -1;  // it was found before
            if (is_certain(values[j], errors[j]) && seen++ < window_.wanted) scores[j] += 1;
        }
        List<Index> chosen = order_by(n, [&](Index j) { return -scores[j]; });
        chosen.resize(k_);
        std::sort(chosen.begin(), chosen.end());
        for (Index j = 0; j < k_; ++j) copy(seeds.columns(chosen[j], 1), seeds.columns(j, 1));
    }

    // Does this Ritz value stand for an eigenvalue in the window? If so it may not be lost, even
    // where X has none of it.
    bool is_certain(double value, double error) const {
        return value - error > window_.floor && value + error < top();
    }
    double top() const { return *std::max_element(window_.values.begin(), window_.values.end()); }

    // The coarse modes outside the window that are as near to theta as X is, and a few more.
    List<Index> modes_around(double theta) const {
        List<Index> outside;
        Index near = 0;
        for (Index i = 0; i < coarse_.modes.cols; ++i) {
            if (i >= window_.released && i < window_.unused) continue;
            outside.push_back(i);
            near += std::abs(mode_value(i) - theta) < top() - theta;
        }
        List<Index> order = order_by(
            outside.size(), [&](Index i) { return std::abs(mode_value(outside[i]) - theta); });
        order.resize(std::min(near + kLeastSurplus, order.size()));
        return outside.pick(order);
    }

    // (15): the squared B-norm of each Ritz vector's projection on the span of X.
    Task<List<double>> components(Vectors<T> x, Vectors<T> ritz, Vectors<T> bx) {
        co_await pencil_.apply(RITZ_APPLY_B, x, bx);
        const Matrix<T> beta = co_await problem_.pencil.inner(x, bx);
        const Matrix<T> overlaps = co_await problem_.pencil.inner(bx, ritz);
        const Matrix<T> parts = adjoint_product<T>(whitening<T>(beta), overlaps);
        List<double> squares;
        for (Index j = 0; j < ritz.cols; ++j)
            squares.push_back(std::pow(frobenius_norm(parts.columns(j, 1)), 2));
        co_return squares;
    }

    // About the inverse of A_Hh - value B_Hh, for each column's value. That of A_Hh is wrong in
    // sign or size on the coarse modes outside the window, so they are divided by their own gaps.
    Task<> invert_shifted(const double *values, Vectors<T> x, Vectors<T> y) {
        const Vectors<T> u = pencil_.u_of(x), work = pencil_.u_of(y);
        const Index reach = std::min(coarse_.modes.cols, 2 * window_.unused);
        const Index above = std::max(window_.unused, window_.released);
        const Vectors<T> lower = coarse_.modes.left(window_.released);
        const Vectors<T> upper = coarse_.modes.columns(above, reach - above);
        const Matrix<T> below = co_await problem_.pencil.inner(lower, u);
        const Matrix<T> beyond = co_await problem_.pencil.inner(upper, u);

        // A V-cycle's error on the lowest modes would swamp their true share, so it is spared them.
        const VectorArray<T> rest(x.rows, x.cols);
        copy<T>(x, rest);
        combine<T>(lower, below, work);
        co_await coarse_.apply(kMass, work, pencil_.u_of(rest));
        blend<T>(1, u, -1, pencil_.u_of(rest));
        co_await pencil_.invert(rest, y);

        const double least = (top() - window_.floor) / 10;  // a guard may sit on a mode
        for (Index j = 0; j < x.cols; ++j) {
            for (Index i = 0; i < below.rows; ++i)
                below(i, j) *= narrow<T>(1 / std::max(values[2 * j] - mode_value(i), least));
            for (Index i = 0; i < beyond.rows; ++i) {
                const double mode = mode_value(above + i);
                beyond(i, j) *= narrow<T>(1 / mode - 1 / std::max(mode - values[2 * j], least));
            }
        }
        subtract_product<T>(lower, below, work);
        subtract_product<T>(upper, beyond, work);
    }

    const Problem<T> &problem_;
    Vectors<T> locked_;
    CoarseSpace<T> &coarse_;
    Window<T> window_;
    Index k_;
    AugmentedPencil<T> pencil_;
};

}  // namespace

template <Scalar T>
Task<> correct(const Problem<T> &problem, Vectors<T> locked, CoarseSpace<T> &coarse,
               Window<T> window, Vectors<T> work) {
    Correction<T> correction(problem, locked, coarse, std::move(window), work);
    co_await correction.run();
}

#define RITZ_INSTANTIATE(T)                                                              \
    template Task<> correct(const Problem<T> &, Vectors<T>, CoarseSpace<T> &, Window<T>, \
                            Vectors<T>);
RITZ_EACH_SCALAR(RITZ_INSTANTIATE)

}  // namespace ritzpack
