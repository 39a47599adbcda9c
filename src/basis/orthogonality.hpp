// A bound on how far plain Lanczos steps have left the basis from orthogonal. While that is under
// the root of the rounding, their tridiagonal matrix is still the projection on the basis that
// Gram-Schmidt would make of them (Simon, Math. Comp. 42, 1984).
#pragma once

#include "dense/series.hpp"

namespace ritzpack {

class LossOfOrthogonality {
public:
    explicit LossOfOrthogonality(double epsilon) : epsilon_(epsilon) {}

    // The step OP v = before v_old + alpha v + beta v_new. By the recurrence, the new vector's part
    // along a Ritz vector is (theta - alpha) / beta times that of v, less before / beta times
    // v_old's.
    void note_step(double before, double alpha, double beta) {
        spectrum_ = {std::min(spectrum_.low, alpha - before - beta),
                     std::max(spectrum_.high, alpha + before + beta)};
        const double reach = std::max(spectrum_.high - alpha, alpha - spectrum_.low);
        const double fresh = epsilon_ * (std::abs(alpha) + reach);
        older_ = std::exchange(latest_, (reach * latest_ + before * older_ + fresh) / beta);
    }

    bool is_harmless() const {
        constexpr double kMargin = 0.01;  // for the constants that the bound leaves out
        return latest_ < kMargin * std::sqrt(epsilon_);
    }
    void reset() { latest_ = older_ = epsilon_; }

private:
    double epsilon_;
    Range spectrum_{kInfinity, -kInfinity};  // holds all Ritz values so far, by Gershgorin
    double latest_ = epsilon_, older_ = epsilon_;
};

}  // namespace ritzpack
