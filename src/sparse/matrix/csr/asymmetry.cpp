// An entry that cancels in assembly keeps the rounding of its terms, and in a semidefinite element
// those are at most sqrt|m_ii m_jj|. That measure also does not change with the units of the
// unknowns.
#include "sparse/matrix/csr/asymmetry.hpp"

#include <charconv>

#include "sparse/matrix/csr/algebra.hpp"

namespace ritzpack::sparse {
namespace {

// A penalty on one diagonal entry would excuse anything. So no asymmetry is rounding if it exceeds
// this share of the two entries and of the smaller diagonal entry.
constexpr double kMostExcused = 1e-4;

// Two nearly equal numbers may be printed one unit apart in their last digit. That excuses a pair
// if it has at least the digits of C's %g, and if it happens to no more than this share of the
// pairs: a weak convection would show in most.
constexpr int kFewestDigits = 6;
constexpr double kMostInLastDigit = 0.1;

// The value of a unit in the last place of the shortest decimal that reads back as this number, or
// infinity if that has fewer than kFewestDigits digits.
template <class R>
double last_place(R value) {
    char text[32] = {};
    std::to_chars(text, text + sizeof text - 1, std::abs(value), std::chars_format::scientific);
    const char *exponent = std::strchr(text, 'e');
    const auto digits = int(exponent - text) - 1;  // without the point
    int power = 0;
    std::from_chars(exponent + (exponent[1] == '+' ? 2 : 1), text + sizeof text, power);
    return digits < kFewestDigits ? HUGE_VAL : std::pow(10.0, power - digits + 1);
}

template <class R>
bool agree_but_for_last_digit(R one, R other, double rounding) {
    constexpr double kOneUnit = 1.5;  // well above 1 and below 2, since decimals are not exact
    const double difference = std::abs(double(one) - double(other));
    if (difference <= rounding) return true;
    const double unit = std::min(last_place(one), last_place(other));
    return unit < HUGE_VAL && difference <= kOneUnit * unit;
}

}  // namespace

template <Scalar T>
void AsymmetryMeter<T>::measure(T one, T other, double ii, double jj) {
    const double diagonal = std::min(std::sqrt(ii) * std::sqrt(jj),
                                     std::min(ii, jj) * (kMostExcused / kRoundingAsymmetry<T>));
    const double scale = std::max({modulus(one), modulus(other), diagonal});
    const double size = std::abs(Wide<T>(one) / scale - Wide<T>(other) / scale);
    size_ = std::max(size_, size);
    if (size <= kRoundingAsymmetry<T> || unexplained_) return;
    const double rounding = kRoundingAsymmetry<T> * scale;
    if (is_finite(one) && is_finite(other) &&
        agree_but_for_last_digit(std::real(one), std::real(other), rounding) &&
        agree_but_for_last_digit(std::imag(one), std::imag(other), rounding))
        ++last_digits_;
    else
        unexplained_ = true;
}

template <Scalar T>
void AsymmetryMeter<T>::compare_all(const Csr<T> &matrix, const std::vector<double> &diagonal) {
    for (Index i = 0; i < matrix.rows && size_ <= Asymmetry::kSlight; ++i)
        for_row(matrix, i, [&](Row j, T value) {
            compare(value, entry(matrix, j, i), at(diagonal, i), at(diagonal, j));
        });
}

template <Scalar T>
Asymmetry AsymmetryMeter<T>::result(Group &group) const {
    const double surplus = group.sum(double(last_digits_) - kMostInLastDigit * double(compared_));
    const bool unexplained = group.any(unexplained_);
    return {group.max(size_), !unexplained && surplus <= 0};
}

template <Scalar T>
std::vector<double> diagonal_moduli(const Csr<T> &rows, Index first) {
    std::vector<double> diagonal(std::size_t(rows.rows));
    for (Index i = 0; i < rows.rows; ++i) at(diagonal, i) = modulus(entry(rows, i, first + i));
    return diagonal;
}

template <Scalar T>
std::vector<double> with_zeros_filled(std::vector<double> diagonal, const Csr<T> &rows,
                                      const std::function<double(Row)> &diagonal_of) {
    for (Index i = 0; i < rows.rows; ++i) {
        if (at(diagonal, i) > 0) continue;
        for_row(rows, i, [&](Row j, T value) {
            const double size = modulus(value), pivot = diagonal_of(j);
            if (pivot > 0) at(diagonal, i) = std::max(at(diagonal, i), size / pivot * size);
        });
    }
    return diagonal;
}

template <Scalar T>
Asymmetry asymmetry_of(const Csr<T> &matrix) {
    const std::vector<double> diagonal = diagonal_moduli(matrix, 0);
    AsymmetryMeter<T> meter;
    meter.compare_all(matrix,
                      with_zeros_filled(diagonal, matrix, [&](Row j) { return at(diagonal, j); }));
    return meter.result(*Group::alone());
}

#define INSTANTIATE(T)                                                                  \
    template class AsymmetryMeter<T>;                                                   \
    template std::vector<double> diagonal_moduli(const Csr<T> &, Index);                \
    template std::vector<double> with_zeros_filled(std::vector<double>, const Csr<T> &, \
                                                   const std::function<double(Row)> &); \
    template Asymmetry asymmetry_of(const Csr<T> &);
RITZ_FOR_EACH_SCALAR(INSTANTIATE)

}  // namespace ritzpack::sparse
