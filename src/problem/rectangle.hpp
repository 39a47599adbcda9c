// The matrix whose singular values are wanted, as solvers see it. That matrix M is the host's A or
// A^H, whichever has no more columns than rows, times a power of 2. So it has a singular value for
// each column, and no null vector that is not one of theirs.
#pragma once

#include "problem/problem.hpp"

namespace ritzpack {

// M takes vectors v of the short side to vectors u of the long one.
enum class Flank { kShort, kLong };

template <Scalar T>
class Rectangle {
public:
    Rectangle(const Host &host, Index left_rows, Index right_rows, const Settings &settings);

    // Only their spaces, units and sizes are used, and none of their operators.
    Pencil<T> &side(Flank flank) { return (flank == Flank::kShort) == is_wide_ ? left_ : right_; }
    bool is_wide() const { return is_wide_; }  // M is A^H

    Task<> count_rows();

    // Chooses the unit, tests the adjoint, and estimates the norm by this many power steps.
    Task<> survey(int steps, double noise);

    // A lower bound, which any singular value may raise
    double norm() const { return right_.a.hard; }
    void note_value(double value);

    Task<> apply(Vectors<T> v, Vectors<T> u) { return multiply(is_wide_, v, u); }
    Task<> apply_adjoint(Vectors<T> u, Vectors<T> v) { return multiply(!is_wide_, u, v); }
    Task<> precondition(Vectors<T> x, Vectors<T> y);

    // ---- H = [0 A; A^H 0] - shift I. A host that cannot factor has its own factors. ----

    // The report's `negative` is the number of singular values below the shift.
    Task<Report> factor(double shift);
    std::optional<double> shift() const { return shift_; }

    // One flank's block of H^-2, scaled. It is positive definite, and multiplies a singular vector
    // by `image`, which is largest beside the shift. It errs by the rounding of M, not of M^H M.
    Task<> invert(Flank flank, Vectors<T> x, Vectors<T> y);
    double image(double value) const;

    // u = M (M^H M - shift^2)^-1 v, from one solve. Far above the shift, M^H u is v.
    Task<> solve_adjoint(Vectors<T> v, Vectors<T> u);

    // A shift for the smallest values. A rectangular H is singular at 0, and amplifies its own
    // rounding by the square of |M| / shift.
    double least_shift() const { return std::pow(kEpsilon<T>, 2.0 / 3) * right_.scale(); }

private:
    Task<> multiply(bool adjoint, Vectors<T> x, Vectors<T> y);
    Vectors<T> part(Flank flank, Vectors<T> both) {
        return both.band(&side(flank) == &left_ ? 0 : left_.rows, side(flank).rows);
    }
    double inverse_scale() const { return std::max(std::abs(shift_.value_or(0)), least_shift()); }

    Pencil<T> left_, right_;  // of A
    bool is_wide_ = false;
    std::optional<double> shift_;
};

}  // namespace ritzpack
