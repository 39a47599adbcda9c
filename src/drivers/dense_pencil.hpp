// A small pencil, gathered from the host's products with the identity.
#pragma once

#include "dense/small.hpp"
#include "problem/problem.hpp"
#include "vectors/kernels.hpp"

namespace ritzpack {

// The whole matrix of `apply(x, y)`, on every process.
template <Scalar T, class Apply>
Task<Matrix<T>> gather_matrix(Pencil<T> &pencil, Apply apply) {
    constexpr Index kWidth = 32;
    Matrix<T> whole(pencil.order, pencil.order);
    const VectorArray<T> identity = pencil.vectors(kWidth), images = pencil.vectors(kWidth);
    for (Index first = 0; first < pencil.order; first += kWidth) {
        const Index width = std::min(kWidth, pencil.order - first);
        set_identity(first - pencil.first_row, identity.left(width));
        co_await apply(identity.left(width), images.left(width));
        copy(images.left(width), whole.part(pencil.first_row, first, pencil.rows, width));
    }
    co_await pencil.sum(whole);
    co_return whole;
}

template <Scalar T>
struct DensePencil {
    Matrix<T> a;
    Matrix<T> b;

    DensePencil on(View<T> space) const {
        return {adjoint_product<T>(space, product<T>(a, space)),
                adjoint_product<T>(space, product<T>(b, space))};
    }

    Matrix<T> shifted(Complex shift) const {
        Matrix<T> result(static_cast<View<T>>(a));
        add<T>(-shift, b, result);
        return result;
    }
};

template <Scalar T>
Task<DensePencil<T>> gather_pencil(const Problem<T> &problem) {
    DensePencil<T> pencil;
    for (const Metric matrix : {Metric::kA, Metric::kB}) {
        const auto apply = [&](Vectors<T> x, Vectors<T> y) {
            return problem.pencil.apply(matrix, x, y);
        };
        Matrix<T> &whole = matrix == Metric::kA ? pencil.a : pencil.b;
        whole = co_await gather_matrix(problem.pencil, apply);
    }
    co_return pencil;
}

}  // namespace ritzpack
