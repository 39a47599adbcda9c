#include "solvers/pase/coarse_space.hpp"

#include "dense/small.hpp"
#include "linear/system.hpp"
#include "solvers/methods.hpp"
#include "solvers/pase/nested.hpp"

namespace ritzpack {
namespace {

constexpr double kModeTolerance =
    1e-3;  // the coarse modes are further than this from the fine ones
constexpr Index kMostSolveSteps = 2000;  // enough for a million rows in the plane, unpreconditioned

template <Scalar T>
double mismatch(View<T> x, View<T> y) {
    const double size = frobenius_norm(x) + frobenius_norm(y);
    blend<T>(-1, x, 1, y);
    return size > 0 ? frobenius_norm(y) / size : 0;
}

}  // namespace

template <Scalar T>
Task<> CoarseSpace<T>::prolong(View<T> coarse, View<T> fine) {
    Matrix<T> between;
    for (Index from = level; from > 1; --from) {
        Matrix<T> next = Matrix<T>::vectors(host_.rows_of(from - 1), fine.cols);
        co_await host_.on_level(RITZ_PROLONG, from, coarse, next);
        coarse = between = std::move(next);
    }
    co_await host_.on_level(RITZ_PROLONG, 1, coarse, fine);
}

template <Scalar T>
Task<> CoarseSpace<T>::restrict(View<T> fine, View<T> coarse) {
    Matrix<T> between;
    for (Index to = 1; to < level; ++to) {
        Matrix<T> next = Matrix<T>::vectors(host_.rows_of(to), fine.cols);
        co_await host_.on_level(RITZ_RESTRICT, to, fine, next);
        fine = between = std::move(next);
    }
    co_await host_.on_level(RITZ_RESTRICT, level, fine, coarse);
}

template <Scalar T>
Task<> CoarseSpace<T>::apply(Mixture matrix, View<T> x, View<T> y) {
    co_await host_.on_level(matrix.a != 0 ? RITZ_COARSE_A : RITZ_COARSE_B, level, x, y);
    if (matrix.a == 0 || matrix.b == 0) co_return blend<T>(matrix.a + matrix.b, y, 0, y);
    const Matrix<T> bx = vectors(x.cols);
    co_await host_.on_level(RITZ_COARSE_B, level, x, bx);
    blend<T>(matrix.b, bx, matrix.a, y);
}

template <Scalar T>
Task<> CoarseSpace<T>::precondition(View<T> x, View<T> y) {
    if (is_preconditioned())
        co_await host_.on_level(RITZ_COARSE_PRECONDITION, level, x, y);
    else
        blend<T>(a.soft > 0 ? 1 / a.soft : 1, x, 0, y);
}

template <Scalar T>
Task<> CoarseSpace<T>::solve_roughly(Mixture matrix, View<T> right_sides, View<T> x) {
    const int helped = matrix.a != 0 && is_preconditioned() ? RITZ_PRECONDITION : 0;
    Nested<T> nested(problem_.settings, rows(), RITZ_APPLY_A | helped,
                     [&](const ritz_request &request, View<T> in, View<T> out) {
                         return request.job == RITZ_APPLY_A ? apply(matrix, in, out)
                                                            : precondition(in, out);
                     });
    nested.problem.found.method = "pase";
    const Matrix<T> r(right_sides);
    List<Complex> sizes, inverses;  // tiny right sides would underflow when squared
    for (Index j = 0; j < r.cols; ++j) {
        sizes.push_back(frobenius_norm(r.columns(j, 1)));
        inverses.push_back(sizes[j].real() > std::numeric_limits<RealOf<T>>::min() ? 1.0 / sizes[j]
                                                                                   : 0);
    }
    scale<T>(inverses, r);
    const ShiftedSystem<T> system{nested.problem, List<double>(r.cols)};
    co_await nested.run(
        conjugate_gradients<T>(system, r, x, std::sqrt(kEpsilon<T>), kMostSolveSteps));
    scale(sizes, x);
}

template <Scalar T>
Task<> CoarseSpace<T>::solve(Mixture matrix, View<T> right_sides, View<T> x) {
    const Matrix<T> r = vectors(x.cols), change = vectors(x.cols);
    co_await solve_roughly(matrix, right_sides, x);
    co_await apply(matrix, x, r);
    blend<T>(1, right_sides, -1, r);
    co_await solve_roughly(matrix, r, change);
    blend<T>(1, change, 1, x);
}

template <Scalar T>
Task<> CoarseSpace<T>::demand_galerkin() {
    const double allowed =
        std::max(1e-6, std::sqrt(kEpsilon<T>));  // a matrix may have been printed
    const Matrix<T> coarse = vectors(3);
    const Matrix<T> fine = host_.vectors(2);
    const View<T> x = coarse.left(1), y = coarse.columns(1, 1), z = coarse.from(2);
    const View<T> px = fine.left(1), product = fine.from(1);
    host_.randomize(x);
    co_await prolong(x, px);
    co_await restrict(px, y);
    const Complex square = local_dots(px, px)[0];
    if (std::abs(local_dots(x, y)[0] - square) > allowed * square.real())
        throw Failure(RITZ_BAD_PROBLEM, "down to level ", level, ", RITZ_RESTRICT is not the ",
                      "conjugate transpose of RITZ_PROLONG; do not scale it");
    for (const Metric matrix : {Metric::kA, Metric::kB}) {
        co_await problem_.apply(matrix, px, product);
        co_await restrict(product, y);
        co_await host_.on_level(matrix == Metric::kA ? RITZ_COARSE_A : RITZ_COARSE_B, level, x, z);
        const char *name = matrix == Metric::kA ? "A" : "B";
        if (const double off = mismatch(y, z); off > allowed)
            throw Failure(RITZ_BAD_PROBLEM, "the ", name, " of level ", level,
                          " does not match the prolongations: it differs from P^H ", name,
                          " P by about ", off, " of its size; form that product");
    }
}

// Solving B_H y = B_H x gives back x, but for its part in the null space.
template <Scalar T>
Task<> CoarseSpace<T>::demand_full_rank() {
    const Matrix<T> x = vectors(2), y = vectors(1), bx = vectors(1);
    const View<T> lost = x.from(1);
    host_.randomize(x.left(1));
    copy(x.left(1), lost);
    for (int round = 0; round < 2; ++round) {
        co_await apply({0, 1}, lost, bx);
        co_await solve_roughly({0, 1}, bx, y);
        blend<T>(-1, y, 1, lost);
    }
    const Matrix<T> fine = host_.vectors(2);
    co_await prolong(x, fine);
    const double share = frobenius_norm(lost) / frobenius_norm(x.left(1));
    const double least = std::sqrt(kEpsilon<T>);
    if (share > least &&
        frobenius_norm(fine.from(1)) <= 10 * least * share * frobenius_norm(fine.left(1)))
        throw Failure(
            RITZ_BAD_PROBLEM, "the prolongation from level ", level,
            " is rank-deficient: it takes a nonzero vector to zero; leave out the coarse ",
            "unknowns that are fixed, unused or repeated");
}

template <Scalar T>
Task<> CoarseSpace<T>::find_modes(Index pairs) {
    const int helped = is_preconditioned() ? RITZ_PRECONDITION : 0;
    Nested<T> nested(problem_.settings, rows(), RITZ_APPLY_A | RITZ_APPLY_B | helped,
                     [&](const ritz_request &request, View<T> x, View<T> y) {
                         if (request.job == RITZ_PRECONDITION) return precondition(x, y);
                         return host_.on_level(
                             request.job == RITZ_APPLY_A ? RITZ_COARSE_A : RITZ_COARSE_B, level, x,
                             y);
                     });
    Problem<T> &small = nested.problem;
    small.settings.nev = pairs;
    small.settings.tol = kModeTolerance;
    if (is_preconditioned()) small.settings.inner_steps = 1;
    co_await nested.run(ritzpack::solve(small));
    if (small.found.count() < pairs)
        throw Failure(RITZ_BAD_PROBLEM, "level ", level, " gave only ", small.found.count(),
                      " of the ", pairs,
                      " coarse pairs to start from; check its matrices and its preconditioner");
    const Units units = small.host.units;
    small.found.hand_over(small.settings, units);
    modes = std::move(small.found.vectors);
    values.clear();
    for (const Pair &pair : small.found.pairs) values.push_back(pair.value.real());
    a = {small.a.soft / units.a, small.a.hard / units.a};
    b = {small.b.soft / units.b, small.b.hard / units.b};
}

template <Scalar T>
Task<> CoarseSpace<T>::enter(Index new_level, Index pairs) {
    level = new_level;
    co_await demand_galerkin();
    co_await demand_full_rank();
    co_await find_modes(pairs);
}

#define RITZ_INSTANTIATE(T) template class CoarseSpace<T>;
RITZ_EACH_SCALAR(RITZ_INSTANTIATE)

}  // namespace ritzpack
