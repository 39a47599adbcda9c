#include "sparse/direct/frontal/unpivoted.hpp"

#include "sparse/direct/frontal/multifrontal.hpp"
#include "sparse/direct/system/probe.hpp"
#include "sparse/direct/system/scaling.hpp"
#include "sparse/matrix/base/random.hpp"

namespace ritzpack::sparse {
namespace {

template <class R>
class UnpivotedFactorization final : public Factorization<R> {
public:
    explicit UnpivotedFactorization(Ordering ordering) : ordering_(std::move(ordering)) {}

    std::optional<Inertia> factor(System<R> system) override {
        if (!frontal_) frontal_.emplace(system.pattern, std::exchange(ordering_, {}));
        scales_ = equilibrate(system).rows;
        const Index negative = frontal_->factor(system.values);
        if (negative < 0) return {};
        const Solve<R> solve = [&](Block<R> x, bool) { frontal_->solve(x, x); };
        std::vector<R> side = random_vector<R>(system.pattern.order, 1);
        const Probe found = probe(system, solve, side);
        refines_ = found.backward_error > kNeedsNoRefinement;
        // A step of refinement shrinks a random residual by its own size, and the worst one by up
        // to the root of the order less.
        const double refined_error =
            found.backward_error * found.residual * std::sqrt(double(system.pattern.order));
        if (found.singular || !(found.is_accurate() || refined_error <= kRefinedEnough)) return {};
        // Without a negative pivot this was Cholesky's method, in which nothing can grow.
        if (negative > 0 && !confirms_inertia(system, solve, found, side)) return {};
        return Inertia{.negative = negative};
    }

    void solve(Block<const R> x, Block<R> y, bool) override { frontal_->solve(x, y, scales_); }

    bool needs_refinement() const override { return refines_; }

private:
    // Without pivoting, the error varies tenfold between one right side and another. Single
    // precision has no digit to spare.
    static constexpr double kNeedsNoRefinement = std::is_same_v<R, float> ? 2 : 10;

    // Roundings that one step of refinement may leave at worst. Usually it leaves none.
    static constexpr double kRefinedEnough = 100;

    Ordering ordering_;  // until the analysis
    std::optional<Multifrontal<R>> frontal_;
    std::vector<double> scales_;
    bool refines_ = false;
};

}  // namespace

template <class R>
FactorizationPointer<R> unpivoted_factorization(Ordering ordering) {
    return std::make_unique<UnpivotedFactorization<R>>(std::move(ordering));
}

template FactorizationPointer<float> unpivoted_factorization(Ordering);
template FactorizationPointer<double> unpivoted_factorization(Ordering);

}  // namespace ritzpack::sparse
