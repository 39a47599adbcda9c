// The pencil as solvers see it: its operators, its constraints, and all that is learnt about it.
//
// That pencil is (a R A C, b R B C), where the host has (A, B). The numbers a and b, and the
// diagonal R and C, are powers of 2, so they add no rounding. Every request is translated here, and
// nothing else needs to know of them. For a Hermitian pencil R = C, and without a B, R C = I.
// For a polynomial, (A, B) is its companion pencil.
#pragma once

#include <optional>

#include "problem/polynomial.hpp"

namespace ritzpack {

// The matrix of an inner product.
enum class Metric { kIdentity, kA, kB };

// The size of a matrix's rows: a mean that its weakest rows rule, and one that its strongest do.
// Penalty rows leave the first alone.
struct RowSizes {
    double soft = 0;
    double hard = 0;
};

// The numbers a and b. They have square roots that are powers of 2, and are 1 unless the entries
// are so large or small that their squares would leave the range of the scalar type.
struct Units {
    double a = 1;
    double b = 1;
    double of_values() const { return a / b; }
};

// The factor that brings this size near to 1, if it is extreme.
template <Scalar T>
double unit_for(double size) {
    constexpr int kRange = std::numeric_limits<RealOf<T>>::max_exponent;
    const int exponent = size > 0 ? std::ilogb(size) : 0;
    if (std::abs(exponent) < kRange / 8) return 1;
    return std::ldexp(1.0, -std::clamp(exponent, 4 - kRange, kRange - 4) / 2 * 2);
}

// R or C
struct Side {
    Diagonal factors;
    double sum = 0;  // over all processes, and that of the inverses: they keep squares within range
    double inverse_sum = 0;
};

// Products with A and B are forces, which R scales. Eigenvectors are motions, which C scales.
enum class Kind { kForce, kMotion };

template <Scalar T>
class Pencil : public Space<T> {
public:
    explicit Pencil(const Space<T> &space) : Space<T>(space) {}
    using Space<T>::host;

    Pencil adjoint() const;  // (A^H, B^H), whose eigenvectors are this pencil's left ones
    bool is_adjoint() const { return adjoint_; }

    // ---- Of a companion pencil ----
    std::shared_ptr<const Polynomial> polynomial;
    // The blocks of a Krylov space then share one basis. C keeps that, as it is the same in each
    // block but for a power of `gamma_factor`.
    bool has_related_blocks() const { return polynomial && !adjoint_; }
    double gamma_factor = 1;
    // The modulus of the values whose blocks are equally long
    double gamma() const { return polynomial->gamma * gamma_factor * units.of_values(); }

    // ---- Operators ----
    bool has_b() const { return host.offers(RITZ_APPLY_B); }
    Task<> apply_a(Vectors<T> x, Vectors<T> y);

    Task<> apply_b(Vectors<T> x, Vectors<T> y);
    Task<> apply(Metric metric, Vectors<T> x, Vectors<T> y);
    // y = A x or B x, and then v^H y. It is faster than the two in turn.
    Task<Matrix<T>> apply_and_inner(int job, Vectors<T> x, Vectors<T> y, Vectors<T> v);
    Task<> precondition(Vectors<T> x, Vectors<T> y, List<double> values);
    // A host that cannot factor is taken to have factors for this shift.
    Task<Report> factor(Complex shift);
    std::optional<Complex> shift() const { return shift_; }  // of the factors, if there are any
    // With a complex shift, a real pencil gives one part of the solution.
    Task<> solve(Vectors<T> x, Vectors<T> y, bool imaginary_part = false);
    // The same for B x, in fewer products. It is for a pencil with related blocks.
    Task<> shift_invert(Vectors<T> x, Vectors<T> y, bool imaginary_part);
    Task<bool> solve_b(Vectors<T> x, Vectors<T> y);  // false if B is singular
    // A coarse job or a transfer. Level 0 is the pencil itself.
    Task<> on_level(int job, Index level, Vectors<T> x, Vectors<T> y);
    Index rows_of(Index level) const { return level == 0 ? this->rows : host.levels()[level - 1]; }

    // ---- Constraints Y, and Z with Z^H Y = I. Eigenvectors keep Z^H x = 0. ----
    VectorArray<T> constraints;
    VectorArray<T> m_constraints;
    bool is_constrained() const { return constraints.cols > 0 || host.offers(RITZ_PROJECT); }
    Index dimension() const { return this->order - constraints.cols; }
    // Takes out of x what the constraints forbid. `work` is as wide as x.
    Task<> constrain(Vectors<T> x, Vectors<T> work);
    // Takes out of residuals the forces that hold the constraints.
    Task<> release(Vectors<T> residuals);

    // A Hermitian eigenvector's participation factors are its inner products with these.
    VectorArray<T> loads;

    // ---- Scaling ----
    Units units;
    bool is_scaled() const { return rows_.sum > 0; }  // by R and C
    // Multiplies R and C by these, rounded to powers of 2. The sizes of the rows must be measured
    // again.
    Task<> rescale(const Diagonal &row_factors, const Diagonal &column_factors);
    void forget_scaling();    // R and C
    Pencil unscaled() const;  // without R and C

    void from_host(Vectors<T> motions) const noexcept;
    void to_host(double factor, Vectors<T> motions) const noexcept;
    // The lengths that the columns have in the host's rows or unknowns.
    Task<List<double>> host_norms(Kind kind, Vectors<T> x);

    // ---- What has been learnt ----
    RowSizes a;
    RowSizes b;
    RowSizes host_a, host_b;          // without R and C
    bool b_may_be_singular = false;   // although the host offers to solve with it
    bool b_is_definite = false;       // seen to be, whatever the host offers
    double noise_below = -kInfinity;  // values down there come from the rounding of A and B alone

    // R and C hold a similarity that brings the pencil nearer to normal. It is refused once it has
    // kept
    // pairs from converging in the host's unknowns, as it can where a mode fades faster than C
    // grows.
    bool is_balanced = false;
    bool refuses_balance = false;
    Index constraints_by_multipliers = 0;  // of buckling: the negative eigenvalues that they give A

    bool can_solve_b() const { return host.offers(RITZ_SOLVE_B) && !b_may_be_singular; }
    // If not, the pencil may have infinite eigenvalues.
    bool b_is_regular() const { return !has_b() || can_solve_b() || b_is_definite; }

    // A size for eigenvalues that errs on the low side, and one that errs on the high side.
    double scale() const { return a.soft > 0 && b.hard > 0 ? a.soft / b.hard : 1; }
    double stiffness() const { return a.hard > 0 && b.hard > 0 ? a.hard / b.hard : 1; }

private:
    template <Scalar U>
    Task<bool> ask(Host::Job job, Vectors<U> x, Vectors<U> y, double factor);
    template <Scalar U>
    Task<> map(Host::Job job, Vectors<U> x, Vectors<U> y, double factor);
    Task<> map_at_shift(Host::Job job, Vectors<T> x, Vectors<T> y, double factor,
                        bool imaginary_part);

    std::optional<Complex> shift_;
    Side rows_, columns_;
    VectorArray<T> translated_;  // a request's x, in the host's rows or unknowns

    bool adjoint_ = false;
};

}  // namespace ritzpack
