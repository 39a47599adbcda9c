// The factors of A - shift B or P(shift), for one shift after another, with one ordering and
// analysis. This class chooses the method for each shift, and is all that the rest of the host uses
// of `direct`.
//
//     Factors<T> factors(assembled_matrix(std::move(h), Numbering(n)));  // any matrix, by itself
//     if (!factors.factor().singular) factors.solve(x, y);
#pragma once

#include <optional>

#include "sparse/direct/frontal/tree.hpp"
#include "sparse/direct/system/factorization.hpp"

namespace ritzpack::sparse {

struct FactorOptions {
    std::string folder;      // for out-of-core factors; empty keeps them in memory
    bool elemental = false;  // element matrices reach MUMPS unassembled
    bool always_mumps = false;
};

template <Scalar T>
class Factors {
public:
    // A null b is the identity.
    explicit Factors(MatrixPointer<T> a, MatrixPointer<T> b = nullptr, FactorOptions options = {});
    Factors(Terms<T> terms, FactorOptions options);
    ~Factors();

    // Makes the ordering for real shifts, which the first factorisation would otherwise make.
    void order();

    // Takes other matrices of the same order. If they have the same patterns, the ordering and the
    // analysis are kept.
    void replace(MatrixPointer<T> a, MatrixPointer<T> b);

    // Replaces the last factors, unless the shift is the same.
    Inertia factor(std::complex<double> shift = 0);

    bool can_solve() const { return factored_ && !inertia_.singular; }
    std::complex<double> shift() const { return shift_; }

    // x and y may be the same block.
    void solve(Block<const T> x, Block<T> y, bool adjoint = false);

    // The same for a complex shift of real matrices.
    void solve_complex(Block<const Complex<T>> x, Block<Complex<T>> y, bool adjoint = false);

private:
    enum class Method { kFrontal, kMumps };
    using Stored = std::shared_ptr<const Csr<T>>;

    const Matrix<T> &a() const { return terms_.first(); }
    bool is_elemental() const { return options_.elemental && a().is_elemental(); }
    bool may_use_frontal() const;

    const Ordering &ordering_for(const Pattern &pattern);
    void analyse(const std::vector<Stored> &matrices);
    void trim_after_set_up() const;
    std::vector<Stored> stored() const;
    template <Scalar F>
    ShiftedRows<F> rows_at(std::complex<double> shift, const std::vector<Stored> &matrices);

    template <Scalar F>
    FactorizationPointer<F> &held();
    template <Scalar F>
    std::optional<Inertia> factor_by(Method method, std::complex<double> shift);
    std::optional<Inertia> try_frontal(std::complex<double> shift);
    Inertia factor_by_mumps(std::complex<double> shift);

    Terms<T> terms_;
    FactorOptions options_;
    Ordering ordering_;  // for MUMPS
    std::shared_ptr<const Tree> tree_;
    std::uint64_t digest_ = 0;            // of the patterns that the tree is for
    bool is_replaced_ = false;            // since they were compared with that
    FactorizationPointer<Real<T>> real_;  // at most one of these two is held
    FactorizationPointer<Complex<T>> complex_;
    Method method_ = Method::kFrontal;  // of the one that is held
    int failures_ = 0;                  // in a row, of the frontal method
    bool factored_ = false;
    std::complex<double> shift_;
    Inertia inertia_;
};

}  // namespace ritzpack::sparse
