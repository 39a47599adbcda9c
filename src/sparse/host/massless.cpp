#include "sparse/host/massless.hpp"

namespace ritzpack::sparse {
namespace {

// The median of |a_ii / b_ii| on the rows whose mass is at least `least`, or 0 if there is none.
template <Scalar T>
double typical_quotient(const RowSummary<T> &a, const RowSummary<T> &b, double least,
                        Group &group) {
    std::vector<double> quotients;
    for (Index i = 0; i < std::ssize(b.diagonal); ++i) {
        const double stiffness = modulus(at(a.diagonal, i)), mass = modulus(at(b.diagonal, i));
        if (stiffness > 0 && mass > 0 && mass >= least) quotients.push_back(stiffness / mass);
    }
    const auto middle = quotients.begin() + std::ssize(quotients) / 2;
    std::nth_element(quotients.begin(), middle, quotients.end());
    return group.typical(quotients.empty() ? 0 : *middle, std::ssize(quotients));
}

}  // namespace

// A row in tiny units has a tiny mass too, so its eigenvalue must also be out of range.
template <Scalar T>
void drop_negligible_masses(Matrices<T> &pencil, RowSummary<T> &masses) {
    const double range = std::sqrt(double(std::numeric_limits<Real<T>>::min()));
    Group &group = pencil.b->group();
    double largest = 0;
    for (const T mass : masses.diagonal) largest = std::max(largest, modulus(mass));
    const double least = range * group.max(largest);
    const auto is_tiny = [&](T mass) { return mass != T(0) && modulus(mass) < least; };
    if (!group.any(std::ranges::any_of(masses.diagonal, is_tiny))) return;

    const RowSummary<T> stiffness = pencil.a->summary();
    const double typical = typical_quotient(stiffness, masses, least, group);
    std::vector<Row> removed;
    for (Index i = 0; i < pencil.b->rows(); ++i) {
        T &mass = at(masses.diagonal, i);
        if (!is_tiny(mass) || at(masses.rest, i) != 0 ||
            modulus(mass) * typical >= range * modulus(at(stiffness.diagonal, i)))
            continue;
        removed.push_back(Row(pencil.b->parts().first() + i));
        mass = 0;
    }
    const auto count = Index(group.sum(double(removed.size())));
    if (count == 0) return;
    pencil.b = edited(pencil.b, [removed](Row i, Row j) {
        return i != j || !std::ranges::binary_search(removed, i);
    });
    pencil.remark(sentence(count, count == 1 ? " mass is" : " masses are", " too small beside the ",
                           "others for this precision, and so taken as zero"));
}

template <Scalar T>
Index count_multipliers(const Matrix<T> &a, const Matrix<T> &b) {
    const RowSummary<T> stiffness = a.summary(), masses = b.summary();
    const Partition &parts = a.parts();
    std::vector<double> is_multiplier(std::size_t(parts.order())), surplus(is_multiplier.size());
    for (Index i = 0; i < a.rows(); ++i)
        at(is_multiplier, parts.first() + i) =
            masses.is_empty(i) && std::real(at(stiffness.diagonal, i)) <= 0;
    a.group().reduce(is_multiplier, Group::kMax);
    const Index count = std::ranges::count(is_multiplier, 1.0);
    if (count == 0) return 0;
    // A row that sums to zero, as in a stabilised pressure, must pass in spite of rounding.
    const double slack = 1 + kMirrorRoundings * std::numeric_limits<Real<T>>::epsilon();
    for_each_term<T>(a, [&](Row i, Row j, T value) {
        if (at(is_multiplier, i) != 0 && at(is_multiplier, j) != 0)
            at(surplus, i) += i == j ? slack * std::real(value) : modulus(value);
    });
    return a.group().max(std::ranges::max(surplus)) <= 0 ? count : 0;
}

#define INSTANTIATE(T)                                                    \
    template void drop_negligible_masses(Matrices<T> &, RowSummary<T> &); \
    template Index count_multipliers(const Matrix<T> &, const Matrix<T> &);
RITZ_FOR_EACH_SCALAR(INSTANTIATE)

}  // namespace ritzpack::sparse
