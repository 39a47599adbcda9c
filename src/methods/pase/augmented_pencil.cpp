#include "methods/pase/augmented_pencil.hpp"

#include "vectors/kernels.hpp"

namespace ritzpack {
namespace {

constexpr double kDependent = 100;   // times epsilon: a pivot of a Gram matrix that is rounding
constexpr double kRoughSolve = 0.1;  // about what a V-cycle gains

// Are the columns independent by a wide margin? If so, this is their `whitening`, or else empty.
template <Scalar T>
Matrix<T> safe_whitening(View<T> gram) {
    return inverse_root(gram, std::cbrt(kEpsilon<T>));
}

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
        rescale<T>(1 / std::sqrt(pivot), column);
        add<T>(-1, product<T>(column, adjoint<T>(column)), rest);
    }
}

template <Scalar T>
bool has_even_lengths(View<T> gram) {
    double least = kInfinity, most = 0;
    for (Index j = 0; j < gram.cols; ++j) {
        least = std::min<double>(least, std::real(gram(j, j)));
        most = std::max<double>(most, std::real(gram(j, j)));
    }
    return least > kEpsilon<T> * most;
}

template <Scalar T>
void mirror_upper(View<T> a) {
    for (Index j = 0; j < a.cols; ++j)
        for (Index i = j + 1; i < a.rows; ++i) a(i, j) = conjugate(a(j, i));
}

// w += v c
template <Scalar T>
void add_product(Vectors<T> v, View<T> c, Vectors<T> w) {
    const Matrix<T> negated(c.rows, c.cols);
    add<T>(-1, c, negated);
    subtract_product<T>(v, negated, w);
}

}  // namespace

