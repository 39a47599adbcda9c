// Shift-invert, OP = (A - shift B)^-1 B, which finds the eigenvalues near the shift. It serves
// buckling too, because it is self-adjoint in the inner product of A as well as in that of B.
#pragma once

#include "transform/transform.hpp"

namespace ritzpack {

template <Scalar T>
class ShiftInvert : public Transform<T> {
public:
    explicit ShiftInvert(Problem<T> &problem, Side side = Side::kPlain)
        : problem_(problem), side_(side) {}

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

    Task<> apply(View<T> x, View<T> bx, View<T> y) override;
    Task<> cleanse(View<T> x, View<T> y) override { return ShiftInvert::apply(x, View<T>(), y); }
    // Constraints by multipliers give the infinite eigenvalue Jordan blocks of order 2.
    int cleansings() const override { return problem_.b_is_regular() ? 1 : 2; }

    Complex value(Complex theta) const override {
        return theta == 0.0 ? Complex(kInfinity) : shift_ + 1.0 / theta;
    }
    Complex image(Complex value) const override { return 1.0 / (value - shift_); }
    double stretch(Complex theta) const override { return 1 / std::norm(theta); }
    bool inverts() const override { return true; }
    Task<> refine(View<T> x, List<Complex> values) override;

private:
    double nudge(Complex shift) const;
    Task<> solve(View<T> x, View<T> y);
    Task<Report> solve_for_constraints(Report report);

    Problem<T> &problem_;
    Side side_;
    Complex shift_;
    Matrix<T> work_;
    Matrix<T>
        reactions_;  // Z (C^H Z)^-1, with Z = (A - shift B)^-1 C for the constraints C^H x = 0
};

}  // namespace ritzpack
