#include "sparse/direct/system/scaling.hpp"

namespace ritzpack::sparse {
namespace {

using std::size_t;
using Scales = std::vector<double>;

constexpr double kNearEnough = 4;  // a row whose largest entry is within this factor of 1
constexpr int kMostSweeps = 12;    // each halves the exponents, which start below 2^11

// If an entry is far larger than the geometric mean of its two diagonal entries, neither of them is
// used for scaling, unless the root of one exceeds the other's by this factor. So a stiffness still
// scales its row when it is coupled to a multiplier with a tiny regularising diagonal.
constexpr double kFarLarger = 1e4;

// The power of two that brings `size` near 1.
double inverse(double size) {
    constexpr int kLargest = std::numeric_limits<double>::max_exponent - 2;
    return size > 0 ? std::ldexp(1.0, std::clamp(-std::ilogb(size), -kLargest, kLargest)) : 1;
}

bool is_balanced(double size) { return size <= kNearEnough && size * kNearEnough >= 1; }

// The two forms of a matrix. fold<Column>(join, term) joins term(i, j, size) over the entries j of
// each row i, or of each column, starting from 0.
template <Scalar R>
struct Triplets {
    const Pattern &pattern;
    const std::vector<R> &sizes;

    Index order() const { return pattern.order; }

    Scales diagonal() const {
        return fold<false>(Group::kSum,
                           [](size_t i, size_t j, double size) { return i == j ? size : 0; });
    }

    template <bool Column, class Term>
    Scales fold(Group::Operation join, Term term) const {
        Scales result(static_cast<size_t>(pattern.order));
        const auto add = [&](size_t i, size_t j, double size) {
            const double value = term(i, j, size);
            result[i] = join == Group::kSum ? result[i] + value : std::max(result[i], value);
        };
        pattern.for_each([&](size_t i, size_t j, size_t k) {
            if (!Column || (pattern.symmetric && i != j)) add(i, j, sizes[k]);
            if (Column || (pattern.symmetric && i != j)) add(j, i, sizes[k]);
        });
        pattern.group().reduce(result, join);
        return result;
    }
};

template <Scalar F>
struct Rows {
    const ShiftedRows<F> &matrix;

    Index order() const { return matrix.order(); }

    Scales diagonal() const {
        Scales result(static_cast<size_t>(matrix.order()));
        matrix.each([&](Index i) {
            matrix.for_diagonal(i, [&](Wide<F> entry) { at(result, i) += magnitude(entry); });
        });
        return result;
    }

    template <bool Column, class Term>
    Scales fold(Group::Operation join, Term term) const {
        Scales result(static_cast<size_t>(matrix.order()));
        matrix.each([&](Index i) {
            double own = 0;
            matrix.template for_line<Column>(i, [&](Row j, Wide<F> entry) {
                const double value = term(size_t(i), size_t(j), magnitude(entry));
                own = join == Group::kSum ? own + value : std::max(own, value);
            });
            at(result, i) = own;
        });
        return result;
    }
};

// The largest entry in each row of M diag(scales), or in each column of diag(scales) M.
template <bool Column, class Form>
Scales largest_entries(const Form &matrix, const Scales &scales) {
    return matrix.template fold<Column>(
        Group::kMax, [&](size_t, size_t j, double size) { return size * scales[j]; });
}

template <class Form>
Scaling rows_then_columns(const Form &matrix) {
    Scales rows = largest_entries<false>(matrix, Scales(size_t(matrix.order()), 1));
    for (double &scale : rows) scale = inverse(scale);
    Scales columns = largest_entries<true>(matrix, rows);
    for (double &scale : columns) scale = inverse(scale);
    return {std::move(rows), std::move(columns)};
}

// The scales that make the diagonal 1. They are 0 for a row whose diagonal is too small to stand
// for it, such as that of a Lagrange multiplier.
template <class Form>
Scales by_diagonal(const Form &matrix, Scales roots) {
    const Scales dwarfed =
        matrix.template fold<false>(Group::kMax, [&](size_t i, size_t j, double size) {
            return double(size > kNearEnough * roots[i] * roots[j] &&
                          roots[i] <= kFarLarger * roots[j]);
        });
    for (size_t i = 0; i < roots.size(); ++i)
        roots[i] = roots[i] > 0 && dwarfed[i] == 0 ? inverse(roots[i]) : 0;
    return roots;
}

// Ruiz's iteration has many fixed points. Starting from the diagonal picks one at which the
// stiffness of a saddle point does not vanish beside its constraints.
template <class Form>
Scaling symmetrically(const Form &matrix) {
    Scales roots = matrix.diagonal(), scales(roots.size());
    for (size_t i = 0; i < roots.size(); ++i) scales[i] = inverse(roots[i] = std::sqrt(roots[i]));
    // The diagonal of a definite matrix is enough, and one pass shows that.
    const Scales first = largest_entries<false>(matrix, scales);
    bool changed = false;
    for (size_t i = 0; i < scales.size(); ++i)
        changed |= !(roots[i] > 0 && is_balanced(first[i] * scales[i]));
    if (changed) scales = by_diagonal(matrix, std::move(roots));
    for (int sweep = 0; changed && sweep < kMostSweeps; ++sweep) {
        const Scales largest = largest_entries<false>(matrix, scales);
        changed = false;
        for (size_t i = 0; i < scales.size(); ++i) {
            const double size = largest[i] * scales[i];
            if (scales[i] > 0 && (is_balanced(size) || size == 0)) continue;
            scales[i] = scales[i] > 0 ? scales[i] * inverse(std::sqrt(size)) : inverse(largest[i]);
            changed = true;
        }
    }
    return {scales, scales};
}

}  // namespace

template <Scalar R>
Scaling equilibrate(const Pattern &pattern, const std::vector<R> &sizes) {
    const Triplets<R> matrix{pattern, sizes};
    return pattern.symmetric ? symmetrically(matrix) : rows_then_columns(matrix);
}

template <Scalar F>
Scaling equilibrate(const ShiftedRows<F> &matrix) {
    const Rows<F> rows{matrix};
    return matrix.mirror() != Mirror::kNone ? symmetrically(rows) : rows_then_columns(rows);
}

#define INSTANTIATE(F) template Scaling equilibrate(const ShiftedRows<F> &);
RITZ_FOR_EACH_SCALAR(INSTANTIATE)
template Scaling equilibrate(const Pattern &, const std::vector<float> &);
template Scaling equilibrate(const Pattern &, const std::vector<double> &);

}  // namespace ritzpack::sparse