template <Scalar T>
Matrix<T> whitening(View<T> gram) {
    if (gram.cols > 0 && has_even_lengths(gram))
        if (Matrix<T> root = safe_whitening(gram); root.cols > 0) return root;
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
AugmentedPencil<T>::AugmentedPencil(const Problem<T> &problem, CoarseSpace<T> &coarse, Vectors<T> x,
                                    double shift, Vectors<T> work)
    : problem_(problem), coarse_(coarse), x_(x), work_(work), stiffness_{1, -shift} {
    const Decoupling decoupling = problem.settings.decoupling;
    a_.is_coupled = decoupling != Decoupling::kA;
    b_.is_coupled = decoupling == Decoupling::kA || decoupling == Decoupling::kNone;
}

// With a multiple of B in the matrix, `work` becomes B x.
template <Scalar T>
Task<> AugmentedPencil<T>::apply_fine(Mixture matrix, Vectors<T> x, Vectors<T> y, Vectors<T> work) {
    if (matrix.a == 0) co_return co_await problem_.pencil.apply_b(x, y);
    co_await problem_.pencil.apply_a(x, y);
    if (matrix.b == 0) co_return;
    co_await problem_.pencil.apply_b(x, work);
    blend<T>(matrix.b, work, 1, y);
}

template <Scalar T>
Task<> AugmentedPencil<T>::add_prolonged(double factor, Vectors<T> coarse, Vectors<T> fine) {
    for (Index first = 0; first < fine.cols; first += kPanel) {
        const Vectors<T> part = work_.left(std::min(kPanel, fine.cols - first));
        co_await coarse_.prolong(coarse.columns(first, part.cols), part);
        blend<T>(factor, part, 1, fine.columns(first, part.cols));
    }
}

// The guess goes first, so that the solve's error is relative to what the last step changed.
template <Scalar T>
Task<> AugmentedPencil<T>::decouple(Vectors<T> projections) {
    const Mixture matrix = a_.is_coupled ? kMass : stiffness_;
    const VectorArray<T> sides = coarse_.vectors(kPanel), solved = coarse_.vectors(kPanel);
    for (Index first = 0; first < x_.cols; first += kPanel) {
        const Index width = std::min(kPanel, x_.cols - first);
        const Vectors<T> x = x_.columns(first, width),
                         projection = projections.columns(first, width);
        co_await add_prolonged(-1, projection, x);
        const List<double> before = co_await problem_.pencil.norms(x);
        co_await apply_fine(matrix, x, work_.left(width), work_.columns(width, width));
        co_await coarse_.restrict(work_.left(width), sides.left(width));
        co_await coarse_.solve(matrix, sides.left(width), solved.left(width));
        co_await add_prolonged(-1, solved.left(width), x);
        blend<T>(1, solved.left(width), 1, projection);
        // Of a vector that lies in V_H only the solve's error is left, and that lies there too.
        const List<double> after = co_await problem_.pencil.norms(x);
        for (Index j = 0; j < width; ++j)
            if (after[j] <= 10 * std::sqrt(kEpsilon<T>) * before[j]) set_zero(x.columns(j, 1));
    }
}

// (7): a_h = P^H A X and alpha = X^H A X, and the same for B.
template <Scalar T>
Task<> AugmentedPencil<T>::form_borders() {
    const Index k = x_.cols;
    for (Border *border : {&a_, &b_}) {
        border->side = coarse_.vectors(border->is_coupled ? k : 0);
        border->corner = Matrix<T>(k, k);
    }
    for (Index first = 0; first < k; first += kPanel) {
        const Index width = std::min(kPanel, k - first), end = first + width;
        const Vectors<T> ax = work_.left(width), bx = work_.columns(width, width);
        co_await apply_fine(stiffness_, x_.columns(first, width), ax, bx);
        if (stiffness_.b == 0) co_await problem_.pencil.apply_b(x_.columns(first, width), bx);
        if (a_.is_coupled) co_await coarse_.restrict(ax, a_.side.columns(first, width));
        if (b_.is_coupled) co_await coarse_.restrict(bx, b_.side.columns(first, width));
        const Matrix<T> both = co_await problem_.pencil.inner(x_.left(end), work_.left(2 * width));
        copy(both.left(width), a_.corner.part(0, first, end, width));
        copy(both.from(width), b_.corner.part(0, first, end, width));
    }
    mirror_upper<T>(a_.corner);
    mirror_upper<T>(b_.corner);
}

// A combination of X may lie almost in V_H, as in a cluster of rigid motions. The Gram matrix
// cannot resolve what is left of it, so it is made a column of its own, and decoupled again.
template <Scalar T>
Task<> AugmentedPencil<T>::separate(Vectors<T> projections) {
    if (safe_whitening(gram()).cols > 0) co_return;
    const Spectrum<T> spectrum = hermitian_spectrum(gram());
    combine<T>(x_, spectrum.vectors, x_);
    combine<T>(projections, spectrum.vectors, projections);
    const VectorArray<T> more = coarse_.vectors(projections.cols);
    set_zero<T>(more);
    co_await decouple(more);
    blend<T>(1, more, 1, projections);
    co_await form_borders();
}

// Makes one corner a multiple of the identity, of the size of the coarse matrix's rows. Returns
// the coordinates of the old X.
template <Scalar T>
VectorArray<T> AugmentedPencil<T>::change_basis(Vectors<T> projections) {
    const double size = coarse_.a.soft + stiffness_.b * coarse_.b.soft;
    const double length = std::sqrt(a_.is_coupled ? coarse_.b.soft : size);
    basis_ = whitening(gram());
    VectorArray<T> start(extent().rows, x_.cols);
    copy(projections, u_of(start));
    const Matrix<T> gamma = adjoint_product<T>(basis_, gram());
    rescale<T>(1 / length, gamma);
    copy(kept(gamma), gamma_of(start));
    rescale<T>(length, basis_);
    for (Border *border : {&a_, &b_}) {
        border->corner = adjoint_product<T>(basis_, product<T>(border->corner, basis_));
        if (!border->is_coupled) continue;
        combine<T>(border->side, basis_, border->side.left(basis_.cols));
        border->side.cols = basis_.cols;
    }
    return start;
}

template <Scalar T>
Task<VectorArray<T>> AugmentedPencil<T>::assemble(Vectors<T> projections) {
    const bool decoupled = !a_.is_coupled || !b_.is_coupled;
    if (decoupled) co_await decouple(projections);
    if (!decoupled) set_zero(projections);
    co_await form_borders();
    if (decoupled) co_await separate(projections);
    VectorArray<T> start = change_basis(projections);
    corner_root_ = whitening<T>(a_.corner);
    co_return start;
}

template <Scalar T>
Task<> AugmentedPencil<T>::eliminate() {
    if (!a_.is_coupled) co_return;
    elimination_ = coarse_.vectors(basis_.cols);
    co_await coarse_.solve(stiffness_, a_.side, elimination_);
    const Matrix<T> through = co_await problem_.pencil.inner(a_.side, elimination_);
    const Matrix<T> corner(static_cast<View<T>>(a_.corner));
    add<T>(-1, through, corner);
    corner_root_ = whitening<T>(corner);
    eliminated_ = true;
}

template <Scalar T>
Task<VectorArray<T>> AugmentedPencil<T>::project_b(Vectors<T> fine) {
    VectorArray<T> projected(extent().rows, fine.cols);
    for (Index first = 0; first < fine.cols; first += kPanel) {
        const Vectors<T> b_fine = work_.left(std::min(kPanel, fine.cols - first));
        const Vectors<T> columns = projected.columns(first, b_fine.cols);
        co_await problem_.pencil.apply_b(fine.columns(first, b_fine.cols), b_fine);
        co_await coarse_.restrict(b_fine, u_of(columns));
        const Matrix<T> overlap = co_await problem_.pencil.inner(x_, b_fine);
        copy<T>(kept(adjoint_product<T>(basis_, overlap)), gamma_of(columns));
    }
    co_return projected;
}

// (11). The one sum carries a_h^H u_H to the keeper, and its gamma to the other processes.
template <Scalar T>
Task<> AugmentedPencil<T>::apply(int job, Vectors<T> x, Vectors<T> y) {
    const Border &border = job == RITZ_APPLY_A ? a_ : b_;
    const Index k = basis_.cols, own = gamma_of(x).rows;
    co_await coarse_.apply(job == RITZ_APPLY_A ? stiffness_ : kMass, u_of(x), u_of(y));
    const Matrix<T> shared(2 * k, x.cols);
    copy(gamma_of(x), shared.band(k, own));
    const Matrix<T> gamma = product<T>(border.corner.part(0, 0, own, own), shared.band(k, own));
    copy<T>(gamma, gamma_of(y));
    if (!border.is_coupled || k == 0) co_return;

    copy<T>(local_inner<T>(border.side, u_of(x)), shared.band(0, k));
    co_await problem_.pencil.sum(shared);
    add<T>(1, kept(shared.band(0, k)), gamma);
    copy<T>(gamma, gamma_of(y));
    add_product<T>(border.side, shared.band(k, k), u_of(y));
}

// The rows of gamma, and with (12) their effect on the coarse rows, which y holds already.
template <Scalar T>
Task<> AugmentedPencil<T>::finish_inverse(Vectors<T> x, Vectors<T> y) {
    Matrix<T> gamma(basis_.cols, x.cols);
    copy(gamma_of(x), kept(gamma));
    if (eliminated_) {
        add<T>(-1, local_inner<T>(elimination_, u_of(x)), gamma);
        co_await problem_.pencil.sum(gamma);
    }
    gamma = product<T>(corner_root_, adjoint_product<T>(corner_root_, gamma));
    copy(kept(gamma), gamma_of(y));
    if (eliminated_) subtract_product<T>(elimination_, gamma, u_of(y));
}

template <Scalar T>
Task<> AugmentedPencil<T>::precondition(Vectors<T> x, Vectors<T> y) {
    co_await coarse_.precondition(u_of(x), u_of(y));
    co_await finish_inverse(x, y);
}

template <Scalar T>
Task<> AugmentedPencil<T>::invert(Vectors<T> x, Vectors<T> y) {
    if (coarse_.is_preconditioned()) co_return co_await precondition(x, y);
    co_await coarse_.solve_roughly(stiffness_, u_of(x), u_of(y), kRoughSolve);
    co_await finish_inverse(x, y);
}

template <Scalar T>
Task<> AugmentedPencil<T>::lift(Vectors<T> coordinates, Vectors<T> projections) {
    const Matrix<T> gamma(basis_.cols, x_.cols);
    copy(gamma_of(coordinates), kept(gamma));
    co_await problem_.pencil.sum(gamma);
    copy(u_of(coordinates), projections);
    combine<T>(x_, product<T>(basis_, gamma), x_);
    co_await add_prolonged(1, projections, x_);
}

#define RITZ_INSTANTIATE(T)                \
    template Matrix<T> whitening(View<T>); \
    template class AugmentedPencil<T>;
RITZ_EACH_SCALAR(RITZ_INSTANTIATE)

}  // namespace ritzpack
