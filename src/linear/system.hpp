// The linear systems inside the preconditioned eigensolvers, one for each column:
//
//     sign (A - shift_j B) x_j = r_j,
//
// on the space that the constraints allow and, if Q is given, B-orthogonal to Q.
#pragma once

#include "basis/orthonormalize.hpp"
#include "vectors/kernels.hpp"

namespace ritzpack {

template <Scalar T>
struct ShiftedSystem {
    const Problem<T> &problem;
    List<double> shifts;
    double sign = 1;
    Vectors<T> q = {};
    Vectors<T> bq = {};

    // `work` is as wide as x.
    Task<> apply(Vectors<T> x, Vectors<T> y, Vectors<T> work) const {
        co_await problem.pencil.apply_a(x, y);
        if (sign == 1 && std::count(shifts.begin(), shifts.end(), 0.0) == shifts.size())
            co_return co_await restrict(y);
        if (problem.pencil.has_b()) co_await problem.pencil.apply_b(x, work);
        List<Complex> factors;
        for (double shift : shifts) factors.push_back(-sign * shift);
        blend(factors, problem.pencil.has_b() ? work : x, List<Complex>(x.cols, sign), y);
        co_await restrict(y);
    }

    // Takes out of r what no allowed x can answer for.
    Task<> restrict(Vectors<T> r) const {
        co_await problem.pencil.release(r);
        if (q.cols == 0) co_return;
        const Matrix<T> overlap = co_await problem.pencil.inner(q, r);
        subtract_product<T>(bq, overlap, r);
    }

    // z = P K^-1 r. Returns r_j^H z_j, which a positive definite K keeps from being negative.
    Task<List<double>> precondition(Vectors<T> r, Vectors<T> z, Vectors<T> work) const {
        co_await problem.pencil.precondition(r, z, shifts);
        const List<Complex> products = co_await problem.pencil.dots(r, z);
        List<double> squares;
        for (Complex product : products) {
            if (product.real() < 0)
                throw Failure(RITZ_BAD_PROBLEM,
                              "the preconditioner is indefinite, but methods jd, gcg and pase need "
                              "a positive definite one; mend it, or use lobpcg");
            squares.push_back(product.real());
        }
        co_await problem.pencil.constrain(z, work);
        if (problem.host.offers(RITZ_PROJECT)) {
            // K^-1 magnifies the rounding of r along a null space, which P has just taken out.
            const List<Complex> projected = co_await problem.pencil.dots(r, z);
            for (Index j = 0; j < r.cols; ++j) squares[j] = std::max(projected[j].real(), 0.0);
        }
        if (q.cols > 0) {
            const Matrix<T> overlap = co_await problem.pencil.inner(bq, z);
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
Task<> conjugate_gradients(const ShiftedSystem<T> &system, Vectors<T> r, Vectors<T> x,
                           double reduction, Index steps, Vectors<T> room = {});

template <Scalar T>
Task<> minres(const ShiftedSystem<T> &system, Vectors<T> r, Vectors<T> x, double reduction,
              Index steps);

}  // namespace ritzpack
