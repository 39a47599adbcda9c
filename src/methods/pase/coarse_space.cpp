#include "methods/pase/coarse_space.hpp"

#include "linear/system.hpp"
#include "methods/gather.hpp"
#include "methods/preconditioned.hpp"
#include "problem/survey.hpp"
#include "transform/quadrature.hpp"

namespace ritzpack {
namespace {

constexpr double kModeTolerance = 1e-3;  // the coarse modes are further from the fine ones
constexpr Index kMostSolveSteps = 2000;  // enough for a million rows in the plane, unpreconditioned

template <Scalar T>
Task<> solve_by_gcg(Pencil<T> &pencil, Basis<T> &basis, Settings settings) {
    const Problem<T> problem = co_await survey(pencil, settings);
    co_await demand_semidefinite_b(problem);
    const Index block = preconditioned_block(settings, Method::kGcg, 0);
    basis.make_room(pencil, preconditioned_basis_size(settings, Method::kGcg, block));
    const SearchFunction search = [&](Goal goal) {
        goal.block = block;
        return search_preconditioned(problem, basis, Method::kGcg, std::move(goal));
    };
    const Goal lowest;
    co_await gather_pairs(problem, basis, lowest, search);
    basis.hand_over(problem);
}

}  // namespace

template <Scalar T>
Task<> CoarseSpace<T>::count_levels() {
    const Index levels = pencil_.host.levels().size();
    if (levels == 0)
        throw Failure(RITZ_BAD_ARGUMENT, "method pase needs a coarse level; call ritz_add_level");
    List<double> sums;
    for (Index l = 0; l <= levels; ++l) sums.push_back(double(pencil_.rows_of(l)));
    sums.push_back(is_keeper());
    co_await pencil_.sum(sums.data(), sums.size());
    if (sums.back() != 1)
        throw Failure(RITZ_BAD_ARGUMENT, sums.back(), " processes begin at row 0; on each, set ",
                      R"("first-row" to the rows on the earlier ones)");
    for (Index l = 0; l <= levels; ++l) {
        orders_.push_back(Index(sums[l]));
        if (l > 0 && (orders_[l] < 1 || orders_[l] >= orders_[l - 1]))
            throw Failure(RITZ_BAD_ARGUMENT, "level ", l, " has ", orders_[l],
                          " rows, but needs at least 1, and fewer than the ", orders_[l - 1],
                          " of the level above; add the levels from fine to coarse");
    }
    passages_.resize(levels);
}

template <Scalar T>
Vectors<T> CoarseSpace<T>::passage(Index some_level, Index columns) {
    VectorArray<T> &block = passages_[some_level];
    if (block.cols < columns) block = VectorArray<T>(pencil_.rows_of(some_level), columns);
    return block.left(columns);
}

template <Scalar T>
Task<> CoarseSpace<T>::prolong(Vectors<T> coarse, Vectors<T> fine) {
    for (Index from = level; from > 0; --from) {
        const Vectors<T> next = from > 1 ? passage(from - 1, fine.cols) : fine;
        co_await pencil_.on_level(RITZ_PROLONG, from, coarse, next);
        coarse = next;
    }
}

template <Scalar T>
Task<> CoarseSpace<T>::restrict(Vectors<T> fine, Vectors<T> coarse) {
    for (Index to = 1; to <= level; ++to) {
        const Vectors<T> next = to < level ? passage(to, fine.cols) : coarse;
        co_await pencil_.on_level(RITZ_RESTRICT, to, fine, next);
        fine = next;
    }
}

template <Scalar T>
Task<> CoarseSpace<T>::along_modes(Index count, Vectors<T> x, Vectors<T> y) {
    const VectorArray<T> u = vectors(x.cols);
    co_await restrict(x, u);
    const Matrix<T> parts = co_await pencil_.inner(modes.left(count), u);
    combine<T>(modes.left(count), parts, u);
    co_await prolong(u, y);
}

template <Scalar T>
Task<> CoarseSpace<T>::apply(Mixture matrix, Vectors<T> x, Vectors<T> y) {
    co_await pencil_.on_level(matrix.a != 0 ? RITZ_COARSE_A : RITZ_COARSE_B, level, x, y);
    if (matrix.a == 0 || matrix.b == 0) co_return;
    const VectorArray<T> bx = vectors(x.cols);
    co_await pencil_.on_level(RITZ_COARSE_B, level, x, bx);
    blend<T>(matrix.b, bx, 1, y);
}

template <Scalar T>
Task<> CoarseSpace<T>::precondition(Vectors<T> x, Vectors<T> y) {
    if (is_preconditioned())
        co_await pencil_.on_level(RITZ_COARSE_PRECONDITION, level, x, y);
    else
        blend<T>(a.soft > 0 ? 1 / a.soft : 1, x, 0, y);
}

template <Scalar T>
Task<> CoarseSpace<T>::solve_roughly(Mixture matrix, Vectors<T> right_sides, Vectors<T> x,
                                     double reduction) {
    const int helped = matrix.a != 0 && is_preconditioned() ? RITZ_PRECONDITION : 0;
    Nested<T> nested(problem_, extent(), RITZ_APPLY_A | helped,
                     [&](const ritz_request &request, Vectors<T> in, Vectors<T> out) {
                         return request.job == RITZ_APPLY_A ? apply(matrix, in, out)
                                                            : precondition(in, out);
                     });
    const VectorArray<T> r = vectors(x.cols);
    copy<T>(right_sides, r);
    const List<double> lengths = co_await pencil_.norms(r);
    List<Complex> sizes, inverses;  // tiny right sides would underflow when squared
    for (double size : lengths) {
        sizes.push_back(size);
        inverses.push_back(size > std::numeric_limits<RealOf<T>>::min() ? 1 / size : 0);
    }
    scale<T>(inverses, r);
    const Problem<T> inner(nested.pencil, Settings());
    const ShiftedSystem<T> system{inner, List<double>(r.cols)};
    co_await nested.run(conjugate_gradients<T>(system, r, x, reduction, kMostSolveSteps));
    scale(sizes, x);
}

template <Scalar T>
Task<> CoarseSpace<T>::solve(Mixture matrix, Vectors<T> right_sides, Vectors<T> x) {
    const VectorArray<T> r = vectors(x.cols), change = vectors(x.cols);
    co_await solve_roughly(matrix, right_sides, x);
    co_await apply(matrix, x, r);
    blend<T>(1, right_sides, -1, r);
    co_await solve_roughly(matrix, r, change);
    blend<T>(1, change, 1, x);
}

template <Scalar T>
Task<> CoarseSpace<T>::demand_galerkin() {
    const double allowed = std::max(1e-6, std::sqrt(kEpsilon<T>));  // a matrix may be printed
    const VectorArray<T> coarse = vectors(3);
    const VectorArray<T> fine = pencil_.vectors(2);
    const Vectors<T> x = coarse.left(1), y = coarse.columns(1, 1), z = coarse.from(2);
    const Vectors<T> px = fine.left(1), product = fine.from(1);
    pencil_.randomize(x);
    co_await prolong(x, px);
    co_await restrict(px, y);
    const List<Complex> above = co_await pencil_.dots(px, px);
    const List<Complex> below = co_await pencil_.dots(x, y);
    if (std::abs(below[0] - above[0]) > allowed * above[0].real())
        throw Failure(RITZ_BAD_PROBLEM, "down to level ", level, ", RITZ_RESTRICT is not the ",
                      "conjugate transpose of RITZ_PROLONG; do not scale it");
    for (const Metric matrix : {Metric::kA, Metric::kB}) {
        co_await problem_.pencil.apply(matrix, px, product);
        co_await restrict(product, y);
        co_await pencil_.on_level(matrix == Metric::kA ? RITZ_COARSE_A : RITZ_COARSE_B, level, x,
                                  z);
        const char *name = matrix == Metric::kA ? "A" : "B";
        const List<double> sizes = co_await pencil_.norms(coarse.from(1));
        blend<T>(-1, y, 1, z);
        const List<double> difference = co_await pencil_.norms(z);
        if (const double off = difference[0] / (sizes[0] + sizes[1]); off > allowed)
            throw Failure(RITZ_BAD_PROBLEM, "the ", name, " of level ", level,
                          " does not match the prolongations: it differs from P^H ", name,
                          " P by about ", off, " of its size; form that product");
    }
}

// Solving B_H y = B_H x gives back x, but for its part in the null space.
template <Scalar T>
Task<> CoarseSpace<T>::demand_full_rank() {
    const VectorArray<T> x = vectors(2), y = vectors(1), bx = vectors(1);
    const Vectors<T> lost = x.from(1);
    pencil_.randomize(x.left(1));
    copy(x.left(1), lost);
    for (int round = 0; round < 2; ++round) {
        co_await apply(kMass, lost, bx);
        co_await solve_roughly(kMass, bx, y);
        blend<T>(-1, y, 1, lost);
    }
    const VectorArray<T> fine = pencil_.vectors(2);
    co_await prolong(x, fine);
    const List<double> below = co_await pencil_.norms(x);
    const List<double> above = co_await pencil_.norms(fine);
    const double share = below[1] / below[0];
    const double least = std::sqrt(kEpsilon<T>);
    if (share > least && above[1] <= 10 * least * share * above[0])
        throw Failure(
            RITZ_BAD_PROBLEM, "the prolongation from level ", level,
            " is rank-deficient: it takes a nonzero vector to zero; leave out the coarse ",
            "unknowns that are fixed, unused or repeated");
}

template <Scalar T>
Task<> CoarseSpace<T>::find_modes(Index pairs) {
    const int helped = is_preconditioned() ? RITZ_PRECONDITION : 0;
    Nested<T> nested(problem_, extent(), RITZ_APPLY_A | RITZ_APPLY_B | helped,
                     [&](const ritz_request &request, Vectors<T> x, Vectors<T> y) {
                         if (request.job == RITZ_PRECONDITION) return precondition(x, y);
                         return pencil_.on_level(
                             request.job == RITZ_APPLY_A ? RITZ_COARSE_A : RITZ_COARSE_B, level, x,
                             y);
                     });
    const Settings settings = nested_settings(pairs, kModeTolerance, is_preconditioned() ? 1 : 0);
    co_await nested.run(
        solve_by_gcg(nested.pencil, nested.basis, settings.for_order(extent().order)));
    if (nested.basis.count() < pairs)
        throw Failure(RITZ_BAD_PROBLEM, "level ", level, " gave only ", nested.basis.count(),
                      " of the ", pairs,
                      " coarse pairs to start from; check its matrices and its preconditioner");
    const Pencil<T> &small = nested.pencil;
    const Units units = small.units;
    modes = std::move(nested.basis.eigenvectors);
    values.clear();
    for (const Pair &pair : nested.basis.pairs) values.push_back(pair.value.real());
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

template <Scalar T>
Task<> CoarseSpace<T>::refine(Index kept) {
    const VectorArray<T> carried = VectorArray<T>(pencil_.rows_of(level - 1), kept);
    co_await pencil_.on_level(RITZ_PROLONG, level, modes.left(kept), carried);
    const Index pairs = std::exchange(modes, VectorArray<T>()).cols;
    co_await enter(level - 1, pairs);
    copy<T>(carried, modes.left(kept));
}

#define RITZ_INSTANTIATE(T) template class CoarseSpace<T>;
RITZ_EACH_SCALAR(RITZ_INSTANTIATE)

}  // namespace ritzpack
