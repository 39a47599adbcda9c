// Restarted GMRES (Saad and Schultz, SISC 7, 1986), one column at a time.
#include "linear/gmres.hpp"

#include "basis/orthonormalize.hpp"
#include "dense/small.hpp"

namespace ritzpack {
namespace {

constexpr Index kCycle = 50;        // steps; a mass matrix seldom needs a restart
constexpr double kLeastGain = 0.9;  // of a cycle, or the last one would come first
constexpr int kMostCycles = 100;    // enough for a definite B with a condition number of 1e4

// One cycle from the residual r, which it updates along with x. It ends early at the `target`
// norm. Returns the residual's norm.
template <Scalar T>
Task<double> gmres_cycle(const Problem<T> &problem, Vectors<T> v, Vectors<T> r, Vectors<T> x,
                         double norm, double target) {
    const Matrix<T> h(v.cols, v.cols - 1);
    List<Complex> null(1, 1.0);  // null^H h = 0, so the least residual is norm / |null|
    double squares = 1;
    Index steps = 0;
    blend<T>(1 / norm, r, 0, v.left(1));
    for (bool closed = false; steps < h.cols && !closed && norm > target * std::sqrt(squares);
         ++steps) {
        co_await problem.pencil.apply_b(v.column(steps), v.column(steps + 1));
        const Orthonormal<T> step = co_await orthonormalize<T>(
            problem, Metric::kIdentity, v.left(steps + 2), steps + 1, Vectors<T>());
        copy<T>(step.coefficients, h.part(0, steps, steps + 1 + step.rank, 1));
        closed = step.rank == 0;
        Complex sum = 0;
        for (Index i = 0; i <= steps; ++i) sum += null[i] * widen(h(i, steps));
        null.push_back(closed ? 0 : -sum / widen(h(steps + 1, steps)));
        squares += std::norm(null.back());
    }

    const View<T> used = h.part(0, 0, steps + 1, steps);
    const Matrix<T> q = unitary_factor(used, steps), side = adjoint(q.band(0, 1));
    const Matrix<T> y = solve_dense<T>(adjoint_product<T>(q, used), side);
    if (y.cols == 0) co_return kInfinity;
    rescale<T>(norm, y);
    subtract_product<T>(v.left(steps + 1), product<T>(used, y), r);
    rescale<T>(-1, y);
    subtract_product<T>(v.left(steps), y, x);
    const List<double> left = co_await problem.pencil.norms(r);
    co_return left[0];
}

}  // namespace

template <Scalar T>
Task<> solve_general_mass(const Problem<T> &problem, Vectors<T> r, Vectors<T> x) {
    const VectorArray<T> v = problem.pencil.vectors(kCycle + 1);
    const List<double> first = co_await problem.pencil.norms(r);
    set_zero(x);
    for (Index j = 0; j < r.cols; ++j) {
        const double target = 4 * kEpsilon<T> * first[j];
        double norm = first[j];
        for (int cycles = 0; norm > target; ++cycles) {
            const double before = norm;
            norm = co_await gmres_cycle<T>(problem, v, r.column(j), x.column(j), norm, target);
            if (cycles == kMostCycles || !(norm < kLeastGain * before))
                throw unsolvable_mass(name_of_b(problem.settings));
        }
        // If B is singular, rounding may still yield a solution, which is then huge.
        const List<double> size = co_await problem.pencil.norms(x.column(j));
        if (Resolution::kRoundings * kEpsilon<T> * problem.pencil.b.hard * size[0] > first[j])
            throw unsolvable_mass(name_of_b(problem.settings));
    }
}

#define RITZ_INSTANTIATE(T) \
    template Task<> solve_general_mass(const Problem<T> &, Vectors<T>, Vectors<T>);
RITZ_EACH_SCALAR(RITZ_INSTANTIATE)

}  // namespace ritzpack
