// The factors of A - shift B, for one shift after another, with one ordering and analysis.
//
//     Factors<T> factors(assembled_matrix(std::move(h), Numbering(n)));  // any matrix, by itself
//     if (!factors.factor().singular) factors.solve(x, y);
#pragma once

#include <optional>

#include "sparse/factor/ordering.hpp"

namespace ritzpack::sparse {

struct FactorOptions {
    std::string folder;      // for out-of-core factors; empty keeps them in memory
    bool elemental = false;  // element matrices reach MUMPS unassembled
    bool always_pivot = false;
};

struct Inertia {
    static constexpr Index kUnknown = -1;
    bool singular = false;      // to working precision; there are then no factors
    Index negative = kUnknown;  // eigenvalues, if the matrix is Hermitian and not singular
};

template <Scalar F>
class ScaledFactors;
template <class R>
class UnpivotedFactors;

template <Scalar T>
class Factors {
public:
    // A null b is the identity.
    explicit Factors(MatrixPointer<T> a, MatrixPointer<T> b = nullptr, FactorOptions options = {});
    Factors(Factors &&) noexcept;
    Factors &operator=(Factors &&) noexcept;
    ~Factors();

    // Replaces the last factors, unless the shift is the same.
    Inertia factor(std::complex<double> shift = 0);

    bool can_solve() const { return factored_ && !inertia_.singular; }
    std::complex<double> shift() const { return shift_; }

    // x and y may be the same block.
    void solve(Block<const T> x, Block<T> y, bool adjoint = false);

    // The same for a complex shift of real matrices.
    void solve_complex(Block<const Complex<T>> x, Block<Complex<T>> y, bool adjoint = false);

private:
    template <Scalar F>
    Inertia factor_as(std::unique_ptr<ScaledFactors<F>> &factors, std::complex<double> shift);

    std::optional<Index> factor_unpivoted(double shift);
    void solve_real(Block<const T> x, Block<T> y, bool adjoint);
    void solve_refined(Block<const T> x, Block<T> y);

    MatrixPointer<T> a_, b_;
    FactorOptions options_;
    Ordering ordering_;
    std::unique_ptr<UnpivotedFactors<Real<T>>> unpivoted_;  // at most one of these three is held
    std::unique_ptr<ScaledFactors<Real<T>>> real_;
    std::unique_ptr<ScaledFactors<Complex<T>>> complex_;
    std::vector<T> work_;
    int failures_ = 0;  // in a row, without pivoting
    bool factored_ = false;
    std::complex<double> shift_;
    Inertia inertia_;
};

}  // namespace ritzpack::sparse
