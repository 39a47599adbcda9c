#include "drivers/equilibrate.hpp"

#include "problem/balance.hpp"
#include "problem/faint_rows.hpp"

namespace ritzpack {
namespace {

constexpr int kMostSweeps = 20;

// The moduli of a pencil's entries, and the factors that their rows and columns have had.
struct Scaling {
    Matrix<double> sizes;
    List<double> rows;
    List<double> columns;

    explicit Scaling(Index n) : sizes(n, n), rows(n, 1), columns(n, 1) {}

    View<double> row(Index i) const { return sizes.band(i, 1); }
    View<double> column(Index j) const { return sizes.columns(j, 1); }
    void scale(Index k, double of_row, double of_column) {
        rows[k] *= of_row;
        columns[k] *= of_column;
        for (Index i = 0; i < sizes.rows; ++i) {
            sizes(k, i) *= of_row;
            sizes(i, k) *= of_column;
        }
    }
};

bool raise_faint_columns(Scaling &scaling, double strong, double most) {
    bool any = false;
    for (Index j = 0; j < scaling.sizes.cols; ++j) {
        const double strength = frobenius_norm(scaling.column(j)) / strong;
        if (!(strength > 0 && strength < kFaint)) continue;
        scaling.scale(j, 1, std::min(1 / strength, most));
        any = true;
    }
    return any;
}

// Osborne's iteration. The diagonal counts, so that a nearly triangular matrix is not scaled
// without end.
void balance_entries(Scaling &scaling) {
    bool moved = true;
    for (int sweep = 0; sweep < kMostSweeps && std::exchange(moved, false); ++sweep) {
        for (Index k = 0; k < scaling.sizes.cols; ++k) {
            const double row = frobenius_norm(scaling.row(k));
            const double column = frobenius_norm(scaling.column(k));
            if (row == 0 || column == 0 || std::max(row / column, column / row) < 2) continue;
            const double factor = std::sqrt(row / column);
            scaling.scale(k, 1 / factor, factor);
            moved = true;
        }
    }
}

template <Scalar T>
void multiply(const Pencil<T> &pencil, const List<double> &factors, List<RealOf<T>> &gains) {
    if (gains.empty()) gains = List<RealOf<T>>(pencil.rows, 1);
    for (Index i = 0; i < pencil.rows; ++i) gains[i] *= RealOf<T>(factors[pencil.first_row + i]);
}

}  // namespace

template <Scalar T>
Task<> equilibrate(const Problem<T> &problem, const DensePencil<T> &dense) {
    Pencil<T> &pencil = problem.pencil;
    const Index n = pencil.order;
    const bool has_b = pencil.has_b();
    Scaling scaling(n);
    for (Index j = 0; j < n; ++j)
        for (Index i = 0; i < n; ++i)
            scaling.sizes(i, j) = std::max(std::abs(widen(dense.a(i, j))) / problem.pencil.scale(),
                                           has_b ? std::abs(widen(dense.b(i, j))) : 0);
    const bool faint =
        has_b && raise_faint_columns(scaling, problem.pencil.b.hard, std::pow(kEpsilon<T>, -2));
    const double before = frobenius_norm<double>(scaling.sizes);
    // Schur vectors must be orthonormal as they are, which undoes a balance.
    if (problem.settings.form != Form::kSchur) balance_entries(scaling);
    if (!faint && kLeastBalanceGain * frobenius_norm<double>(scaling.sizes) >= before) co_return;

    for (Index j = 0; j < n; ++j) {
        for (Index i = 0; i < n; ++i) {
            const double factor = scaling.rows[i] * scaling.columns[j];
            dense.a(i, j) = narrow<T>(factor * widen(dense.a(i, j)));
            dense.b(i, j) = narrow<T>(factor * widen(dense.b(i, j)));
        }
    }
    multiply(pencil, scaling.rows, pencil.gains.rows);
    multiply(pencil, scaling.columns, pencil.gains.unknowns);
    pencil.has_faint_rows = true;
    co_await measure_scaled(problem);
}

#define RITZ_INSTANTIATE(T) template Task<> equilibrate(const Problem<T> &, const DensePencil<T> &);
RITZ_EACH_SCALAR(RITZ_INSTANTIATE)

}  // namespace ritzpack
