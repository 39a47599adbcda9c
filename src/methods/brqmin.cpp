// Block Rayleigh quotient minimisation (Longsine and McCormick, 1980; section 4 of Arbenz's
// comparison): Rayleigh-Ritz on X and the directions P = K^-1 G + P_old C, where G holds the
// gradients and C makes P conjugate to P_old.
// Memory, for blocks of p: the search space of lobpcg, with room for 3 p, and its product with A;
// P_old and its product; and G. That is 9 p and the guards'.
#include "methods/iteration.hpp"
#include "vectors/kernels.hpp"

namespace ritzpack {

template <Scalar T>
Task<Search> brqmin(const Problem<T> &problem, Basis<T> &basis, Goal goal) {
    Pencil<T> &pencil = problem.pencil;
    Iteration<T> iteration(problem, basis, goal, 3 * goal.block + guard_vectors(goal.block));
    SearchSpace<T> &space = iteration.space;
    const VectorArray<T> old = pencil.vectors(goal.block);
    const VectorArray<T> a_old = pencil.vectors(goal.block);
    co_await iteration.begin(iteration.width());
    for (Index count = 0;;) {
        const std::optional<Search> ending = co_await iteration.review(iteration.width());
        if (ending) co_return *ending;
        const Vectors<T> g = iteration.residuals;
        const Vectors<T> p = space.fresh(g.cols);
        co_await pencil.precondition(g, p, iteration.values);

        const Matrix<T> energy = co_await pencil.inner(old.left(count), a_old.left(count));
        const Matrix<T> overlap = co_await pencil.inner(a_old.left(count), p);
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
        if (shift != 0) co_await pencil.apply_b(old.left(count), a_old.left(count));
        blend<T>(1, space.av().from(known), -shift, a_old.left(count));
        space.advance(iteration.width(), {});
    }
}

#define RITZ_INSTANTIATE(T) template Task<Search> brqmin(const Problem<T> &, Basis<T> &, Goal);
RITZ_EACH_SCALAR(RITZ_INSTANTIATE)

}  // namespace ritzpack
