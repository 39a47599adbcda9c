#include "solvers/pase/augmented.hpp"

#include "dense/tall.hpp"
#include "solvers/iteration.hpp"
#include "solvers/pase/harmonic_gcg.hpp"
#include "solvers/pase/nested.hpp"

namespace ritzpack {
namespace {

// The outer step gains no more than about this, however well the small problem is solved.
constexpr double kReduction = 0.05;
constexpr Index kMostSteps = 6;
constexpr double kDependent = 100;  // times epsilon: a pivot of a Gram matrix that is rounding

// The pivots of Cholesky's method, largest first, without those that are rounding or negative.
// A short column must be the more independent, since its pivot's error passes to the long ones.
template <Scalar T>
List<Index> independent_columns(View<T> gram) {
    const Matrix<T> rest(gram);
    List<double> least;
    for (Index j = 0; j < gram.cols; ++j) least.push_back(std::sqrt(std::abs(gram(j, j))));
    const double longest = gram.cols > 0 ? *std::max_element(least.begin(), least.end()) : 0;
    for (double &size : least) size *= kDependent * kEpsilon<T> * longest;
    for (List<Index> chosen;;) {
        Index best = -1;
        double pivot = std::numeric_limits<RealOf<T>>::min();
        for (Index j = 0; j < rest.cols; ++j) {
            const double square = std::real(rest(j, j));
            if (square <= std::max(pivot, least[j])) continue;
            best = j;
            pivot = square;
        }
        if (best < 0) return chosen;
        chosen.push_back(best);
        const Matrix<T> column(rest.columns(best, 1));
        blend<T>(1 / std::sqrt(pivot), column, 0, column);
        subtract_product<T>(column, adjoint<T>(column), rest);
    }
}

// A z with z^H gram z = I. It leaves out the dependent columns.
template <Scalar T>
Matrix<T> whitening(View<T> gram) {
    List<Index> chosen = independent_columns(gram);
    for (; !chosen.empty(); chosen.pop_back()) {
        const Matrix<T> picker = pick_columns<T>(Matrix<T>::identity(gram.cols), chosen);
        const Matrix<T> root =
            inverse_root<T>(adjoint_product<T>(picker, pick_columns(gram, chosen)), 0);
        if (root.cols > 0) return product<T>(picker, root);
    }
    return Matrix<T>(gram.cols, 0);
}

template <Scalar T>
void mirror_upper(View<T> a) {
    for (Index j = 0; j < a.cols; ++j)
        for (Index i = j + 1; i < a.rows; ++i) a(i, j) = conjugate(a(j, i));
}

}  // namespace

template <Scalar T>
Augmented<T>::Augmented(Problem<T> &problem, CoarseSpace<T> &coarse, Slice slice)
    : problem_(problem),
      coarse_(coarse),
      slice_(slice),
      x_(problem.found.spare().left(slice.count)) {}

// With a multiple of B in the matrix, `work` becomes B x.
template <Scalar T>
Task<> Augmented<T>::apply_fine(Mixture matrix, View<T> x, View<T> y, View<T> work) {
    if (matrix.a == 0) co_return co_await problem_.host.apply_b(x, y);
    co_await problem_.host.apply_a(x, y);
    if (matrix.b == 0) co_return;
    co_await problem_.host.apply_b(x, work);
    blend<T>(matrix.b, work, 1, y);
}

template <Scalar T>
Task<> Augmented<T>::add_prolonged(double factor, View<T> coarse, View<T> fine, View<T> work) {
    for (Index first = 0; first < fine.cols; first += kPanel) {
        const View<T> part = work.left(std::min(kPanel, fine.cols - first));
        co_await coarse_.prolong(coarse.columns(first, part.cols), part);
        blend<T>(factor, part, 1, fine.columns(first, part.cols));
    }
}

// The guess goes first, so that the solve's error is relative to what the last step changed.
template <Scalar T>
Task<> Augmented<T>::decouple(View<T> shadows, View<T> work) {
    const Mixture matrix = decouples_a() ? stiffness() : Mixture{0, 1};
    const Matrix<T> sides = coarse_.vectors(kPanel), solved = coarse_.vectors(kPanel);
    for (Index first = 0; first < x_.cols; first += kPanel) {
        const Index width = std::min(kPanel, x_.cols - first);
        const View<T> x = x_.columns(first, width), shadow = shadows.columns(first, width);
        co_await add_prolonged(-1, shadow, x, work);
        const List<double> before = co_await problem_.host.norms(x);
        co_await apply_fine(matrix, x, work.left(width), work.columns(width, width));
        co_await coarse_.restrict(work.left(width), sides.left(width));
        co_await coarse_.solve(matrix, sides.left(width), solved.left(width));
        co_await add_prolonged(-1, solved.left(width), x, work);
        blend<T>(1, solved.left(width), 1, shadow);
        // Of a vector that lies in V_H only the solve's error is left, and that lies there too.
        const List<double> after = co_await problem_.host.norms(x);
        for (Index j = 0; j < width; ++j)
            if (after[j] <= 10 * std::sqrt(kEpsilon<T>) * before[j]) fill(x.columns(j, 1), T(0));
    }
}

template <Scalar T>
Task<> Augmented<T>::assemble(View<T> work) {
    Host<T> &host = problem_.host;
    const Index locked = problem_.found.count(), k = x_.cols;
    Border &coupled = decouples_a() ? b_ : a_;
    coupled.side = coarse_.vectors(k);
    a_.corner = Matrix<T>(k, k);
    b_.corner = Matrix<T>(k, k);
    constraints_ = Matrix<T>(coarse_.rows() + k, locked);
    for (Index first = 0; first < k; first += kPanel) {
        const Index width = std::min(kPanel, k - first), end = first + width;
        const View<T> ax = work.left(width), bx = work.columns(width, width);
        co_await apply_fine(stiffness(), x_.columns(first, width), ax, bx);
        if (slice_.shift == 0) co_await host.apply_b(x_.columns(first, width), bx);
        co_await coarse_.restrict(decouples_a() ? bx : ax, coupled.side.columns(first, width));
        const Matrix<T> both = co_await host.inner(x_.left(end), work.left(2 * width));
        copy(both.left(width), a_.corner.part(0, first, end, width));
        copy(both.from(width), b_.corner.part(0, first, end, width));
    }
    mirror_upper<T>(a_.corner);
    mirror_upper<T>(b_.corner);
    for (Index first = 0; first < locked; first += kPanel) {
        const View<T> bl = work.left(std::min(kPanel, locked - first));
        const View<T> columns = constraints_.columns(first, bl.cols);
        co_await host.apply_b(problem_.found.vectors.columns(first, bl.cols), bl);
        co_await coarse_.restrict(bl, columns.band(0, coarse_.rows()));
        const Matrix<T> overlap = co_await host.inner(x_, bl);
        copy<T>(overlap, columns.band(coarse_.rows(), k));
    }
}

// A combination of X may lie almost in V_H, as in a cluster of rigid motions. The Gram matrix
// cannot resolve what is left of it, so it is made a column of its own, and decoupled again.
template <Scalar T>
Task<> Augmented<T>::separate(View<T> shadows, View<T> work) {
    const View<T> gram = decouples_a() ? a_.corner : b_.corner;
    if (inverse_root(gram, std::cbrt(kEpsilon<T>)).cols > 0) co_return;
    const Spectrum<T> spectrum = hermitian_spectrum(gram);
    combine<T>(x_, spectrum.vectors, x_);
    combine<T>(shadows, spectrum.vectors, shadows);
    const Matrix<T> more(shadows.rows, shadows.cols);
    co_await decouple(more, work);
    add<T>(1, more, shadows);
    co_await assemble(work);
}

// Makes the decoupled corner a multiple of the identity, of the size of the coarse matrix's rows.
// Returns the coordinates of the old X.
template <Scalar T>
Matrix<T> Augmented<T>::change_basis(View<T> shadows) {
    const Index rows = coarse_.rows();
    const double size =
        decouples_a() ? coarse_.a.soft - slice_.shift * coarse_.b.soft : coarse_.b.soft;
    const View<T> gram = decouples_a() ? a_.corner : b_.corner;
    basis_ = whitening(gram);
    Matrix<T> start(order(), x_.cols);
    copy(shadows, start.band(0, rows));
    add<T>(1 / std::sqrt(size), adjoint_product<T>(basis_, gram), start.band(rows, basis_.cols));
    blend<T>(std::sqrt(size), basis_, 0, basis_);
    for (Border *border : {&a_, &b_}) {
        border->corner = adjoint_product<T>(basis_, product<T>(border->corner, basis_));
        if (border->side.cols > 0) border->side = product<T>(border->side, basis_);
    }
    copy<T>(adjoint_product<T>(basis_, constraints_.band(rows, x_.cols)),
            constraints_.band(rows, basis_.cols));
    constraints_.rows = order();
    return start;
}

// PRECOND-B-A applies (12) to the linear systems. The others need only the corner's inverse.
template <Scalar T>
Task<> Augmented<T>::factor_corner() {
    const Matrix<T> corner(static_cast<View<T>>(a_.corner));
    if (problem_.settings.decoupling == "b-a" && basis_.cols > 0) {
        elimination_ = coarse_.vectors(basis_.cols);
        co_await coarse_.solve(stiffness(), a_.side, elimination_);
        add<T>(-1, adjoint_product<T>(a_.side, elimination_), corner);
    }
    corner_root_ = whitening<T>(corner);
}

template <Scalar T>
Task<> Augmented<T>::apply(int job, View<T> x, View<T> y) {
    const Index rows = coarse_.rows();
    const Border &border = job == RITZ_APPLY_A ? a_ : b_;
    const View<T> u = x.band(0, rows), gamma = x.band(rows, basis_.cols);
    const Mixture matrix = job == RITZ_APPLY_A ? stiffness() : Mixture{0, 1};
    co_await coarse_.apply(matrix, u, y.band(0, rows));
    copy<T>(product<T>(border.corner, gamma), y.band(rows, basis_.cols));
    if (border.side.cols == 0) co_return;
    add<T>(1, product<T>(border.side, gamma), y.band(0, rows));
    add<T>(1, adjoint_product<T>(border.side, u), y.band(rows, basis_.cols));
}

// `values` are the columns' own, less the shift. Below them A - value B is negative, which the
// host's preconditioner cannot know: the coarse modes down there put it right.
template <Scalar T>
Task<> Augmented<T>::precondition(View<T> x, View<T> y, List<double> values) {
    const Index rows = coarse_.rows();
    const View<T> u = x.band(0, rows), gamma = y.band(rows, basis_.cols);
    co_await coarse_.precondition(u, y.band(0, rows));
    copy(x.band(rows, basis_.cols), gamma);
    if (elimination_.cols > 0) add<T>(-1, adjoint_product<T>(elimination_, u), gamma);
    copy<T>(product<T>(corner_root_, adjoint_product<T>(corner_root_, gamma)), gamma);
    if (elimination_.cols > 0) subtract_product<T>(elimination_, gamma, y.band(0, rows));
    if (slice_.released == 0 || values.empty()) co_return;
    const View<T> below = coarse_.modes.left(slice_.released);
    const Matrix<T> parts = adjoint_product<T>(below, u);
    for (Index j = 0; j < parts.cols; ++j) {
        for (Index i = 0; i < parts.rows; ++i) {
            const double mode = coarse_.values[i] - slice_.shift;
            parts(i, j) *= narrow<T>(1 / mode - 1 / (mode - values[j]));
        }
    }
    subtract_product<T>(below, parts, y.band(0, rows));
}

template <Scalar T>
Task<Matrix<T>> Augmented<T>::solve(View<T> start) {
    Nested<T> nested(problem_.settings, order(),
                     RITZ_APPLY_A | RITZ_APPLY_B | RITZ_PRECONDITION | RITZ_PROGRESS,
                     [&](const ritz_request &request, View<T> x, View<T> y) {
                         if (request.job != RITZ_PRECONDITION) return apply(request.job, x, y);
                         List<double> values;
                         for (Index j = 0; j < request.estimates; ++j)
                             values.push_back(request.values[2 * j]);
                         return precondition(x, y, std::move(values));
                     });
    Problem<T> &small = nested.problem;
    const Index k = start.cols;
    small.a = coarse_.a;
    small.b = coarse_.b;
    small.b_is_definite = true;
    small.settings.nev = k;
    small.settings.tol *= kReduction;
    small.settings.max_steps = kEndless;
    small.settings.inner_steps = coarse_.is_preconditioned() ? 1 : 30;
    if (constraints_.cols > 0) {
        // Any Y with Y^H C = I projects on the allowed space, and this one suits the
        // preconditioner.
        const Matrix<T> y(order(), constraints_.cols);
        co_await precondition(constraints_, y, List<double>());
        const Matrix<T> z = whitening<T>(adjoint_product<T>(constraints_, y));
        small.constraints = product<T>(y, z);
        small.m_constraints = product<T>(constraints_, z);
    }
    small.found.vectors = small.host.vectors(3 * k + guard_vectors(k));
    copy(start, small.found.vectors.left(k));
    small.seeds = k;

    List<double> first;
    const auto enough = [&](const ritz_request &progress) {
        const Index watched = std::min(slice_.wanted, progress.estimates);
        if (first.empty()) first.assign(progress.residuals, progress.residuals + watched);
        bool all = true;
        for (Index j = 0; j < std::min(watched, first.size()); ++j)
            all &= progress.residuals[j] <= std::max(kReduction * first[j], small.settings.tol);
        return all || progress.step > kMostSteps;
    };
    if (slice_.released == 0) {
        Goal goal;
        goal.count = goal.block = k;
        co_await nested.run(gcg(small, goal), enough);
    } else {
        // The coarse modes of these ranks bring back any value that X has lost.
        const Index rank = slice_.released + problem_.found.count();
        const View<T> modes = small.found.vectors.columns(
            k, std::min(k + guard_vectors(k), coarse_.modes.cols - rank));
        fill(modes, T(0));
        copy(coarse_.modes.columns(rank, modes.cols), modes.band(0, coarse_.rows()));
        small.seeds += modes.cols;
        co_await nested.run(harmonic_gcg(small, slice_.floor - slice_.shift), enough);
    }
    co_return Matrix<T>(small.found.vectors.left(k));
}

template <Scalar T>
Task<> Augmented<T>::correct(View<T> shadows, View<T> work) {
    co_await decouple(shadows, work);
    co_await assemble(work);
    co_await separate(shadows, work);
    const Matrix<T> start = change_basis(shadows);
    co_await factor_corner();
    const Matrix<T> ritz = co_await solve(start);
    copy(ritz.band(0, coarse_.rows()), shadows);
    combine<T>(x_, product<T>(basis_, ritz.band(coarse_.rows(), basis_.cols)), x_);
    co_await add_prolonged(1, shadows, x_, work);
}

#define RITZ_INSTANTIATE(T) template class Augmented<T>;
RITZ_EACH_SCALAR(RITZ_INSTANTIATE)

}  // namespace ritzpack
