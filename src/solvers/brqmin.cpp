// Block Rayleigh quotient minimisation (Longsine and McCormick, 1980; section 4 of Arbenz's
// comparison): Rayleigh-Ritz on X and the directions P = K^-1 G + P_old C, where G holds the
// gradients and C makes P conjugate to P_old.
// Memory, for blocks of p: [X P] and its product with A, P_old and its product, and G; 7 p.
#include "dense/tall.hpp"
#include "solvers/iteration.hpp"

namespace ritzpack {

template <Scalar T>
Task<Search> brqmin(Problem<T> &problem, Goal goal) {
    Host<T> &host = problem.host;
    Iteration<T> iteration(problem, goal, 3 * goal.block + guard_vectors(goal.block));
    SearchSpace<T> &space = iteration.space;
    const Matrix<T> old = host.vectors(goal.block);
    const Matrix<T> a_old = host.vectors(goal.block);
    co_await iteration.begin(iteration.width());
    for (Index count = 0;;) {
        const std::optional<Search> ending = co_await iteration.review(iteration.width());
        if (ending) co_return *ending;
        const View<T> g = iteration.residuals;
        const View<T> p = space.fresh(g.cols);
        co_await host.precondition(g, p, iteration.values);

        const Matrix<T> energy = co_await host.inner(old.left(count), a_old.left(count));
        const Matrix<T> overlap = co_await host.inner(a_old.left(count), p);
        const Matrix<T> c = count > 0 ? solve_dense<T>(energy, overlap) : Matrix<T>();
        if (c.cols > 0) subtract_product<T>(old.left(count), c, p);

        // Conjugacy needs a matrix that is definite beside the locked vectors: A, or else A less a
        // multiple of B.
        const double side = iteration.side();
        const double end = iteration.values[0] - side * iteration.errors[0];
        const double shift = side > 0 ? std::min(end, 0.0) : end;
        const Index known = space.size();
        co_await iteration.expand(p.cols);
        count = space.size() - known;
        copy(space.v().from(known), old.left(count));
        if (shift != 0) co_await host.apply_b(old.left(count), a_old.left(count));
        blend<T>(1, space.av().from(known), -shift, a_old.left(count));
        space.advance(iteration.width(), {});
    }
}

#define RITZ_INSTANTIATE(T) template Task<Search> brqmin(Problem<T> &, Goal);
RITZ_EACH_SCALAR(RITZ_INSTANTIATE)

}  // namespace ritzpack
