// The four scalar types, and what generic code needs to know about them.
#pragma once

#include <complex>
#include <cstdint>
#include <limits>
#include <type_traits>

#include "ritzpack.h"

namespace ritzpack {

using Index = std::int64_t;
using Complex = std::complex<double>;  // eigenvalues and shifts, whatever the vectors' type

template <class T>
constexpr bool kIsComplex = std::is_same_v<T, std::complex<float>> || std::is_same_v<T, Complex>;

template <class T>
concept Scalar = std::is_same_v<T, float> || std::is_same_v<T, double> || kIsComplex<T>;

template <Scalar T>
using RealOf = decltype(std::abs(T{}));
template <Scalar T>
using ComplexOf = std::complex<RealOf<T>>;

template <Scalar T>
constexpr double kEpsilon = std::numeric_limits<RealOf<T>>::epsilon();
constexpr double kInfinity = std::numeric_limits<double>::infinity();
constexpr double kNaN = std::numeric_limits<double>::quiet_NaN();

template <Scalar T>
constexpr int kScalarCode = kIsComplex<T> ? (sizeof(T) == 8 ? RITZ_COMPLEX64 : RITZ_COMPLEX128)
                                          : (sizeof(T) == 4 ? RITZ_REAL32 : RITZ_REAL64);

template <Scalar T>
T conjugate(T value) {
    if constexpr (kIsComplex<T>) return std::conj(value);
    return value;
}

template <Scalar T>
Complex widen(T value) {
    return {std::real(value), std::imag(value)};
}

// A real T takes the real part.
template <Scalar T>
T narrow(Complex value) {
    if constexpr (kIsComplex<T>) return T(value);
    return T(static_cast<RealOf<T>>(value.real()));
}

inline double nearest_power_of_2(double number) { return std::exp2(std::round(std::log2(number))); }

template <class Container>
Index length(const Container &container) {
    return static_cast<Index>(container.size());
}

}  // namespace ritzpack

// Templates are written in .cpp files, which end by applying one of their own macros to each type.
#define RITZ_EACH_SCALAR(MACRO) \
    MACRO(float) MACRO(double) MACRO(std::complex<float>) MACRO(std::complex<double>)
