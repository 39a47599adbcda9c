#include "sparse/host/redundancy.hpp"

#include "sparse/host/constraint/dependence.hpp"

namespace ritzpack::sparse {
namespace {

using Numbers = std::vector<double>;  // one for each row of the whole pencil, on every process

// The relative size of what assembly leaves of a zero, in roundings
constexpr double kEliminationRoundings = 64;

// Elimination squares the angle between two constraints, so below the root of the rounding unit it
// cannot tell them apart. Single precision has no such margin, since the singular values of a sound
// divergence on a fine mesh are lower than that.
template <Scalar T>
double constraint_tolerance() {
    return std::max(epsilon_to<double>(0.5), epsilon_to<T>(2.0 / 3));
}

// What the diagonals say of the unknowns
struct Unknowns {
    Numbers stiffness;     // of one with mass, or stiffness of the usual sign; else 0
    Numbers is_candidate;  // the others, which may be multipliers
};

// A multiplier has zero on the diagonal of A, or the opposite sign to the stiffness if it is
// stabilised. A massless unknown with a stiffness is none: a slender chain of those is nearly
// dependent without being redundant.
template <Scalar T>
Unknowns sort_unknowns(const Matrix<T> &a, const RowSummary<T> &masses) {
    const RowSummary<T> rows = a.summary();
    double sums[3] = {};  // of the signs of the stiffness, of log |a_ii / b_ii|, and its terms
    for (Index i = 0; i < a.rows(); ++i) {
        const T stiffness = at(rows.diagonal, i), mass = at(masses.diagonal, i);
        if (masses.is_empty(i) || stiffness == T(0)) continue;
        sums[0] += std::real(stiffness) < 0 ? -1 : 1;
        if (mass == T(0)) continue;
        sums[1] += std::log(modulus(stiffness)) - std::log(modulus(mass));
        sums[2] += 1;
    }
    a.group().reduce(sums, Group::kSum);
    const double sign = sums[0] < 0 ? -1 : 1, ratio = sums[2] > 0 ? std::exp(sums[1] / sums[2]) : 0;
    const double noise = kEliminationRoundings * epsilon_to<T>(1);
    Unknowns unknowns{Numbers(std::size_t(a.parts().order())),
                      Numbers(std::size_t(a.parts().order()))};
    for (Index i = 0, row = a.parts().first(); i < a.rows(); ++i, ++row) {
        const T stiffness = at(rows.diagonal, i), mass = at(masses.diagonal, i);
        if (mass == T(0) && sign * std::real(stiffness) <= noise * at(rows.rest, i))
            at(unknowns.is_candidate, row) = 1;
        else
            at(unknowns.stiffness, row) = std::max(modulus(stiffness), ratio * modulus(mass));
    }
    a.group().reduce(unknowns.stiffness, Group::kMax);
    a.group().reduce(unknowns.is_candidate, Group::kMax);
    return unknowns;
}

// The multipliers' columns of A, or their rows as columns, in their places in a square matrix.
// Only the root process gets any.
template <Scalar T>
Csr<Wide<T>> constraints_of(const Matrices<T> &pencil, Numbers is_multiplier, bool by_rows) {
    for_each_term<T>(*pencil.b, [&](Row i, Row j, T) { at(is_multiplier, by_rows ? i : j) = 0; });
    Group &group = pencil.a->group();
    for (double &flag : is_multiplier) flag = -flag;
    group.reduce(is_multiplier, Group::kMax);  // 0 if any process has found a mass
    std::vector<Triplet<T>> terms;
    for_each_term<T>(*pencil.a, [&](Row i, Row j, T value) {
        if (by_rows) std::swap(i, j);
        if (at(is_multiplier, j) != 0) terms.push_back({i, j, value});
    });
    terms = group.gather(terms);
    const Index n = std::ssize(is_multiplier);
    return collect<Wide<T>>(n, n, [&](auto add) {
        for (const auto &[i, j, value] : terms) add(i, j, Wide<T>(value));
    });
}

// One side of the search: for right null vectors, or for left ones.
template <Scalar W>
class Constraints {
public:
    // Each row is divided by the root of its stiffness, which takes out the units of the unknowns.
    // The square of a column's largest entry is then about the pivot that elimination would give
    // its multiplier, and stands for the stiffness of that one's row. Rows that are still small are
    // enlarged, but at most by `most_gain`, since they may hold nothing but noise.
    Constraints(Csr<W> matrix, const Numbers &stiffness, double most_gain)
        : matrix_(std::move(matrix)), roots_(stiffness), sizes_(stiffness.size()) {
        for (double &root : roots_) root = std::sqrt(root);
        matrix_.for_each([&](Row i, Row j, W value) {
            if (at(roots_, i) > 0)
                at(sizes_, j) = std::max(at(sizes_, j), std::abs(value) / at(roots_, i));
        });
        for (Index i = 0; i < matrix_.rows; ++i) {
            const double root = at(roots_, i) > 0 ? at(roots_, i) : at(sizes_, i);
            double largest = 0;
            for_row(matrix_, i, [&](Row j, W value) {
                largest = std::max(largest, std::abs(value) / size(j));
            });
            at(roots_, i) = root > 0 ? std::clamp(largest, root / most_gain, root) : largest;
        }
    }

