// A small pencil, gathered from the host's products with the identity.
#pragma once

#include "dense/small.hpp"
#include "dense/tall.hpp"
#include "subspace/problem.hpp"

namespace ritzpack {

// The whole matrix of `apply(x, y)`, on every process.
template <Scalar T, class Apply>
Task<Matrix<T>> gather_matrix(Host<T> &host, Apply apply) {
    constexpr Index kWidth = 32;
    Matrix<T> whole(host.order, host.order);
    const Matrix<T> identity = host.vectors(kWidth);
    for (Index first = 0; first < host.order; first += kWidth) {
        const View<T> x = identity.left(std::min(kWidth, host.order - first));
        for (Index j = 0; j < x.cols; ++j)
            for (Index i = 0; i < x.rows; ++i) x(i, j) = T(host.first_row + i == first + j);
        co_await apply(x, whole.part(host.first_row, first, host.rows, x.cols));
    }
    co_await host.sum(whole);
    co_return whole;
}

template <Scalar T>
struct DensePencil {
    Matrix<T> a;
    Matrix<T> b;

    Matrix<T> shifted(Complex shift) const {
        Matrix<T> result(static_cast<View<T>>(a));
        add<T>(-shift, b, result);
        return result;
    }
};

// Scaled by the host's gains, so its eigenvectors have yet to be stretched.
template <Scalar T>
Task<DensePencil<T>> gather_pencil(Problem<T> &problem) {
    DensePencil<T> pencil;
    for (const Metric matrix : {Metric::kA, Metric::kB}) {
        const auto scaled = [&](View<T> x, View<T> y) -> Task<> {
            problem.host.stretch(x, 1);
            co_await problem.apply(matrix, x, y);
            problem.host.amplify(y, 1);
        };
        Matrix<T> &whole = matrix == Metric::kA ? pencil.a : pencil.b;
        whole = co_await gather_matrix(problem.host, scaled);
    }
    co_return pencil;
}

}  // namespace ritzpack
