// The generalized conjugate gradient method (Li, Wang and Xie, 2023; Algorithm 4 of Liao, Liu, Xie
// and Wang's PASE): Rayleigh-Ritz on X, the last steps P, and W from inexact inverse iteration.
// Memory, for blocks of p: [X P W] and its product with A, and four blocks; 10 p and the guards'.
#include "linear/system.hpp"
#include "methods/iteration.hpp"

namespace ritzpack {
namespace {

constexpr double kReduction = 1e-2;  // more would not speed up the inverse iteration

}  // namespace

template <Scalar T>
Task<Search> gcg(const Problem<T> &problem, Basis<T> &basis, Goal goal) {
    const Index usual_steps = problem.host.offers(RITZ_PRECONDITION) ? 8 : 30;
    const Index steps =
        problem.settings.inner_steps > 0 ? problem.settings.inner_steps : usual_steps;
    Iteration<T> iteration(problem, basis, goal, 3 * goal.block + guard_vectors(goal.block));
    SearchSpace<T> &space = iteration.space;
    co_await iteration.begin(iteration.width());
    for (;;) {
        const std::optional<Search> ending = co_await iteration.review(iteration.width());
        if (ending) co_return *ending;
        // (A - mu B) W = B X (Lambda - mu) from W = X. Only W - X is new, and its right side is the
        // residual. mu follows the end of the spectrum, so that the matrix stays definite.
        const Vectors<T> r = iteration.residuals;
        const ShiftedSystem<T> system{problem, List<double>(r.cols, iteration.beyond_the_end()),
                                      iteration.side()};
        co_await conjugate_gradients(system, r, space.fresh(r.cols), kReduction, steps);
        co_await iteration.expand(r.cols);
        space.advance(iteration.width(), iteration.active);
    }
}

#define RITZ_INSTANTIATE(T) template Task<Search> gcg(const Problem<T> &, Basis<T> &, Goal);
RITZ_EACH_SCALAR(RITZ_INSTANTIATE)

}  // namespace ritzpack
