#include "problem/settings.hpp"

#include "machine/failure.hpp"

namespace ritzpack {

bool Settings::has_cheap_products() const {
    // Two passes over a usual basis, against the half more products that a filter takes.
    constexpr double kPasses = 100, kPassesPerPair = 6;
    if (products != Products::kAuto) return products == Products::kCheap;
    return product_cost > 0 && product_cost <= kPasses + kPassesPerPair * double(nev);
}

bool Settings::gains_from_blocks() const {
    constexpr double kLeastGain = 2;  // a block method takes up to twice the vectors
    if (products != Products::kAuto) return products == Products::kCheap;
    return block_gain >= kLeastGain;
}

Settings Settings::for_order(Index order) const {
    demand(nev <= order, "nev is ", nev, ", but a problem of order ",
           degree > 0 ? sentence(order / degree, " and degree ", degree) : sentence(order),
           " has no more than ", order, " eigenvalues");
    // Larger sizes mean the same, and would overflow those that follow from them.
    constexpr Index kMostSteps = Index(1) << 56;
    Settings bounded = *this;
    bounded.block = std::min(block, order);
    bounded.basis = std::min(basis, 5 * order + 40);
    // Unpreconditioned iterations take of the order of n steps on a one-dimensional mesh.
    const Index usual_steps =
        std::min<Index>(20 * order + 5000, 200'000 + 100 * (nev == 0 ? order : nev));
    bounded.max_steps = max_steps > 0 ? std::min(max_steps, kMostSteps) : usual_steps;
    return bounded;
}

Settings Settings::rescaled(double factor) const {
    Settings scaled = *this;
    scaled.wanted.target *= factor;
    scaled.wanted.region = wanted.region.scaled(factor);
    scaled.absolute_tol *= factor;
    if (shift) scaled.shift = *shift * factor;
    if (interval) scaled.interval = Range{interval->low * factor, interval->high * factor};
    scaled.time_step /= std::sqrt(factor);
    scaled.end_time /= std::sqrt(factor);
    return scaled;
}

}  // namespace ritzpack
