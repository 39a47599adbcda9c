// The threaded kernels on tall, thin matrices. The core reaches them through vectors/kernels.hpp,
// and the ARPACK interface calls them on its caller's arrays.
// Each does what its namesake in that header does.
#pragma once

#include "dense/block.hpp"
#include "vectors/kernels.hpp"

namespace ritzpack {

template <Scalar T>
Matrix<T> local_inner(View<T> v, View<T> w);

template <Scalar T>
List<Complex> local_dots(View<T> x, View<T> y);

template <Scalar T>
void combine(View<T> v, View<T> c, View<T> w);

template <Scalar T>
void subtract_product(View<T> v, View<T> c, View<T> w);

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

template <Scalar T>
Squares local_residuals(View<T> ax, const List<double> &values, View<T> bx);

template <Scalar T>
void recur(double alpha, View<T> y, double beta, View<T> x, View<T> older, double weight,
           View<T> sum);

template <Scalar T>
bool all_finite(View<T> x);

}  // namespace ritzpack
