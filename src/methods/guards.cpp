#include "methods/guards.hpp"

namespace ritzpack {
namespace {

constexpr Index kMostKrylovGuards = 40;  // each costs the check two passes in every step

// Let the guards have Ritz values theta_j and residuals r_j. If t - OP is definite on the guards,
// it is so on the whole space exactly when its Schur complement is. That differs from t - OP beside
// the guards by no more than the sum of r_j^2 / (t - theta_j). So each end of the range moves in by
// that.
template <Scalar T>
void fence_in(const Problem<T> &problem, const Transform<T> &transform, const RitzValues &ritz,
              double edge, Index limit, Search &search) {
    constexpr double kRoughness = 0.3;      // of its distance from the edge, for a guard's residual
    constexpr double kSharp = 0.03;         // the same, for one that stands for just one eigenvalue
    constexpr double kLoss = 0.25;          // of the widened gap, for the sum
    constexpr double kBeyondCopies = 0.01;  // of the gap: a further copy must fail the check soon
    const Wanted &wanted = problem.settings.wanted;
    const Complex next = ritz.values[ritz.wanted];
    const double margin =
        std::max(kBeyondCopies * (wanted.key(next) - edge),
                 4 * problem.resolution().tolerance(ritz.values[ritz.wanted - 1]));
    if (!(wanted.key(next) > edge + margin)) return;

    Range ends{-kInfinity, kInfinity};
    for (Complex point : real_boundary(transform, wanted, edge + margin)) {
        const double theta = transform.image(point).real();
        if (theta < ritz.theta[ritz.wanted].real())
            ends.low = std::max(ends.low, theta);
        else
            ends.high = std::min(ends.high, theta);
    }
    for (Index j = ritz.wanted; j < ritz.size(); ++j)
        if (!ends.holds(ritz.theta[j].real())) return;  // the wanted values lie inside the spectrum

    // An eigenvalue that the guards leave may lie beside the first of them that is still rough.
    Range fence = ends;
    double gap = 0;
    bool all_sharp = true;
    for (Index j = ritz.wanted; j < limit; ++j) {
        const double theta = ritz.theta[j].real(), r = ritz.residuals[j];
        const double below = theta - ends.low, above = ends.high - theta;
        const double own = std::min(below, above);
        if (all_sharp) gap = own;
        all_sharp &= r < kSharp * own;
        const Range narrower{fence.low + r * r / below, fence.high - r * r / above};
        if (!(r < kRoughness * own) || narrower.low - ends.low > kLoss * gap ||
            ends.high - narrower.high > kLoss * gap)
            break;
        fence = narrower;
        ++search.guards;
    }
    search.fence = Fence{fence, next, transform.image(next)};
}

}  // namespace

template <Scalar T>
void choose_guards(const Problem<T> &problem, const Basis<T> &basis, const Transform<T> &transform,
                   const RitzValues &ritz, Index room, Search &search) {
    const Wanted &wanted = problem.settings.wanted;
    const auto levels = [&](Index i) { return keys_of_twins(transform, wanted, ritz.values[i]); };
    double edge = -kInfinity;
    for (const Pair &pair : basis.pairs) edge = std::max(edge, wanted.key(pair.value));
    for (Index i = 0; i < ritz.wanted; ++i) edge = std::max(edge, levels(i).high);

    const Index most = std::min(ritz.finite, ritz.wanted + kMostKrylovGuards);
    if (problem.settings.hermitian) {
        if (ritz.wanted > 0 && room >= ritz.wanted + Fence::kColumns)
            fence_in(problem, transform, ritz, edge, std::min(most, room - Fence::kColumns),
                     search);
        return;
    }
    // Other guards are deflated as if they were exact, and so must be nearly that. The check needs
    // the rest of the room for a basis.
    constexpr double kRoughness = 1e-3;
    const Index limit = std::min(most, ritz.wanted + (room - ritz.wanted) / 3);
    Index end = ritz.wanted;
    while (end < limit && ritz.residuals[end] * transform.stretch(ritz.theta[end]) <
                              kRoughness * (levels(end).low - edge))
        ++end;
    search.guards = 2 * end - with_conjugate<T>(ritz, end) - ritz.wanted;
}

#define RITZ_INSTANTIATE(T)                                                                 \
    template void choose_guards(const Problem<T> &, const Basis<T> &, const Transform<T> &, \
                                const RitzValues &, Index, Search &);
RITZ_EACH_SCALAR(RITZ_INSTANTIATE)

}  // namespace ritzpack
