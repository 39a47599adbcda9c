#include "vectors/kernels.hpp"

#include "platform/system.hpp"
#include "vectors/entries.hpp"
#include "vectors/tall.hpp"

namespace ritzpack {

template <Scalar T>
Matrix<T> local_inner(Vectors<T> v, Vectors<T> w) {
    return local_inner(entries(v), entries(w));
}

template <Scalar T>
List<Complex> local_dots(Vectors<T> x, Vectors<T> y) {
    return local_dots(entries(x), entries(y));
}

template <Scalar T>
void combine(Vectors<T> v, View<T> c, Vectors<T> w) {
    combine(entries(v), c, entries(w));
}

template <Scalar T>
void subtract_product(Vectors<T> v, View<T> c, Vectors<T> w) {
    subtract_product(entries(v), c, entries(w));
}

template <Scalar T>
void blend(const List<Complex> &alpha, Vectors<T> x, const List<Complex> &beta, Vectors<T> y) {
    blend(alpha, entries(x), beta, entries(y));
}

template <Scalar T>
Squares local_residuals(Vectors<T> ax, const List<double> &values, Vectors<T> bx) {
    return local_residuals(entries(ax), values, entries(bx));
}

template <Scalar T>
void recur(double alpha, Vectors<T> y, double beta, Vectors<T> x, Vectors<T> older, double weight,
           Vectors<T> sum) {
    recur(alpha, entries(y), beta, entries(x), entries(older), weight, entries(sum));
}

template <Scalar T>
void give_back(Vectors<T> x) {
    if (x.cols > 0)
        platform::advise(x.address(), size_t(x.stride() * (x.cols - 1) + x.rows) * sizeof(T),
                         platform::Advice::kGiveBack);
}

template <Scalar T>
bool all_finite(Vectors<T> x) {
    return all_finite(entries(x));
}

template <Scalar T>
void copy(Vectors<T> from, Vectors<T> to) {
    copy(entries(from), entries(to));
}

template <Scalar T>
void permute_columns(Vectors<T> x, const List<Index> &order) {
    permute_columns(entries(x), order);
}

template <Scalar T>
void set_zero(Vectors<T> x) {
    fill(entries(x), T(0));
}

template <Scalar T>
void swap_columns(Vectors<T> x, Index i, Index j) {
    const View<T> all = entries(x);
    std::swap_ranges(all.column(i), all.column(i) + x.rows, all.column(j));
}

template <Scalar T>
void rescale(double factor, Vectors<T> x) {
    const View<T> all = entries(x);
    for (Index j = 0; j < x.cols && factor != 1; ++j)
        for (Index i = 0; i < x.rows; ++i) all(i, j) = narrow<T>(factor * widen(all(i, j)));
}

template <Scalar T>
void copy(Vectors<T> from, View<T> to) {
    copy(entries(from), to);
}

template <Scalar T>
void copy(View<T> from, Vectors<T> to) {
    copy(from, entries(to));
}

template <Scalar T>
void copy_to_complex(Vectors<T> from, Vectors<ComplexOf<T>> to) {
    for (Index j = 0; j < from.cols; ++j)
        std::copy_n(entries(from).column(j), from.rows, entries(to).column(j));
}

template <Scalar T>
void copy_part(Vectors<ComplexOf<T>> from, bool imaginary, Vectors<T> to) {
    const auto part = [&](ComplexOf<T> entry) { return imaginary ? entry.imag() : entry.real(); };
    for (Index j = 0; j < from.cols; ++j) {
        const ComplexOf<T> *column = entries(from).column(j);
        std::transform(column, column + from.rows, entries(to).column(j), part);
    }
}

template <Scalar T>
void mask_rows(Vectors<T> mask, Vectors<T> x) {
    for (Index j = 0; j < x.cols; ++j)
        for (Index i = 0; i < x.rows; ++i)
            if (entries(mask)(i, 0) == T(0)) entries(x)(i, j) = 0;
}

template <Scalar T>
void set_identity(Index first, Vectors<T> x) {
    for (Index j = 0; j < x.cols; ++j)
        for (Index i = 0; i < x.rows; ++i) entries(x)(i, j) = T(i == first + j);
}

// NOLINTBEGIN(bugprone-macro-parentheses): the argument is a type
#define RITZ_INSTANTIATE(T)                                                                      \
    template Matrix<T> local_inner(Vectors<T>, Vectors<T>);                                      \
    template List<Complex> local_dots(Vectors<T>, Vectors<T>);                                   \
    template void combine(Vectors<T>, View<T>, Vectors<T>);                                      \
    template void subtract_product(Vectors<T>, View<T>, Vectors<T>);                             \
    template void blend(const List<Complex> &, Vectors<T>, const List<Complex> &, Vectors<T>);   \
    template Squares local_residuals(Vectors<T>, const List<double> &, Vectors<T>);              \
    template void recur(double, Vectors<T>, double, Vectors<T>, Vectors<T>, double, Vectors<T>); \
    template void give_back(Vectors<T>);                                                         \
    template bool all_finite(Vectors<T>);                                                        \
    template void copy(Vectors<T>, Vectors<T>);                                                  \
    template void permute_columns(Vectors<T>, const List<Index> &);                              \
    template void set_zero(Vectors<T>);                                                          \
    template void swap_columns(Vectors<T>, Index, Index);                                        \
    template void rescale(double, Vectors<T>);                                                   \
    template void copy(Vectors<T>, View<T>);                                                     \
    template void copy(View<T>, Vectors<T>);                                                     \
    template void copy_to_complex(Vectors<T>, Vectors<ComplexOf<T>>);                            \
    template void copy_part(Vectors<ComplexOf<T>>, bool, Vectors<T>);                            \
    template void mask_rows(Vectors<T>, Vectors<T>);                                             \
    template void set_identity(Index, Vectors<T>);
// NOLINTEND(bugprone-macro-parentheses)
RITZ_EACH_SCALAR(RITZ_INSTANTIATE)

}  // namespace ritzpack
