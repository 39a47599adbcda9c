// How far a matrix is from being Hermitian, and whether the making of its entries explains that.
#pragma once

#include <functional>

#include "sparse/matrix/base/group.hpp"
#include "sparse/matrix/csr/csr.hpp"

namespace ritzpack::sparse {

struct Asymmetry {
    // Below this size a matrix was probably meant to be Hermitian.
    static constexpr double kSlight = 1e-3;

    // The largest |m_ij - conj(m_ji)|, relative to those entries or to sqrt|m_ii m_jj|, whichever
    // is larger. Beyond kSlight it is only a lower bound.
    double size = 0;
    bool is_rounding = true;

    static Asymmetry of_rectangle() { return {HUGE_VAL, false}; }
    bool is_slight() const { return size <= kSlight; }
};

// An asymmetry up to this size is rounding. In double precision it admits a matrix that has passed
// through text with ten digits, or whose assembly has lost six.
template <Scalar T>
constexpr double kRoundingAsymmetry =
    std::max<double>(1e-9, kMirrorRoundings *std::numeric_limits<Real<T>>::epsilon());

template <Scalar T>
class AsymmetryMeter {
public:
    // Takes two mirrored entries, and the moduli of their diagonal entries.
    void compare(T ij, T ji, double ii, double jj) {
        compared_ += ij != T(0) || ji != T(0);
        if (ij != conjugate(ji) && size_ <= Asymmetry::kSlight) measure(ij, conjugate(ji), ii, jj);
    }

    // Takes all entries of a square matrix.
    void compare_all(const Csr<T> &matrix, const std::vector<double> &diagonal);

    Asymmetry result(Group &group) const;

private:
    void measure(T one, T other, double ii, double jj);

    double size_ = 0;
    Index compared_ = 0, last_digits_ = 0;  // pairs; the second differ in their last printed digit
    bool unexplained_ = false;
};

// The moduli of the diagonal entries of some rows, of which the first is row `first` of the whole.
template <Scalar T>
std::vector<double> diagonal_moduli(const Csr<T> &rows, Index first);

// A multiplier has a zero on the diagonal. This puts in its place the largest |m_ij|^2 / |m_jj| of
// its row, which elimination would leave there. `diagonal_of(j)` is |m_jj|.
template <Scalar T>
std::vector<double> with_zeros_filled(std::vector<double> diagonal, const Csr<T> &rows,
                                      const std::function<double(Row)> &diagonal_of);

template <Scalar T>
Asymmetry asymmetry_of(const Csr<T> &matrix);

}  // namespace ritzpack::sparse