    // Multipliers with a zero diagonal come first, to `tolerance`. Then all come together, but only
    // to `rounding`, since elimination squares nothing where there is a diagonal.
    std::vector<Row> redundant(double tolerance, double rounding) const {
        std::vector<char> stabilised(sizes_.size()), left_out(sizes_.size());
        for (Index j = 0; j < matrix_.columns; ++j)
            at(stabilised, j) =
                std::abs(entry(matrix_, j, j)) > rounding * at(sizes_, j) * at(sizes_, j);
        std::vector<Row> found = dependent_columns(scaled(stabilised), tolerance);
        if (std::ranges::count(stabilised, 1) == 0) return found;
        for (const Row j : found) at(left_out, j) = 1;
        for (const Row j : dependent_columns(scaled(left_out), rounding)) found.push_back(j);
        std::ranges::sort(found);
        return found;
    }

private:
    double size(Row j) const { return at(sizes_, j) > 0 ? at(sizes_, j) : 1; }

    Csr<W> scaled(const std::vector<char> &left_out) const {
        Csr<W> part = unfilled<W>(matrix_.rows, matrix_.columns, matrix_.entries());
        for (Index i = 0; i < matrix_.rows; ++i) {
            for_row(matrix_, i, [&](Row j, W value) {
                if (at(left_out, j) == 0 && value != W(0)) append(part, j, value / at(roots_, i));
            });
            end_row(part);
        }
        return part;
    }

    Csr<W> matrix_;
    Numbers roots_, sizes_;
};

// The median of the positive numbers, or 1 if there is none
double typical_of(Numbers numbers) {
    std::erase_if(numbers, [](double number) { return !(number > 0); });
    const auto middle = numbers.begin() + std::ssize(numbers) / 2;
    std::nth_element(numbers.begin(), middle, numbers.end());
    return numbers.empty() ? 1 : *middle;
}

// A redundant equation and a redundant multiplier for each null vector, with the entry that is to
// take their place.
template <Scalar T>
std::vector<Triplet<T>> releases(Csr<Wide<T>> columns, Csr<Wide<T>> rows, const Numbers &stiffness,
                                 bool hermitian) {
    const double tolerance = constraint_tolerance<T>(),
                 rounding = kEliminationRoundings * epsilon_to<T>(1);
    // The equations of a general pencil have scales of their own, which the diagonal shows only in
    // part. Enlarging its rows may use half of the digits between noise and the tolerance.
    const double gain = hermitian ? 1 : std::sqrt(tolerance / rounding);
    const Constraints<Wide<T>> right(std::move(columns), stiffness, gain);
    const std::vector<Row> unknowns = right.redundant(tolerance, rounding);
    if (unknowns.empty()) return {};
    const std::vector<Row> equations =
        hermitian ? unknowns
                  : Constraints(std::move(rows), stiffness, gain).redundant(tolerance, rounding);
    if (equations.size() != unknowns.size()) return {};  // there is no regular part to split off
    std::vector<Triplet<T>> entries;
    const T value = Real<T>(typical_of(stiffness));
    for (std::size_t k = 0; k < unknowns.size(); ++k)
        entries.push_back({equations[k], unknowns[k], value});
    return entries;
}

}  // namespace

template <Scalar T>
void release_redundant_constraints(Matrices<T> &pencil, const RowSummary<T> &masses) {
    Group &group = pencil.a->group();
    bool has_massless_row = false;
    for (Index i = 0; i < pencil.a->rows(); ++i) has_massless_row |= masses.is_empty(i);
    if (!group.any(has_massless_row)) return;
    const Unknowns unknowns = sort_unknowns(*pencil.a, masses);
    if (std::ranges::count(unknowns.is_candidate, 1.0) < 2) return;

    const bool hermitian = pencil.are_hermitian();
    Csr<Wide<T>> columns = constraints_of(pencil, unknowns.is_candidate, false), rows;
    if (!hermitian) rows = constraints_of(pencil, unknowns.is_candidate, true);
    std::vector<Triplet<T>> entries;
    if (group.is_root())
        entries = releases<T>(std::move(columns), std::move(rows), unknowns.stiffness, hermitian);
    group.broadcast(entries);
    if (entries.empty()) return;

    const Numbering &numbering = pencil.a->numbering();
    const Row first = entries[0].column;
    const Index unknown = group.is_alone() ? numbering.unknowns_of_rows().data()[first] : first;
    const bool one = entries.size() == 1;
    pencil.remark(sentence(entries.size(), one ? " constraint is" : " constraints are",
                           " redundant, and so left out; ", one ? "its" : "the first one's",
                           " multiplier is unknown ", unknown + 1, " (counting from 1)"));
    std::vector<bool> is_equation(unknowns.stiffness.size()), is_multiplier(is_equation.size());
    for (const Triplet<T> &entry : entries)
        at(is_equation, entry.row) = at(is_multiplier, entry.column) = true;
    const EntryFactor is_kept = [=](Row i, Row j) {
        return !at(is_equation, i) && !at(is_multiplier, j);
    };
    pencil.a = edited(pencil.a, is_kept, entries);
}

#define INSTANTIATE(T) \
    template void release_redundant_constraints(Matrices<T> &, const RowSummary<T> &);
RITZ_FOR_EACH_SCALAR(INSTANTIATE)

}  // namespace ritzpack::sparse
