// The symmetric Jacobi-Davidson method JDSYM (Sleijpen and van der Vorst, 1996; Arbenz and Geus,
// 1999). The space grows by rough solutions t of the correction equation
//
//     (I - B Q Q^H) (A - shift B) (I - Q Q^H B) t = -r,    Q = [locked vectors, Ritz vector],
//
// from j_min to j_max vectors, and then restarts with the best j_min.
// Memory: the p locked vectors and their product with B, 2 j_max, and seven blocks.
#include "linear/system.hpp"
#include "methods/iteration.hpp"

namespace ritzpack {
namespace {

constexpr double kTightening = 1.5;  // of the inner tolerance, with each step on one pair
constexpr double kTightest = 1e-3;   // the outer iteration gains no more from a step
constexpr double kTracking = 1e-2;   // a Ritz value this exact is a better shift than the target
constexpr Index kInnerSteps = 200;

template <Scalar T>
List<double> choose_shifts(const Iteration<T> &iteration, const Wanted &wanted) {
    List<double> shifts;
    for (Index j = 0; j < iteration.values.size(); ++j) {
        const double value = iteration.values[j];
        const double error = iteration.errors[j];
        const double target =
            wanted.which == Which::kNear ? wanted.target.real() : value - iteration.side() * error;
        shifts.push_back(error <= kTracking * std::abs(value - target) ? value : target);
    }
    return shifts;
}

}  // namespace

template <Scalar T>
Task<Search> jacobi_davidson(const Problem<T> &problem, Basis<T> &basis, Goal goal) {
    Pencil<T> &pencil = problem.pencil;
    const Index steps =
        problem.settings.inner_steps > 0 ? problem.settings.inner_steps : kInnerSteps;
    const Index j_max = basis.columns().cols - std::max(problem.settings.nev, basis.count());
    const Index j_min = std::max(j_max / 2, goal.block);
    Iteration<T> iteration(problem, basis, goal, j_max);
    SearchSpace<T> &space = iteration.space;
    const bool has_b = pencil.has_b();
    const VectorArray<T> bq =
        pencil.vectors(has_b ? basis.count() + goal.count + goal.block + 1 : 0);
    co_await iteration.begin(j_min);

    double reduction = 1;
    for (Index weighed = 0;;) {
        const std::optional<Search> ending = co_await iteration.review(goal.block);
        if (ending) co_return *ending;
        const Vectors<T> r = iteration.residuals;
        if (space.room() < r.cols) space.advance(j_min, {});

        const Vectors<T> q = basis.columns().left(basis.count() + iteration.active.back() + 1);
        if (has_b) co_await pencil.apply_b(q.from(weighed), bq.columns(weighed, q.cols - weighed));
        reduction = std::max((weighed < basis.count() ? 1 : reduction) / kTightening, kTightest);
        weighed = basis.count();
        const ShiftedSystem<T> system{problem, choose_shifts(iteration, goal.wanted), 1, q,
                                      has_b ? bq.left(q.cols) : q};
        co_await system.restrict(r);
        co_await minres(system, r, space.fresh(r.cols), reduction, steps);
        co_await iteration.expand(r.cols);
        space.advance(space.size(), {});
    }
}

#define RITZ_INSTANTIATE(T) \
    template Task<Search> jacobi_davidson(const Problem<T> &, Basis<T> &, Goal);
RITZ_EACH_SCALAR(RITZ_INSTANTIATE)

}  // namespace ritzpack
