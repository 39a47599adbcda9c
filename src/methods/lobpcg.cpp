// The locally optimal block preconditioned conjugate gradient method (Knyazev, SISC 23, 2001):
// Rayleigh-Ritz on the Ritz vectors X, their last steps P and their preconditioned residuals W.
// The basis is orthonormal, so nothing breaks down when the residuals lose rank.
// Memory, for blocks of p: [X P W] and its product with A, and the residuals; 7 p and the guards'.
#include "methods/iteration.hpp"

namespace ritzpack {

template <Scalar T>
Task<Search> lobpcg(const Problem<T> &problem, Basis<T> &basis, Goal goal) {
    Iteration<T> iteration(problem, basis, goal, 3 * goal.block + guard_vectors(goal.block));
    SearchSpace<T> &space = iteration.space;
    co_await iteration.begin(iteration.width());
    for (;;) {
        const std::optional<Search> ending = co_await iteration.review(iteration.width());
        if (ending) co_return *ending;
        const Vectors<T> r = iteration.residuals;
        co_await problem.pencil.precondition(r, space.fresh(r.cols), iteration.values);
        co_await iteration.expand(r.cols);
        space.advance(iteration.width(), iteration.active);
    }
}

#define RITZ_INSTANTIATE(T) template Task<Search> lobpcg(const Problem<T> &, Basis<T> &, Goal);
RITZ_EACH_SCALAR(RITZ_INSTANTIATE)

}  // namespace ritzpack
