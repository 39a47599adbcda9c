// The symmetric Jacobi-Davidson method JDSYM (Sleijpen and van der Vorst, 1996; Arbenz and Geus,
// 1999). The space grows by rough solutions t of the correction equation
//
//     (I - B Q Q^H) (A - shift B) (I - Q Q^H B) t = -r,    Q = [locked vectors, Ritz vector],
//
// from j_min to j_max vectors, and then restarts with the best j_min.
// Memory: the p locked vectors and their product with B, 2 j_max, and seven blocks.
#include "linear/system.hpp"
#include "solvers/iteration.hpp"

namespace ritzpack {
namespace {

constexpr double kTightening = 1.5;  // of the inner tolerance, with each step on one pair
constexpr double kTightest = 1e-3;   // the outer iteration gains no more from a step
constexpr double kTracking = 1e-2;   // a Ritz value this exact is a better shift than the target
constexpr Index kInnerSteps = 200;

template <Scalar T>
List<double> choose_shifts(const Iteration<T> &iteration, const Goal &goal,
                           const Problem<T> &problem) {
    List<double> shifts;
    const Edge edge = edge_of(problem);
    for (Index j = 0; j < iteration.values.size(); ++j) {
        const double value = iteration.values[j];
        const double error = iteration.errors[j];
        const bool suspect =
            !goal.check || problem.settings.wanted.key(value) < edge.key + edge.blur;
        // A check must not be drawn to the first value it meets, so it stays with its target.
        const double target = goal.wanted.which == Which::kNear ? goal.wanted.target.real()
                              : suspect                         ? value - iteration.side() * error
                                                                : iteration.beyond_the_end();
        shifts.push_back(suspect && error <= kTracking * std::abs(value - target) ? value : target);
    }
    return shifts;
}

}  // namespace

template <Scalar T>
Task<Search> jacobi_davidson(Problem<T> &problem, Goal goal) {
    Host<T> &host = problem.host;
    const Eigenpairs<T> &found = problem.found;
    const Index steps =
        problem.settings.inner_steps > 0 ? problem.settings.inner_steps : kInnerSteps;
    const Index j_max = found.vectors.cols - std::max(problem.settings.nev, found.count());
    const Index j_min = std::max(j_max / 2, goal.block);
    Iteration<T> iteration(problem, goal, j_max);
    SearchSpace<T> &space = iteration.space;
    const bool has_b = host.offers(RITZ_APPLY_B);
    const Matrix<T> bq = host.vectors(has_b ? found.count() + goal.count + goal.block + 1 : 0);
    co_await iteration.begin(j_min);

    double reduction = 1;
    for (Index weighed = 0;;) {
        const std::optional<Search> ending = co_await iteration.review(goal.block);
        if (ending) co_return *ending;
        const View<T> r = iteration.residuals;
        if (space.room() < r.cols) space.advance(j_min, {});

        const View<T> q = found.vectors.left(found.count() + iteration.active.back() + 1);
        if (has_b) co_await host.apply_b(q.from(weighed), bq.columns(weighed, q.cols - weighed));
        reduction = std::max((weighed < found.count() ? 1 : reduction) / kTightening, kTightest);
        weighed = found.count();
        const ShiftedSystem<T> system{problem, choose_shifts(iteration, goal, problem), 1, q,
                                      has_b ? bq.left(q.cols) : q};
        co_await system.restrict(r);
        co_await minres(system, r, space.fresh(r.cols), reduction, steps);
        co_await iteration.expand(r.cols);
        space.advance(space.size(), {});
    }
}

#define RITZ_INSTANTIATE(T) template Task<Search> jacobi_davidson(Problem<T> &, Goal);
RITZ_EACH_SCALAR(RITZ_INSTANTIATE)

}  // namespace ritzpack
