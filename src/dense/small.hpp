// Products and factorisations of the small dense matrices that projection leaves.
#pragma once

#include "dense/block.hpp"

namespace ritzpack {

template <Scalar T>
Matrix<T> product(View<T> a, View<T> b);
template <Scalar T>
Matrix<T> adjoint_product(View<T> a, View<T> b);  // a^H b
template <Scalar T>
Matrix<T> adjoint(View<T> a);

// c += alpha a
template <Scalar T>
void add(Complex alpha, View<T> a, View<T> c);

template <Scalar T>
void rescale(double factor, View<T> a);
template <Scalar T>
void rescale_columns(const List<double> &factors, View<T> a);

template <Scalar T>
double frobenius_norm(View<T> a);

template <Scalar T>
bool is_finite(View<T> a);

template <Scalar T>
struct Spectrum {
    List<double> values;  // ascending
    Matrix<T> vectors;
};

// Of the Hermitian part of a.
template <Scalar T>
Spectrum<T> hermitian_spectrum(View<T> a);

// The Ritz pairs of a on the span of x, whose columns are orthonormal in some inner product. Small
// values are as accurate as the product a x allows, even beside values 1e30 times as large.
template <Scalar T>
Spectrum<T> graded_spectrum(View<T> a, Matrix<T> x);

// The first `width` columns of the unitary factor in a = Q R.
template <Scalar T>
Matrix<T> unitary_factor(View<T> a, Index width);

// a right = left diag(values), for a square a
template <Scalar T>
struct Triplets {
    List<double> values;  // descending
    Matrix<T> left, right;
};

template <Scalar T>
Triplets<T> singular_triplets(View<T> a);

// The left singular vectors of a whose values exceed `least`.
template <Scalar T>
Matrix<T> numerical_range(View<T> a, double least);

// An x with x^H a x = I. It is empty unless a is positive definite and, scaled to a unit diagonal,
// has no pivot below `least_pivot`.
template <Scalar T>
Matrix<T> inverse_root(View<T> a, double least_pivot);

// a^-1 b, or an empty matrix if a is singular.
template <Scalar T>
Matrix<T> solve_dense(View<T> a, View<T> b);

}  // namespace ritzpack
