// The choice of the shift that makes a preconditioner positive definite.
#include <atomic>

#include "sparse/matrix/csr/by_rows.hpp"
#include "sparse/precondition/kinds.hpp"

namespace ritzpack::sparse {
namespace {

// For an indefinite A the shift falls tenfold at a time, and so overshoots by at most that. This
// many tries take it far below any spectrum.
constexpr int kShiftFactor = 10;
constexpr int kShiftTries = 24;

// An entry may pass the mean of its diagonal entries by this factor, for the sake of rounding.
constexpr double kMinorSlack = 1.01;

template <Scalar T>
PreconditionerPointer<T> planned_multigrid(const Csr<T> &matrix,
                                           const PreconditionerPlan<T> &plan) {
    if (plan.prolongations && !plan.prolongations->empty())
        return multigrid(matrix, given_levels<T>(matrix, *plan.prolongations));
    Levels<T> levels = coarse_levels(matrix, plan.near_null);
    PreconditionerPointer<T> cycle = multigrid(matrix, levels);
    for (Level<T> &level : levels)
        if (plan.prolongations && level.matrix.rows > 0)
            plan.prolongations->push_back(std::move(level.prolongation));
    return cycle;
}

template <Scalar T>
PreconditionerPointer<T> for_matrix(const Csr<T> &matrix, const PreconditionerPlan<T> &plan) {
    require_positive_minors(matrix);
    using enum PreconditionerKind;
    switch (plan.kind) {
    case kSsor: return ssor(matrix);
    case kTwoLevelJacobi: return two_level(matrix, plan.first_level, jacobi<T>);
    case kTwoLevelSsor: return two_level(matrix, plan.first_level, ssor<T>);
    case kExact: return exact(matrix);
    case kMultigrid: return planned_multigrid(matrix, plan);
    default: return jacobi(matrix);
    }
}

}  // namespace

template <Scalar T>
void require_positive_minors(const Csr<T> &matrix) {
    Reals<T> roots = real_diagonal(matrix);
    for (Real<T> &root : roots) {
        if (!(root > 0 && std::isnormal(root)))
            throw NotDefinite("it has a diagonal entry that is not a positive number");
        root = std::sqrt(root);
    }
    std::atomic<bool> outweighed = false;
    each_row(matrix.rows, matrix.entries(), [&](Index i) {
        for_row(matrix, i, [&](Row j, T value) {
            if (std::abs(value) > Real<T>(kMinorSlack) * at(roots, i) * at(roots, j))
                outweighed = true;
        });
    });
    if (outweighed) throw NotDefinite("one of its entries outweighs the two on the diagonal");
}

// A semidefinite A needs a shift that is well above the rounding of its entries, and yet does not
// hide its lowest positive eigenvalues. The geometric mean of that rounding and the entries is
// both. A negative diagonal entry is a Rayleigh quotient, so the spectrum starts below it.
template <Scalar T>
Real<T> first_shift(const Csr<T> &a, const Csr<T> &b) {
    Real<T> shift = -std::sqrt(std::numeric_limits<Real<T>>::epsilon()) * typical_ratio(a, b);
    const Reals<T> stiffnesses = real_diagonal(a), masses = real_diagonal(b);
    for (Index i = 0; i < a.rows; ++i) {
        const Real<T> stiffness = at(stiffnesses, i), mass = at(masses, i);
        if (mass > 0) shift = std::min(shift, 2 * stiffness / mass);
        if (mass <= 0 && stiffness <= 0)
            fail(RITZ_BAD_PROBLEM, "a row has ", stiffness, " on the diagonal of A and ", mass,
                 " on that of B, so no shift gives a positive definite preconditioner; remove "
                 "multipliers and unused unknowns, or set \"preconditioner\" to \"none\"");
    }
    return shift;
}

template <Scalar T>
PreconditionerPointer<T> at_definite_shift(Real<T> shift, bool fixed, const Maker<T> &make) {
    for (int tries = 1;; ++tries, shift *= kShiftFactor) {
        try {
            return make(shift);
        } catch (const NotDefinite &evidence) {
            if (!fixed && tries < kShiftTries) continue;
            fail(RITZ_BAD_PROBLEM, "the preconditioner needs A - shift B to be positive definite, ",
                 "but at shift ", shift, " ", evidence.what(), "; ",
                 fixed ? "lower \"preconditioner-shift\", or leave it at \"auto\""
                       : "check that B is definite, or set \"preconditioner\" to \"none\"");
        }
    }
}

template <Scalar T>
PreconditionerPointer<T> make_preconditioner(const Csr<T> &a, const Csr<T> &b,
                                             const PreconditionerPlan<T> &plan) {
    return at_definite_shift<T>(
        plan.shift ? Real<T>(*plan.shift) : first_shift(a, b), plan.shift.has_value(),
        [&](Real<T> shift) { return for_matrix(shifted(a, shift, b), plan); });
}

#define INSTANTIATE(T)                                                                       \
    template void require_positive_minors(const Csr<T> &);                                   \
    template Real<T> first_shift(const Csr<T> &, const Csr<T> &);                            \
    template PreconditionerPointer<T> at_definite_shift<T>(Real<T>, bool, const Maker<T> &); \
    template PreconditionerPointer<T> make_preconditioner(const Csr<T> &, const Csr<T> &,    \
                                                          const PreconditionerPlan<T> &);
RITZ_FOR_EACH_SCALAR(INSTANTIATE)

}  // namespace ritzpack::sparse
