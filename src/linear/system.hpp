// The linear systems inside the preconditioned eigensolvers, one for each column:
//
//     sign (A - shift_j B) x_j = r_j,
//
// on the space that the constraints allow and, if Q is given, B-orthogonal to Q.
#pragma once

#include "dense/tall.hpp"
#include "subspace/orthonormalize.hpp"

namespace ritzpack {

template <Scalar T>
struct ShiftedSystem {
    Problem<T> &problem;
    List<double> shifts;
    double sign = 1;
    View<T> q = {};
    View<T> bq = {};

    // `work` is as wide as x.
    Task<> apply(View<T> x, View<T> y, View<T> work) const {
        co_await problem.host.apply_a(x, y);
        if (sign == 1 && std::count(shifts.begin(), shifts.end(), 0.0) == shifts.size())
            co_return co_await restrict(y);
        if (problem.host.offers(RITZ_APPLY_B)) co_await problem.host.apply_b(x, work);
        List<Complex> factors;
        for (double shift : shifts) factors.push_back(-sign * shift);
        blend(factors, problem.host.offers(RITZ_APPLY_B) ? work : x, List<Complex>(x.cols, sign),
              y);
        co_await restrict(y);
    }

    // Takes out of r what no allowed x can answer for.
    Task<> restrict(View<T> r) const {
        co_await release(problem, r);
        if (q.cols == 0) co_return;
        const Matrix<T> overlap = co_await problem.host.inner(q, r);
        subtract_product<T>(bq, overlap, r);
    }

    // z = P K^-1 r. Returns r_j^H z_j, which a positive definite K keeps from being negative.
    Task<List<double>> precondition(View<T> r, View<T> z, View<T> work) const {
        co_await problem.host.precondition(r, z, shifts);
        const List<Complex> products = co_await problem.host.dots(r, z);
        List<double> squares;
        for (Complex product : products) {
            if (product.real() < 0)
                throw Failure(RITZ_BAD_PROBLEM, "the preconditioner is indefinite, but method ",
                              problem.found.method,
                              " needs a positive definite one; mend it, or use lobpcg");
            squares.push_back(product.real());
        }
        co_await constrain(problem, z, work);
        if (problem.host.offers(RITZ_PROJECT)) {
            // K^-1 magnifies the rounding of r along a null space, which P has just taken out.
            const List<Complex> projected = co_await problem.host.dots(r, z);
            for (Index j = 0; j < r.cols; ++j) squares[j] = std::max(projected[j].real(), 0.0);
        }
        if (q.cols > 0) {
            const Matrix<T> overlap = co_await problem.host.inner(bq, z);
            subtract_product<T>(q, overlap, z);
        }
        co_return squares;
    }
};

// Both start from x = 0, overwrite r, and stop when every preconditioned residual has fallen to
// `reduction` of its size, or after `steps`.

// Conjugate gradients. A column stops where its matrix proves indefinite. A caller that comes often
// may lend `room`, three times as wide as r.
template <Scalar T>
Task<> conjugate_gradients(const ShiftedSystem<T> &system, View<T> r, View<T> x, double reduction,
                           Index steps, View<T> room = {});

template <Scalar T>
Task<> minres(const ShiftedSystem<T> &system, View<T> r, View<T> x, double reduction, Index steps);

}  // namespace ritzpack
