// Shift-invert, OP = (A - shift B)^-1 B, which finds the eigenvalues near the shift. It serves
// buckling too, because it is self-adjoint in the inner product of A as well as in that of B.
#pragma once

#include "transform/transform.hpp"

namespace ritzpack {

template <Scalar T>
class ShiftInvert : public Transform<T> {
public:
    explicit ShiftInvert(Problem<T> &problem) : problem_(problem) {}

    // Has the host factor at exactly this shift. The inertia is that of the constrained pencil.
    Task<Report> factor(Complex shift);

    // The same, but moves the shift to the left until it is off the spectrum. A host that cannot
    // factor is taken to have factors for this shift.
    Task<Report> factor_near(Complex shift);

    // Whether a locked value is so close that its rounding swamps the others; and the remedy.
    bool too_close() const;
    Task<Report> step_aside() { return factor_near(shift_ - nudge(shift_)); }

    // Just left of 0: as good as 0 for a supported structure, and regular for a free one.
    double origin() const { return -std::pow(kEpsilon<T>, 2.0 / 3) * problem_.scale(); }
    Complex shift() const { return shift_; }

    // With a complex shift, a real problem stays real by taking the imaginary part of OP (Parlett
    // and Saad, 1987). Then theta = Im shift / ((value - shift) (value - conj shift)), and two
    // values share each theta; `value` gives either, and both are equally far from the shift.
    bool is_folded() const { return !kIsComplex<T> && shift_.imag() != 0; }

    Task<> apply(View<T> x, View<T> bx, View<T> y) override;
    Task<> cleanse(View<T> x, View<T> y) override { return ShiftInvert::apply(x, View<T>(), y); }
    // Constraints by multipliers give the infinite eigenvalue Jordan blocks of order 2. What one
    // pass leaves of those is harmless only to Arnoldi near a target, where it is the least wanted.
    int cleansings() const override {
        const Settings &settings = problem_.settings;
        const bool harmless = settings.wanted.which == Which::kNear && !settings.hermitian &&
                              settings.inner_product != "b";
        return problem_.b_is_regular() || harmless ? 1 : 2;
    }

    Complex value(Complex theta) const override;
    Complex image(Complex value) const override;
    Complex twin(Complex value) const override {
        return is_folded() ? 2 * shift_.real() - std::conj(value) : value;
    }
    double stretch(Complex theta) const override;
    bool inverts() const override { return true; }
    Task<> correct(View<T> r, View<T> y) override { return solve(r, y, false); }

private:
    double nudge(Complex shift) const;
    Task<> solve(View<T> x, View<T> y, bool imaginary_part);
    Task<Report> solve_for_constraints(Report report);

    Problem<T> &problem_;
    Complex shift_;
    Matrix<T> work_;
    Matrix<T>
        reactions_;  // Z (C^H Z)^-1, with Z = (A - shift B)^-1 C for the constraints C^H x = 0
};

}  // namespace ritzpack
