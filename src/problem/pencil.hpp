// The pencil (A, B) as solvers see it: its operators, its constraints, and all that is learnt about
// it.
#pragma once

#include "parallel/space.hpp"

namespace ritzpack {

// The matrix of an inner product.
enum class Metric { kIdentity, kA, kB, kBalanced };

// The size of a matrix's rows: a mean that its weakest rows rule, and one that its strongest do.
// Penalty rows leave the first alone.
struct RowSizes {
    double soft = 0;
    double hard = 0;
};

// Solvers work on (a A, b B). The factors are powers of 4, and 1 unless the entries are so large
// or small that their squares would leave the range of the scalar type.
struct Units {
    double a = 1;
    double b = 1;
    double of_values() const { return a / b; }
};

// The diagonal R and C for which (R A C, R B C) has rows and columns of like sizes. An empty one is
// the identity. For a Hermitian pencil they are the same.
template <Scalar T>
struct Gains {
    List<RealOf<T>> rows;
    List<RealOf<T>> unknowns;
};

template <Scalar T>
class Pencil : public Space<T> {
public:
    explicit Pencil(const Space<T> &space) : Space<T>(space) {}
    using Space<T>::host;

    Pencil adjoint() const;  // (A^H, B^H), whose eigenvectors are this pencil's left ones

    // ---- Operators ----
    bool has_b() const { return host.offers(RITZ_APPLY_B); }
    Task<> apply_a(Vectors<T> x, Vectors<T> y);
    Task<> apply_adjoint_a(Vectors<T> x, Vectors<T> y);
    Task<> apply_b(Vectors<T> x, Vectors<T> y);
    Task<> apply(Metric metric, Vectors<T> x, Vectors<T> y);
    // y = A x or B x, and then v^H y. It is faster than the two in turn.
    Task<Matrix<T>> apply_and_inner(int job, Vectors<T> x, Vectors<T> y, Vectors<T> v);
    Task<> precondition(Vectors<T> x, Vectors<T> y, List<double> values);
    // A host that cannot factor is taken to have factors for this shift.
    Task<Report> factor(Complex shift);
    Task<> solve(Vectors<T> x, Vectors<T> y);
    Task<> solve_complex(Vectors<ComplexOf<T>> x, Vectors<ComplexOf<T>> y);
    Task<bool> solve_b(Vectors<T> x, Vectors<T> y);  // false if B is singular
    // A coarse job or a transfer. Level 0 is the pencil itself.
    Task<> on_level(int job, Index level, Vectors<T> x, Vectors<T> y);
    Index rows_of(Index level) const { return level == 0 ? this->rows : host.levels()[level - 1]; }

    // ---- Constraints: eigenvectors keep m_constraints^H x = 0, where m_constraints^H constraints
    // = I ----
    VectorArray<T> constraints;
    VectorArray<T> m_constraints;
    bool is_constrained() const { return constraints.cols > 0 || host.offers(RITZ_PROJECT); }
    Index dimension() const { return this->order - constraints.cols; }
    // Takes out of x what the constraints forbid. `work` is as wide as x.
    Task<> constrain(Vectors<T> x, Vectors<T> work);
    // Takes out of residuals the forces that hold the constraints.
    Task<> release(Vectors<T> residuals);

    // ---- Scaling ----
    Units units;
    Gains<T> gains;
    bool has_faint_rows = false;  // on any process
    List<RealOf<T>> weights;      // the diagonal of Metric::kBalanced
    // With its fair share of every mode, however faint that mode's rows are.
    void randomize_modes(Vectors<T> x) { this->randomize(x), stretch(x, 1); }
    void amplify(Vectors<T> forces, int power) const;   // by a power of R
    void stretch(Vectors<T> motions, int power) const;  // by a power of C

    // ---- What has been learnt ----
    RowSizes a;
    RowSizes b;
    bool b_may_be_singular = false;   // although the host offers to solve with it
    bool b_is_definite = false;       // seen to be, whatever the host offers
    double noise_below = -kInfinity;  // values down there come from the rounding of A and B alone

    bool can_solve_b() const { return host.offers(RITZ_SOLVE_B) && !b_may_be_singular; }
    // If not, the pencil may have infinite eigenvalues.
    bool b_is_regular() const { return !has_b() || can_solve_b() || b_is_definite; }

    // A size for eigenvalues that errs on the low side, and one that errs on the high side.
    double scale() const { return a.soft > 0 && b.hard > 0 ? a.soft / b.hard : 1; }
    double stiffness() const { return a.hard > 0 && b.hard > 0 ? a.hard / b.hard : 1; }
    double resolution() const { return 100 * kEpsilon<T> * scale(); }

    // Rounding turns an infinite value into a huge one. Those beyond this size count as infinite.
    double horizon() const { return b_is_regular() ? kInfinity : far_value(); }
    double far_value() const { return stiffness() / std::sqrt(kEpsilon<T>); }
    bool is_finite(Complex value) const {
        return std::abs(value) < horizon() && value.real() > noise_below;
    }

private:
    template <Scalar U>
    Task<> ask(Host::Job job, Vectors<U> x, Vectors<U> y, double factor);

    bool adjoint_ = false;
};

}  // namespace ritzpack
