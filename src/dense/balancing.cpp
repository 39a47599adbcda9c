#include "dense/balancing.hpp"

#include "dense/small.hpp"

namespace ritzpack {
namespace {

constexpr int kMostSweeps = 20;

void scale(Balance &balance, View<double> sizes, Index k, double of_row, double of_column) {
    balance.rows[k] *= of_row;
    balance.columns[k] *= of_column;
    rescale(of_row, sizes.band(k, 1));
    rescale(of_column, sizes.columns(k, 1));
}

// A sweep of Osborne's iteration. The diagonal counts, so that a nearly triangular matrix is not
// scaled without end.
bool sweep(Balance &balance, View<double> sizes) {
    bool moved = false;
    for (Index k = 0; k < sizes.cols; ++k) {
        const double row = frobenius_norm(sizes.band(k, 1)),
                     column = frobenius_norm(sizes.columns(k, 1));
        if (row == 0 || column == 0 || std::max(row / column, column / row) <= 2) continue;
        const double factor = nearest_power_of_2(std::sqrt(row / column));
        scale(balance, sizes, k, 1 / factor, factor);
        moved = true;
    }
    return moved;
}

}  // namespace

Balance balance_entries(Matrix<double> sizes, double strong, double most, bool similarity) {
    Balance balance{List<double>(sizes.rows, 1), List<double>(sizes.cols, 1)};
    bool faint = false;
    for (Index j = 0; j < sizes.cols; ++j) {
        const double norm = frobenius_norm(sizes.columns(j, 1));
        if (!(norm > 0 && norm < kFaint * strong)) continue;
        scale(balance, sizes, j, 1, nearest_power_of_2(std::min(strong / norm, most)));
        faint = true;
    }
    const double before = frobenius_norm<double>(sizes);
    for (int sweeps = 0; similarity && sweeps < kMostSweeps && sweep(balance, sizes);) ++sweeps;
    return faint || kLeastBalanceGain * frobenius_norm<double>(sizes) < before ? balance
                                                                               : Balance();
}

}  // namespace ritzpack
