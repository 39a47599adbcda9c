// The check of an end of the spectrum by shift-invert, without inertia. One shift sees only so far
// beyond itself. Products clear the rest if they can, and further shifts if not.
#include "certify/certifier.hpp"
#include "certify/definiteness.hpp"
#include "transform/shift_invert.hpp"

namespace ritzpack {
namespace {

// Conjugate gradients may take this many products, or this many for each solve so far. Beyond that
// a factorisation costs less.
constexpr Index kLeastProducts = 3000;
constexpr Index kProductsPerSolve = 30;

// Whether side A - level B is positive definite, so that no key is below that level.
template <Scalar T>
Task<Finding> look_by_products(const Problem<T> &problem, double level) {
    Pencil<T> &pencil = problem.pencil;
    const VectorArray<T> bx = pencil.vectors(1), witness = pencil.vectors(1);
    const double norm = pencil.a.hard + std::abs(level) * pencil.b.hard;
    QuadraticForm<T> form;
    form.on_hidden = std::abs(level);
    form.apply = [&](Vectors<T> x, Vectors<T> y) -> Task<> {
        co_await pencil.apply_a(x, y);
        co_await pencil.apply_b(x, bx);
        blend<T>(-level, bx, problem.settings.wanted.side(), y);
    };
    form.precondition = [&](Vectors<T> x, Vectors<T> y) -> Task<> {
        co_return blend<T>(1 / norm, x, 0, y);
    };
    const Index steps = std::max(kLeastProducts, kProductsPerSolve * problem.host.work(RITZ_SOLVE));
    co_return co_await test_definiteness<T>(problem, form, witness, steps);
}

}  // namespace

// Without a claim, Finding::kNothing says that the check would pass from a better shift.
template <Scalar T>
Task<Certificate> Certifier<T>::clear_far_side(SearchFunction search, ShiftInvert<T> &inverse) {
    const Wanted &wanted = problem_.settings.wanted;
    Certificate none;
    none.finding = Finding::kNothing;
    if (!surrounds(inverse.shift())) co_return none;

    Goal goal = goal_of(wanted);
    goal.check = true;
    Edge seen = edge_of(problem_, basis_);
    // With buckling or multipliers, the matrix is indefinite whatever the eigenvalues are.
    for (bool may_be_definite = !problem_.settings.buckling;;) {
        const double from = wanted.key(inverse.shift());
        const double level = from - kCheckReach * std::max(seen.inner() - from,
                                                           problem_.resolution().clearance(from));
        if (-level >= problem_.resolution().far_value() && !problem_.pencil.b_is_regular()) break;
        if (may_be_definite) {
            const Finding finding = co_await look_by_products(problem_, level);
            if (finding == Finding::kNothing) break;
            may_be_definite = finding != Finding::kMissedValue || problem_.pencil.b_is_regular();
        }
        if (!problem_.host.offers(RITZ_FACTOR) ||
            -level >= problem_.resolution().far_value() / kEpsilon<T>)
            co_return Certificate();

        // From this shift, the part that has been seen is as far as the edge was from the last one.
        co_await inverse.factor_near(wanted.side() * (level - kCheckReach * (from - level)));
        goal.edge = seen = Edge{level};
        const Search result = co_await search(goal);
        if (result.ending != Ending::kCleared && result.ending != Ending::kExhausted)
            co_return none;
    }
    co_return claim(RITZ_CHECKED);
}

#define RITZ_INSTANTIATE(T) \
    template Task<Certificate> Certifier<T>::clear_far_side(SearchFunction, ShiftInvert<T> &);
RITZ_EACH_SCALAR(RITZ_INSTANTIATE)

}  // namespace ritzpack
