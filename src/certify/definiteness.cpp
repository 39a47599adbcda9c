// Memory: seven vectors, and B times the locked ones if those are few.
#include "certify/definiteness.hpp"

namespace ritzpack {
namespace {

template <Scalar T>
class DefinitenessTest {
public:
    DefinitenessTest(const Problem<T> &problem, const QuadraticForm<T> &form, Vectors<T> witness)
        : problem_(problem),
          pencil_(problem.pencil),
          form_(form),
          own_(pencil_.vectors(form.idle.cols < columns() ? columns() : 0)),
          storage_(own_.cols > 0 ? own_ : form.idle),
          r_(storage_.columns(0, 2)),
          z_(storage_.columns(2, 2)),
          kp_(storage_.column(4)),
          motion_(storage_.column(5)),
          force_(storage_.column(6)),
          p_(witness) {}

    Task<Finding> run(Index most_steps) {
        b_locked_ = storage_.columns(kOwnColumns, columns() - kOwnColumns);
        if (b_locked_.cols > 0) co_await pencil_.apply_b(form_.locked, b_locked_);
        if (form_.guards.cols > 0) {
            const std::optional<Finding> early = co_await weigh_guards();
            if (early) co_return *early;
        }
        set_zero(storage_.left(4));
        pencil_.randomize(r_.left(1));
        rescale(kEntry, r_.left(1));
        const List<double> first = co_await pencil_.norms(r_.left(1));
        const double target = kChance * first[0] / std::sqrt(double(pencil_.order));

        double rho = 0;
        for (Index step = 0; step < most_steps; ++step) {
            const Index now = step % 2, last = 1 - now;
            const Vectors<T> r = r_.column(now), z = z_.column(now);
            co_await release(r);
            const List<double> length = co_await pencil_.norms(r);
            if (length[0] <= target) co_return Finding::kNothing;
            if (!std::isfinite(length[0])) break;

            co_await precondition(r, z);
            const Matrix<T> products = co_await pencil_.inner(r_, z_);
            const double next = std::real(products(now, now));
            if (!(next > 0 && next < kInfinity)) break;
            if (step > 0 && !is_hermitian(products)) break;
            blend<T>(1, z, step > 0 ? next / rho : 0, p_);
            rho = next;

            const double curvature = co_await curvature_of(p_);
            if (!std::isfinite(curvature)) break;
            if (curvature <= 0) co_return Finding::kMissedValue;
            copy(r, r_.column(last));
            blend<T>(-rho / curvature, kp_, 1, r_.column(last));

            if ((step + 1) % kStepsAsOne != 0) continue;
            if (problem_.out_of_steps()) break;
            co_await problem_.host.finish_step();
        }
        co_return Finding::kUndecided;
    }

private:
    static constexpr double kChance = 1e-5;  // of a miss
    // The size of r_0's entries. It keeps T r from underflow on penalty rows in single precision.
    static constexpr double kEntry = 1024;
    static constexpr Index kFewLocked = 32;    // a step would take two products in place of these
    static constexpr Index kStepsAsOne = 100;  // of the solver's: they cost as much as a block step
    static constexpr Index kOwnColumns = 7;

    Index columns() const {
        const bool keeps_images =
            pencil_.has_b() && form_.locked.cols <= kFewLocked && problem_.settings.basis == 0;
        return kOwnColumns + (keeps_images ? form_.locked.cols : 0);
    }

    // Of R^H T R, for the last two residuals. A preconditioner may work in half the digits.
    static bool is_hermitian(View<T> products) {
        const double size =
            std::sqrt(double(std::real(products(0, 0))) * double(std::real(products(1, 1))));
        const double skew = std::abs(widen(products(0, 1)) - std::conj(widen(products(1, 0))));
        return skew <= std::pow(kEpsilon<T>, 0.2) * size;
    }

