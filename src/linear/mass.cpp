#include "linear/mass.hpp"

#include "dense/tall.hpp"
#include "machine/failure.hpp"

namespace ritzpack {

template <Scalar T>
Task<> solve_mass(Host<T> &host, View<T> r, View<T> x) {
    constexpr Index kMostSteps = 2000;  // enough for a condition number of 1e4
    const Matrix<T> p = host.vectors(r.cols);
    const Matrix<T> bp = host.vectors(r.cols);
    const List<Complex> ones(r.cols, 1);
    const List<Complex> first = co_await host.dots(r, r);
    List<Complex> rho = first;
    copy<T>(r, p);
    fill(x, T(0));
    const auto is_solved = [&](Index j) {
        return rho[j].real() <= std::pow(kEpsilon<T>, 2) * first[j].real();
    };
    for (Index step = 0; step < kMostSteps; ++step) {
        co_await host.apply_b(p, bp);
        List<Complex> alpha = co_await host.dots(p, bp);
        bool definite = true;
        for (Index j = 0; j < r.cols; ++j) {
            definite &= is_solved(j) || alpha[j].real() > 0;
            alpha[j] = is_solved(j) ? 0 : rho[j].real() / alpha[j].real();
        }
        if (!definite) break;
        blend<T>(alpha, p, ones, x);
        for (Complex &factor : alpha) factor = -factor;
        blend<T>(alpha, bp, ones, r);

        List<Complex> beta = co_await host.dots(r, r);
        bool done = true;
        for (Index j = 0; j < r.cols; ++j) {
            const double last = std::exchange(rho[j], beta[j]).real();
            beta[j] = is_solved(j) ? 0 : rho[j].real() / last;
            done &= is_solved(j);
        }
        if (done) co_return;
        blend<T>(ones, r, beta, p);
    }
    throw Failure(RITZ_BAD_PROBLEM, "B is singular, or too ill-conditioned to solve with by its ",
                  "products; offer RITZ_SOLVE_B, or RITZ_FACTOR and RITZ_SOLVE");
}

#define RITZ_INSTANTIATE(T) template Task<> solve_mass(Host<T> &, View<T>, View<T>);
RITZ_EACH_SCALAR(RITZ_INSTANTIATE)

}  // namespace ritzpack
