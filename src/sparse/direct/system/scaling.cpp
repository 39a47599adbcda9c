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

void raise(double &largest, double value) { largest = std::max(largest, value); }

template <Scalar R>
Scaling rows_then_columns(const Pattern &pattern, const std::vector<R> &sizes) {
    Scales rows(size_t(pattern.order)), columns(rows.size());
    pattern.for_each([&](size_t i, size_t, size_t k) { raise(rows[i], sizes[k]); });
    pattern.group().reduce(rows, Group::kMax);
    for (double &scale : rows) scale = inverse(scale);
    pattern.for_each([&](size_t i, size_t j, size_t k) { raise(columns[j], rows[i] * sizes[k]); });
    pattern.group().reduce(columns, Group::kMax);
    for (double &scale : columns) scale = inverse(scale);
    return {std::move(rows), std::move(columns)};
}

// The scales that make the diagonal 1. They are 0 for a row whose diagonal is too small to stand
// for it, such as that of a Lagrange multiplier.
template <Scalar R>
Scales by_diagonal(const Pattern &pattern, const std::vector<R> &sizes) {
    Scales roots(size_t(pattern.order)), dwarfed(roots.size());
    pattern.for_each([&](size_t i, size_t j, size_t k) { roots[i] += i == j ? sizes[k] : 0; });
    pattern.group().reduce(roots, Group::kSum);
    for (double &root : roots) root = std::sqrt(root);
    pattern.for_each([&](size_t i, size_t j, size_t k) {
        if (sizes[k] <= kNearEnough * roots[i] * roots[j]) return;
        if (roots[i] <= kFarLarger * roots[j]) dwarfed[i] = 1;
        if (roots[j] <= kFarLarger * roots[i]) dwarfed[j] = 1;
    });
    pattern.group().reduce(dwarfed, Group::kMax);
    for (size_t i = 0; i < roots.size(); ++i)
        roots[i] = roots[i] > 0 && dwarfed[i] == 0 ? inverse(roots[i]) : 0;
    return roots;
}

// The largest entry in each row of the symmetric M diag(scales).
template <Scalar R>
Scales largest_in_rows(const Pattern &pattern, const std::vector<R> &sizes, const Scales &scales) {
    Scales largest(scales.size());
    pattern.for_each([&](size_t i, size_t j, size_t k) {
        raise(largest[i], sizes[k] * scales[j]);
        raise(largest[j], sizes[k] * scales[i]);
    });
    pattern.group().reduce(largest, Group::kMax);
    return largest;
}

// Ruiz's iteration has many fixed points. Starting from the diagonal picks one at which the
// stiffness of a saddle point does not vanish beside its constraints.
template <Scalar R>
Scaling symmetrically(const Pattern &pattern, const std::vector<R> &sizes) {
    Scales scales = by_diagonal(pattern, sizes);
    bool changed = true;
    for (int sweep = 0; changed && sweep < kMostSweeps; ++sweep) {
        const Scales largest = largest_in_rows(pattern, sizes, scales);
        changed = false;
        for (size_t i = 0; i < scales.size(); ++i) {
            const double size = largest[i] * scales[i];
            const bool balanced = size <= kNearEnough && size * kNearEnough >= 1;
            if (scales[i] > 0 && (balanced || size == 0)) continue;
            scales[i] = scales[i] > 0 ? scales[i] * inverse(std::sqrt(size)) : inverse(largest[i]);
            changed = true;
        }
    }
    return {scales, scales};
}

}  // namespace

template <Scalar R>
Scaling equilibrate(const Pattern &pattern, const std::vector<R> &sizes) {
    return pattern.symmetric ? symmetrically(pattern, sizes) : rows_then_columns(pattern, sizes);
}

template Scaling equilibrate(const Pattern &, const std::vector<float> &);
template Scaling equilibrate(const Pattern &, const std::vector<double> &);

}  // namespace ritzpack::sparse