    // Each guard g adds g g^H / g^H K g to the preconditioner, which gives T K the eigenvalue 1.
    // The rest of T is scaled to match, by a random vector of its own, so that T owes nothing to
    // r_0. Returns the finding, if that is clear already.
    Task<std::optional<Finding>> weigh_guards() {
        List<double> weights;
        for (Index j = 0; j < form_.guards.cols; ++j) {
            copy(form_.guards.column(j), p_);
            const double curvature = co_await curvature_of(p_);
            if (curvature <= 0) co_return Finding::kMissedValue;
            weights.push_back(1 / curvature);
        }
        const Vectors<T> r = r_.left(1);
        pencil_.randomize(r);
        co_await release(r);
        co_await precondition(r, p_);
        const List<Complex> rho = co_await pencil_.dots(r, p_);
        if (!(rho[0].real() > 0)) co_return Finding::kUndecided;
        const double curvature = co_await curvature_of(p_);
        if (!std::isfinite(curvature)) co_return Finding::kUndecided;
        if (curvature <= 0) co_return Finding::kMissedValue;
        factor_ = rho[0].real() / curvature;
        weights_ = std::move(weights);
        co_return std::nullopt;
    }

    // x^H K x. It leaves K x in kp_. The host's projector has no transpose to apply to residuals,
    // so its subspace stays in the system, where a multiple of B makes it harmless.
    Task<double> curvature_of(Vectors<T> x) {
        if (pencil_.host.offers(RITZ_PROJECT)) {
            copy(x, motion_);
            co_await pencil_.constrain(motion_, force_);
            co_await form_.apply(motion_, kp_);
            blend<T>(1, x, -1, motion_);
            co_await pencil_.apply_b(motion_, force_);
            blend<T>(form_.on_hidden, force_, 1, kp_);
        } else {
            co_await form_.apply(x, kp_);
        }
        const List<Complex> products = co_await pencil_.dots(x, kp_);
        co_return products[0].real();
    }

    // Takes out of r the forces that hold the constraints and the locked vectors.
    Task<> release(Vectors<T> r) {
        co_await pencil_.release(r);
        if (form_.locked.cols == 0) co_return;
        const Matrix<T> parts = co_await pencil_.inner(form_.locked, r);
        if (b_locked_.cols > 0) co_return subtract_product<T>(b_locked_, parts, r);
        combine<T>(form_.locked, parts, motion_);
        co_await pencil_.apply_b(motion_, force_);
        blend<T>(-1, force_, 1, r);
    }

    // z = T r, which ends with the transpose of `release`.
    Task<> precondition(Vectors<T> r, Vectors<T> z) {
        co_await form_.precondition(r, z);
        if (!weights_.empty()) {
            rescale(factor_, z);
            const Matrix<T> parts = co_await pencil_.inner(form_.guards, r);
            for (Index j = 0; j < parts.rows; ++j) parts(j, 0) *= narrow<T>(-weights_[j]);
            subtract_product<T>(form_.guards, parts, z);
        }
        if (form_.locked.cols > 0) {
            const bool is_stored = b_locked_.cols > 0;
            if (!is_stored) co_await pencil_.apply_b(z, force_);
            const Vectors<T> left = is_stored ? b_locked_ : form_.locked;
            const Matrix<T> parts = co_await pencil_.inner(left, is_stored ? z : force_);
            subtract_product<T>(form_.locked, parts, z);
        }
        if (pencil_.constraints.cols == 0) co_return;
        const Matrix<T> parts = co_await pencil_.inner(pencil_.m_constraints, z);
        subtract_product<T>(pencil_.constraints, parts, z);
    }

    const Problem<T> &problem_;
    Pencil<T> &pencil_;
    const QuadraticForm<T> &form_;
    VectorArray<T> own_;
    Vectors<T> storage_, b_locked_;
    Vectors<T> r_, z_;  // this step's and the last one's, in turns
    Vectors<T> kp_, motion_, force_;
    Vectors<T> p_;
    List<double> weights_;
    double factor_ = 1;
};

}  // namespace

template <Scalar T>
Task<Finding> test_definiteness(const Problem<T> &problem, const QuadraticForm<T> &form,
                                Vectors<T> witness, Index most_steps) {
    DefinitenessTest<T> test(problem, form, witness);
    co_return co_await test.run(most_steps);
}

#define RITZ_INSTANTIATE(T)                                                                \
    template Task<Finding> test_definiteness(const Problem<T> &, const QuadraticForm<T> &, \
                                             Vectors<T>, Index);
RITZ_EACH_SCALAR(RITZ_INSTANTIATE)

}  // namespace ritzpack
