// Threaded kernels on blocks of long vectors. They see this process's rows only: inner products
// reach the solvers through the host, which adds those of the other processes.
#pragma once

#include "dense/block.hpp"

namespace ritzpack {

// v^H w
template <Scalar T>
Matrix<T> local_inner(View<T> v, View<T> w);

// x_j^H y_j for each column j
template <Scalar T>
List<Complex> local_dots(View<T> x, View<T> y);

// w = v c. The two may share columns, which is how a basis is rotated in place.
template <Scalar T>
void combine(View<T> v, View<T> c, View<T> w);

// w -= v c, where the two share no column
template <Scalar T>
void subtract_product(View<T> v, View<T> c, View<T> w);

// y_j = alpha_j x_j + beta_j y_j for each column j. With beta_j = 0, y_j is not read. The blocks
// may overlap if y starts at an earlier column.
template <Scalar T>
void blend(const List<Complex> &alpha, View<T> x, const List<Complex> &beta, View<T> y);

template <Scalar T>
void blend(Complex alpha, View<T> x, Complex beta, View<T> y) {
    blend(List<Complex>(x.cols, alpha), x, List<Complex>(x.cols, beta), y);
}

template <Scalar T>
void scale(const List<Complex> &factors, View<T> x) {
    blend(factors, x, List<Complex>(x.cols), x);
}

// The squared lengths of a block's columns, as local_dots gives them.
struct Squares {
    List<Complex> before, after;
};

// bx_j = ax_j - values_j bx_j for each column j, in one pass.
template <Scalar T>
Squares local_residuals(View<T> ax, const List<double> &values, View<T> bx);

// A step of a three-term recurrence, in one pass: older = alpha y + beta x - older, and then,
// unless the weight is 0, sum += weight older.
template <Scalar T>
void recur(double alpha, View<T> y, double beta, View<T> x, View<T> older, double weight,
           View<T> sum);

template <Scalar T>
bool all_finite(View<T> x);

}  // namespace ritzpack
