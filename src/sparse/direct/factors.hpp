// The factors of A - shift B, for one shift after another, with one ordering and analysis. This
// class chooses the method for each shift, and is all that the rest of the host uses of `direct`.
//
//     Factors<T> factors(assembled_matrix(std::move(h), Numbering(n)));  // any matrix, by itself
//     if (!factors.factor().singular) factors.solve(x, y);
#pragma once

#include <optional>

#include "sparse/direct/system/factorization.hpp"
#include "sparse/direct/system/ordering.hpp"

namespace ritzpack::sparse {

struct FactorOptions {
    std::string folder;      // for out-of-core factors; empty keeps them in memory
    bool elemental = false;  // element matrices reach MUMPS unassembled
    bool always_pivot = false;
};

template <Scalar T>
class Factors {
public:
    // A null b is the identity.
    explicit Factors(MatrixPointer<T> a, MatrixPointer<T> b = nullptr, FactorOptions options = {});
    ~Factors();

    // Makes the ordering for real shifts, which the first factorisation would otherwise make.
    void order();

    // Replaces the last factors, unless the shift is the same.
    Inertia factor(std::complex<double> shift = 0);

    bool can_solve() const { return factored_ && !inertia_.singular; }
    std::complex<double> shift() const { return shift_; }

    // x and y may be the same block.
    void solve(Block<const T> x, Block<T> y, bool adjoint = false);

    // The same for a complex shift of real matrices.
    void solve_complex(Block<const Complex<T>> x, Block<Complex<T>> y, bool adjoint = false);

private:
    enum class Method { kUnpivoted, kPivoted };

    const Ordering &ordering_for(const Pattern &pattern);
    bool is_hermitian() const { return a_->is_hermitian() && (!b_ || b_->is_hermitian()); }
    bool is_elemental() const { return options_.elemental && a_->is_elemental(); }

    template <Scalar F>
    FactorizationPointer<F> make(Method method, const Pattern &pattern);
    template <Scalar F>
    std::optional<Inertia> factor_by(Method method, FactorizationPointer<F> &held,
                                     std::complex<double> shift);

    std::optional<Inertia> try_unpivoted(double shift);
    void solve_real(Block<const T> x, Block<T> y, bool adjoint);
    void solve_refined(Block<const T> x, Block<T> y);

    MatrixPointer<T> a_, b_;
    FactorOptions options_;
    Ordering ordering_;
    FactorizationPointer<Real<T>> real_;  // at most one of these two is held
    FactorizationPointer<Complex<T>> complex_;
    Method method_ = Method::kUnpivoted;  // of the one that is held
    std::vector<T> work_;
    int failures_ = 0;  // in a row, without pivoting
    bool factored_ = false;
    std::complex<double> shift_;
    Inertia inertia_;
};

}  // namespace ritzpack::sparse
