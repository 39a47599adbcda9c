#include "parallel/space.hpp"

#include <cmath>

namespace ritzpack {

template <Scalar T>
Task<> Space<T>::count_rows() {
    auto total = static_cast<double>(rows);
    co_await sum(&total, 1);
    order = std::llround(total);
}

// Narrow blocks come and go in every step. One of a width that has been had before is taken to fit.
template <Scalar T>
void Space<T>::note_allocation(Index count) const {
    constexpr Index kNarrow = 16;
    const std::uint64_t width = std::uint64_t(1) << std::clamp<Index>(count, 0, kNarrow);
    if (count > kNarrow || (widths_seen_ & width) == 0) host.note_allocation();
    widths_seen_ |= width;
}

template <Scalar T>
VectorArray<T> Space<T>::vectors(Index count) const {
    note_allocation(count);
    return VectorArray<T>(rows, count, blocks == 1);
}

template <Scalar T>
VectorArray<T> Space<T>::host_vectors(Index count) const {
    note_allocation(count);
    return VectorArray<T>(rows / blocks, count);
}

template <Scalar T>
Task<> Space<T>::sum(List<Complex> &first, List<Complex> &second) {
    if (!host.offers(RITZ_SUM)) co_return;
    const Index count = first.size();
    first.insert(first.end(), second.begin(), second.end());
    co_await sum(reinterpret_cast<double *>(first.data()), 2 * first.size());
    std::copy(first.begin() + count, first.end(), second.begin());
    first.resize(count);
}

template <Scalar T>
Task<> Space<T>::sum(View<T> small) {
    if (!host.offers(RITZ_SUM)) co_return;
    using Wide = std::conditional_t<kIsComplex<T>, Complex, double>;
    List<Wide> numbers;
    for (Index j = 0; j < small.cols; ++j)
        numbers.insert(numbers.end(), small.column(j), small.column(j) + small.rows);
    co_await sum(reinterpret_cast<double *>(numbers.data()), numbers.size() * (1 + kIsComplex<T>));
    for (Index k = 0; k < numbers.size(); ++k)
        small(k % small.rows, k / small.rows) = narrow<T>(numbers[k]);
}

template <Scalar T>
Task<Matrix<T>> Space<T>::inner(Vectors<T> v, Vectors<T> w) {
    Matrix<T> products = local_inner(v, w);
    co_await sum(products);
    co_return products;
}

template <Scalar T>
Task<List<Complex>> Space<T>::dots(Vectors<T> x, Vectors<T> y) {
    List<Complex> products = local_dots(x, y);
    co_await sum(reinterpret_cast<double *>(products.data()), 2 * products.size());
    co_return products;
}

template <Scalar T>
Task<List<double>> Space<T>::norms(Vectors<T> x) {
    const List<Complex> squares = co_await dots(x, x);
    List<double> roots;
    for (Complex square : squares) roots.push_back(std::sqrt(square.real()));
    co_return roots;
}

template <Scalar T>
Matrix<T> Space<T>::random_coefficients(Index height, Index width) {
    Matrix<T> coefficients(height, width);
    random_.fill<T>(coefficients, 0);
    return coefficients;
}

#define RITZ_INSTANTIATE(T) template class Space<T>;
RITZ_EACH_SCALAR(RITZ_INSTANTIATE)

}  // namespace ritzpack
