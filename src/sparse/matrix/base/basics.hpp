// What every file of the sparse host uses: scalars, block views and failures.
#pragma once

#include <complex>
#include <cstdint>
#include <limits>

#include "sparse/matrix/base/failure.hpp"

namespace ritzpack::sparse {

using Index = std::int64_t;
using Row = std::int32_t;  // MUMPS and METIS number rows with 32 bits, and products read less
constexpr Index kLargestOrder = std::numeric_limits<Row>::max() - 1;

template <class T>
using Real = decltype(std::abs(T{}));
template <class T>
using Complex = std::complex<Real<T>>;
template <class T>
constexpr bool is_complex = !std::is_same_v<T, Real<T>>;
template <class T>
concept Scalar = std::is_floating_point_v<Real<T>>;

template <Scalar T>
T conjugate(T value) {
    if constexpr (is_complex<T>) return std::conj(value);
    return value;
}

// In double precision, where products of single-precision entries cannot overflow.
template <Scalar T>
using Wide = std::conditional_t<is_complex<T>, std::complex<double>, double>;

template <Scalar T>
double modulus(T value) {
    return std::abs(Wide<T>(value));
}

template <class T>
struct Block {
    T *data;
    Index rows, columns, ld;
    T &operator()(Index i, Index j) const { return data[i + j * ld]; }
    operator Block<const T>() const { return {data, rows, columns, ld}; }
};

// A vector's element by a signed index.
template <class Vector>
decltype(auto) at(Vector &vector, Index i) {
    return vector[std::size_t(i)];
}

}  // namespace ritzpack::sparse

// Instantiates a file's templates: RITZ_FOR_EACH_SCALAR(MACRO) expands MACRO(T) for the four types.
#define RITZ_FOR_EACH_SCALAR(MACRO) \
    MACRO(float) MACRO(double) MACRO(std::complex<float>) MACRO(std::complex<double>)
