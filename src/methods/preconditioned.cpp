#include "methods/preconditioned.hpp"

#include "methods/iteration.hpp"

namespace ritzpack {
namespace {

constexpr Index kWidestBlock = 24;  // the dense work in a step grows with its square
constexpr Index kWidestIfCostly = 200;
constexpr Index kSurplus = 2;      // pairs beyond nev that stay locked, to show a cut cluster
constexpr Index kLeastSpare = 10;  // for those, and a search for a value that the check finds

}  // namespace

// A block that moves on loses what lies ahead of it, be that start vectors or Ritz vectors.
Index preconditioned_block(const Settings &settings, Method method, Index starts) {
    const Index widest =
        settings.products == Products::kCostly ? kWidestIfCostly : std::max(kWidestBlock, starts);
    const Index block = settings.block > 0      ? settings.block
                        : method == Method::kJd ? 1
                                                : std::min(settings.nev, widest);
    return settings.basis > 0
               ? std::clamp<Index>((settings.basis - settings.nev - kSurplus) / 4, 1, block)
               : block;
}

Index preconditioned_basis_size(const Settings &settings, Method method, Index block) {
    const bool davidson = method == Method::kJd;
    const Index j_max = std::max(2 * std::clamp<Index>(settings.nev, 8, kWidestBlock), 4 * block);
    const Index usual =
        settings.nev + (davidson ? j_max : std::max(3 * block + guard_vectors(block), kLeastSpare));
    return settings.basis > 0 && (davidson || settings.basis < usual) ? settings.basis : usual;
}

template <Scalar T>
Task<Search> search_preconditioned(const Problem<T> &problem, Basis<T> &basis, Method method,
                                   Goal goal) {
    goal.block = std::clamp<Index>(basis.spare().cols / 4, 1, goal.block);
    switch (method) {
    case Method::kLobpcg: return lobpcg(problem, basis, goal);
    case Method::kBrqmin: return brqmin(problem, basis, goal);
    case Method::kGcg: return gcg(problem, basis, goal);
    case Method::kJd: return jacobi_davidson(problem, basis, goal);
    default: throw std::logic_error("this method takes no preconditioner");
    }
}

#define RITZ_INSTANTIATE(T) \
    template Task<Search> search_preconditioned(const Problem<T> &, Basis<T> &, Method, Goal);
RITZ_EACH_SCALAR(RITZ_INSTANTIATE)

}  // namespace ritzpack
