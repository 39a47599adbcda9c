#include "problem/settings.hpp"

#include "machine/failure.hpp"

namespace ritzpack {

Settings Settings::for_order(Index order) const {
    demand(nev <= order, "nev is ", nev, ", but a problem of order ", order, " has no more than ",
           order, " eigenvalues");
    // Larger sizes mean the same, and would overflow those that follow from them.
    constexpr Index kMostSteps = Index(1) << 56;
    Settings bounded = *this;
    bounded.block = std::min(block, order);
    bounded.basis = std::min(basis, 5 * order + 40);
    // Unpreconditioned iterations take of the order of n steps on a one-dimensional mesh.
    const Index usual_steps =
        std::min<Index>(20 * order + 5000, 200'000 + 100 * (interval ? order : nev));
    bounded.max_steps = max_steps > 0 ? std::min(max_steps, kMostSteps) : usual_steps;
    return bounded;
}

Settings Settings::rescaled(double factor) const {
    Settings scaled = *this;
    scaled.wanted.target *= factor;
    if (shift) scaled.shift = *shift * factor;
    if (interval) scaled.interval = Range{interval->low * factor, interval->high * factor};
    scaled.time_step /= std::sqrt(factor);
    scaled.end_time /= std::sqrt(factor);
    return scaled;
}

}  // namespace ritzpack
