// Shift-invert, OP = (A - shift B)^-1 B, which finds the eigenvalues near the shift. It serves
// buckling too, because it is self-adjoint in the inner product of A as well as in that of B.
#pragma once

#include "transform/transform.hpp"

namespace ritzpack {

template <Scalar T>
class ShiftInvert : public Transform<T> {
public:
    explicit ShiftInvert(const Problem<T> &problem) : problem_(problem) {}

    // Has the host factor at exactly this shift. The inertia is that of the constrained pencil.
    Task<Report> factor(Complex shift);

    // The same, but moves the shift to the left until it is off the spectrum. A host that cannot
    // factor is taken to have factors for this shift.
    Task<Report> factor_near(Complex shift);

    // Whether a locked value is so close that its rounding swamps the others; and the remedy.
    bool too_close(const List<Pair> &pairs) const;
    Task<Report> step_aside() { return factor_near(shift_ - nudge(shift_)); }

    // Just left of 0: as good as 0 for a supported structure, and regular for a free one.
    double origin() const { return -problem_.resolution().clearance(0); }

    // The eigenvalues below the shift, up to a constant. For buckling, the inertia is the number of
    // those between the shift and 0.
    Index count_below(Report report) const {
        const Index between = report.negative - problem_.pencil.constraints_by_multipliers;
        return problem_.settings.buckling && shift_.real() < 0 ? -between : between;
    }

    Complex shift() const { return shift_; }

    // With a complex shift, a real problem stays real by taking the imaginary part of OP (Parlett
    // and Saad, 1987). Then theta = Im shift / ((value - shift) (value - conj shift)), and two
    // values share each theta; `value` gives either, and both are equally far from the shift.
    bool is_folded() const { return !kIsComplex<T> && shift_.imag() != 0; }

    Task<> apply(Vectors<T> x, Vectors<T> bx, Vectors<T> y) override;
    Task<> purify(Vectors<T> x, Vectors<T> y) override;
    // Constraints by multipliers give the infinite eigenvalue Jordan blocks of order 2. What one
    // pass leaves of those is harmless only to Arnoldi near a target, where it is the least wanted.
    int purifications() const override {
        const Settings &settings = problem_.settings;
        const bool harmless = settings.wanted.is_local() && !settings.hermitian &&
                              settings.inner_product != InnerProduct::kB;
        return problem_.pencil.b_is_regular() || harmless ? 1 : 2;
    }

    // The imaginary parts of the blocks mix both parts of the one solution.
    Blocks fresh_blocks() const override { return {0, is_folded() ? 2 : 1}; }

    Complex value(Complex theta) const override;
    Complex image(Complex value) const override;
    Complex twin(Complex value) const override {
        return is_folded() ? 2 * shift_.real() - std::conj(value) : value;
    }
    double stretch(Complex theta) const override;
    bool inverts() const override { return true; }
    bool reads_only_bx() const override { return true; }
    Task<> correct(Vectors<T> r, Vectors<T> y) override { return solve(r, y, false); }

private:
    double nudge(Complex shift) const;
    Task<> solve(Vectors<T> x, Vectors<T> y, bool imaginary_part);
    Task<Report> solve_for_constraints(Report report);

    const Problem<T> &problem_;
    Complex shift_;
    bool has_counted_multipliers_ = false;
    VectorArray<T> work_;
    VectorArray<T>
        reactions_;  // Z (C^H Z)^-1, with Z = (A - shift B)^-1 C for the constraints C^H x = 0
};

}  // namespace ritzpack
