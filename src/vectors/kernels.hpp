// The work on long vectors. It sees this process's rows only: inner products reach the solvers
// through parallel/space.hpp, which adds those of the other processes.
#pragma once

#include "vectors/vectors.hpp"

namespace ritzpack {

// v^H w
template <Scalar T>
Matrix<T> local_inner(Vectors<T> v, Vectors<T> w);

// x_j^H y_j for each column j
template <Scalar T>
List<Complex> local_dots(Vectors<T> x, Vectors<T> y);

// w = v c. The two may share columns, which is how a basis is rotated in place.
template <Scalar T>
void combine(Vectors<T> v, View<T> c, Vectors<T> w);

// w -= v c, where the two share no column
template <Scalar T>
void subtract_product(Vectors<T> v, View<T> c, Vectors<T> w);

// y_j = alpha_j x_j + beta_j y_j for each column j. With beta_j = 0, y_j is not read. The blocks
// may overlap if y starts at an earlier column.
template <Scalar T>
void blend(const List<Complex> &alpha, Vectors<T> x, const List<Complex> &beta, Vectors<T> y);
template <Scalar T>
void blend(Complex alpha, Vectors<T> x, Complex beta, Vectors<T> y) {
    blend(List<Complex>(x.cols, alpha), x, List<Complex>(x.cols, beta), y);
}
template <Scalar T>
void scale(const List<Complex> &factors, Vectors<T> x) {
    blend(factors, x, List<Complex>(x.cols), x);
}

// The squared lengths of a block's columns, as local_dots gives them.
struct Squares {
    List<Complex> before, after;
};

// bx_j = ax_j - values_j bx_j for each column j, in one pass.
template <Scalar T>
Squares local_residuals(Vectors<T> ax, const List<double> &values, Vectors<T> bx);

// A step of a three-term recurrence, in one pass: older = alpha y + beta x - older, and then,
// unless the weight is 0, sum += weight older.
template <Scalar T>
void recur(double alpha, Vectors<T> y, double beta, Vectors<T> x, Vectors<T> older, double weight,
           Vectors<T> sum);

template <Scalar T>
bool all_finite(Vectors<T> x);

// The blocks may overlap if `to` starts at an earlier column.
template <Scalar T>
void copy(Vectors<T> from, Vectors<T> to);

// Column j becomes the old column order[j], in place. `order` may name only the first few.
template <Scalar T>
void permute_columns(Vectors<T> x, const List<Index> &order);

template <Scalar T>
void set_zero(Vectors<T> x);

// Lets the system have the memory of these columns, whose entries are lost.
template <Scalar T>
void give_back(Vectors<T> x);

// The next two allocate nothing, and so cannot fail.
template <Scalar T>
void swap_columns(Vectors<T> x, Index i, Index j);
template <Scalar T>
void rescale(double factor, Vectors<T> x);

// Between a few rows of long vectors and a small matrix.
template <Scalar T>
void copy(Vectors<T> from, View<T> to);
template <Scalar T>
void copy(View<T> from, Vectors<T> to);

// Between real and complex vectors, for a real problem with a complex shift.
template <Scalar T>
void copy_to_complex(Vectors<T> from, Vectors<ComplexOf<T>> to);
template <Scalar T>
void copy_part(Vectors<ComplexOf<T>> from, bool imaginary, Vectors<T> to);

// Sets to zero the rows of x in which the first column of `mask` is zero.
template <Scalar T>
void mask_rows(Vectors<T> mask, Vectors<T> x);

// Column j becomes the unit vector that has its 1 in row first + j, which may lie on another
// process.
template <Scalar T>
void set_identity(Index first, Vectors<T> x);

}  // namespace ritzpack
