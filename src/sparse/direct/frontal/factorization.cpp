#include "sparse/direct/frontal/factorization.hpp"

#include "sparse/direct/frontal/multifrontal.hpp"
#include "sparse/direct/system/probe.hpp"

namespace ritzpack::sparse {
namespace {

// The room for delayed pivots, as a factor on what the analysis foresees. Shifts of a definite
// pencil delay few, and the pressures of a flow many.
constexpr double kSlackIfHermitian = 1.25, kSlackStep = 2.5, kLeastSlack = 1.05, kMostSlack = 20;

template <Scalar F>
class FrontalFactorization final : public Factorization<F> {
public:
    explicit FrontalFactorization(std::shared_ptr<const Tree> tree) : tree_(std::move(tree)) {}

    std::optional<Inertia> factor(const Source<F> &source) override {
        const ShiftedRows<F> matrix = source.rows();
        if (!frontal_ || mirror_ != matrix.mirror()) {
            mirror_ = matrix.mirror();
            frontal_.emplace(*tree_, mirror_);
            slack_ = mirror_ == Mirror::kAdjoint ? kSlackIfHermitian : kSlackStep;
        }
        scaling_ = equilibrate(matrix);
        Ending ending = factor_with_room(matrix);
        while (ending == Ending::kNoRoom && (slack_ *= kSlackStep) <= kMostSlack)
            ending = frontal_->factor(matrix, scaling_, slack_);
        if (ending != Ending::kFactored) return {};

        Trial<F> trial(matrix, scaling_, [&](Block<F> x, bool transpose) {
            frontal_->factors().solve(x, x, nullptr, transpose ? Form::kTransposed : Form::kPlain);
        });
        if (!trial.is_finite() || !trial.is_accurate()) return {};
        if (trial.is_singular()) return Inertia{.singular = true};
        if (mirror_ != Mirror::kAdjoint)
            return with_determinant<F>(frontal_->determinant(), scaling_);
        // Without a negative pivot this was Cholesky's method, in which nothing can grow.
        const Index negative = frontal_->negative_pivots();
        if (negative > 0 && !trial.confirms_inertia()) return {};
        return Inertia{.negative = negative};
    }

    void solve(Block<const F> x, Block<F> y, bool adjoint) override {
        frontal_->factors().solve(x, y, &scaling_, adjoint ? Form::kAdjoint : Form::kPlain);
    }

private:
    using Ending = typename Multifrontal<F>::Ending;
    using Form = typename Substitution<F>::Form;

    // The system may refuse even addresses that are never touched.
    Ending factor_with_room(const ShiftedRows<F> &matrix) {
        for (;; slack_ = std::sqrt(slack_)) {
            try {
                return frontal_->factor(matrix, scaling_, slack_);
            } catch (const std::bad_alloc &) {
                if (slack_ < kLeastSlack) throw;
            }
        }
    }

    std::shared_ptr<const Tree> tree_;
    std::optional<Multifrontal<F>> frontal_;
    Scaling scaling_;
    Mirror mirror_ = Mirror::kNone;
    double slack_ = 1;
};

}  // namespace

template <Scalar F>
FactorizationPointer<F> frontal_factorization(std::shared_ptr<const Tree> tree) {
    return std::make_unique<FrontalFactorization<F>>(std::move(tree));
}

#define INSTANTIATE(F) \
    template FactorizationPointer<F> frontal_factorization(std::shared_ptr<const Tree>);
RITZ_FOR_EACH_SCALAR(INSTANTIATE)

}  // namespace ritzpack::sparse
