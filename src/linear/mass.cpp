#include "linear/mass.hpp"

#include "problem/problem.hpp"
#include "vectors/kernels.hpp"

namespace ritzpack {

template <Scalar T>
Task<> solve_mass(Pencil<T> &pencil, Vectors<T> r, Vectors<T> x) {
    constexpr Index kMostSteps = 2000;  // enough for a condition number of 1e4
    const VectorArray<T> p = pencil.vectors(r.cols);
    const VectorArray<T> bp = pencil.vectors(r.cols);
    const List<Complex> ones(r.cols, 1);
    const List<Complex> first = co_await pencil.dots(r, r);
    List<Complex> rho = first;
    copy<T>(r, p);
    set_zero(x);
    const auto is_solved = [&](Index j) {
        return rho[j].real() <= std::pow(kEpsilon<T>, 2) * first[j].real();
    };
    for (Index step = 0; step < kMostSteps; ++step) {
        co_await pencil.apply_b(p, bp);
        List<Complex> alpha = co_await pencil.dots(p, bp);
        bool definite = true;
        for (Index j = 0; j < r.cols; ++j) {
            definite &= is_solved(j) || alpha[j].real() > 0;
            alpha[j] = is_solved(j) ? 0 : rho[j].real() / alpha[j].real();
        }
        if (!definite) break;
        blend<T>(alpha, p, ones, x);
        for (Complex &factor : alpha) factor = -factor;
        blend<T>(alpha, bp, ones, r);

        List<Complex> beta = co_await pencil.dots(r, r);
        bool done = true;
        for (Index j = 0; j < r.cols; ++j) {
            const double last = std::exchange(rho[j], beta[j]).real();
            beta[j] = is_solved(j) ? 0 : rho[j].real() / last;
            done &= is_solved(j);
        }
        if (done) co_return;
        blend<T>(ones, r, beta, p);
    }
    throw unsolvable_mass();
}

#define RITZ_INSTANTIATE(T) template Task<> solve_mass(Pencil<T> &, Vectors<T>, Vectors<T>);
RITZ_EACH_SCALAR(RITZ_INSTANTIATE)

}  // namespace ritzpack
