#include "mpi/levels.hpp"

namespace ritzpack::sparse {
namespace {

// Up to this order one solve with factors is cheaper than the cycles that would match it.
constexpr Index kLargestFactoredLevel = 20'000;

}  // namespace

template <Scalar T>
SharedLevels<T>::SharedLevels(const Boomer &boomer, MatrixPointer<T> a, MatrixPointer<T> b,
                              const SharedPlan &plan)
    : boomer_(boomer),
      shift_(plan.shift),
      scalar_nodes_(plan.node_size == 1),
      grids_(std::size_t(boomer.coarse_levels() + 1)) {
    for (Index level = 0; level < std::ssize(grids_); ++level)
        at(grids_, level).parts = Partition(a->parts().shared_group(), boomer.rows_of(level));
    grids_[0].a = std::move(a);
    grids_[0].b = std::move(b);
}

template <Scalar T>
void SharedLevels<T>::announce(ritz_solver *solver) const {
    for (const Grid &grid : std::span(grids_).subspan(1)) ritz_add_level(solver, grid.parts.rows());
}

template <Scalar T>
MatrixPointer<T> SharedLevels<T>::descend(const Matrix<T> &fine, Index level) const {
    LocalRows<T> matrix = local_rows_of(fine);
    for (const Grid &grid : std::span(grids_).subspan(1, std::size_t(level)))
        matrix = product(grid.restriction->local_rows(),
                         product(matrix, grid.prolongation->local_rows()));
    return shared_matrix(hermitian_part(matrix));
}

template <Scalar T>
void SharedLevels<T>::prepare(int job, Index level) {
    for (Index l = 1; l <= level; ++l) {
        Grid &grid = at(grids_, l);
        if (grid.restriction) continue;
        const Partition &above = at(grids_, l - 1).parts;
        const LocalRows<T> p{convert<T>(boomer_.prolongation(l, above, grid.parts)), above,
                             grid.parts};
        grid.prolongation.emplace(p);
        grid.restriction.emplace(adjoint(p));
    }
    Grid &grid = at(grids_, level);
    if (job == RITZ_PROLONG || job == RITZ_RESTRICT) return;
    if (!grid.a) grid.a = descend(*grids_[0].a, level);
    if (!grid.b) grid.b = descend(*grids_[0].b, level);
    if (job != RITZ_COARSE_PRECONDITION) return;
    // A new cycle would not know the components of the coarse unknowns.
    const bool factored = grid.parts.order() <= kLargestFactoredLevel || !scalar_nodes_;
    const auto kind = factored ? PreconditionerKind::kExact : PreconditionerKind::kMultigrid;
    grid.inverse = shared_preconditioner(*grid.a, *grid.b, {kind, shift_}).inverse;
}

template <Scalar T>
std::pair<Index, Index> SharedLevels<T>::rows_for(const ritz_request &request) const {
    const Index level = request.level;
    if (level < 1 || level >= std::ssize(grids_))
        fail(RITZ_BAD_ARGUMENT, "the solver's level ", level,
             " is not the pencil's; make the solver with ritz_pencil_solver, and add no levels");
    const auto rows = [&](bool above) { return at(grids_, level - above).parts.rows(); };
    return {rows(request.job == RITZ_RESTRICT), rows(request.job == RITZ_PROLONG)};
}

template <Scalar T>
void SharedLevels<T>::answer(int job, Index level, Block<const T> x, Block<T> y) {
    Grid &grid = at(grids_, level);
    const bool ready = job == RITZ_PROLONG || job == RITZ_RESTRICT ? grid.restriction.has_value()
                       : job == RITZ_COARSE_PRECONDITION           ? grid.inverse != nullptr
                                                                   : grid.b != nullptr;
    if (!ready) grid.parts.group().collectively([&] { prepare(job, level); });
    switch (job) {
    case RITZ_PROLONG: return grid.prolongation->apply(x, y);
    case RITZ_RESTRICT: return grid.restriction->apply(x, y);
    case RITZ_COARSE_A: return grid.a->multiply(x, y, false);
    case RITZ_COARSE_B: return grid.b->multiply(x, y, false);
    default: return grid.inverse->apply(x, y);
    }
}

#define INSTANTIATE(T) template class SharedLevels<T>;
RITZ_FOR_EACH_SCALAR(INSTANTIATE)

}  // namespace ritzpack::sparse
