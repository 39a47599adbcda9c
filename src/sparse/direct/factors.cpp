#include "sparse/direct/factors.hpp"

#include <utility>

#include "dense/lapack_int.hpp"
#include "sparse/direct/frontal/unpivoted.hpp"
#include "sparse/direct/mumps/pivoted.hpp"

namespace ritzpack::sparse {
namespace {

// Each failure without pivoting wastes a third of MUMPS's time, so after these MUMPS comes first.
constexpr int kMostFailuresInARow = 2;

}  // namespace

template <Scalar T>
Factors<T>::Factors(MatrixPointer<T> a, MatrixPointer<T> b, FactorOptions options)
    : a_(std::move(a)), b_(std::move(b)), options_(std::move(options)) {}

template <Scalar T>
Factors<T>::~Factors() = default;

template <Scalar T>
const Ordering &Factors<T>::ordering_for(const Pattern &pattern) {
    if (std::ssize(ordering_) != pattern.order) ordering_ = nested_dissection(pattern);
    return ordering_;
}

template <Scalar T>
void Factors<T>::order() {
    if (!ordering_.empty() || factored_) return;
    const Pattern pattern =
        is_hermitian() || !is_complex<T>
            ? shifted_system<Real<T>>(*a_, b_.get(), 0, is_elemental()).pattern
            : shifted_system<Complex<T>>(*a_, b_.get(), 0, is_elemental()).pattern;
    if (!pattern.group().is_alone() || order_if_narrow(pattern).empty()) ordering_for(pattern);
}

template <Scalar T>
template <Scalar F>
FactorizationPointer<F> Factors<T>::make(Method method, const Pattern &pattern) {
    if constexpr (!is_complex<F>)
        if (method == Method::kUnpivoted) {
            Ordering given = order_if_narrow(pattern);
            return unpivoted_factorization<F>(given.empty() ? ordering_for(pattern)
                                                            : std::move(given));
        }
    return pivoted_factorization<F>(ordering_for(pattern), options_.folder);
}

// A factorisation that fails is destroyed at once, which frees its memory and its files.
template <Scalar T>
template <Scalar F>
std::optional<Inertia> Factors<T>::factor_by(Method method, FactorizationPointer<F> &held,
                                             std::complex<double> shift) {
    FactorizationPointer<F> working = std::move(held);
    if (std::exchange(method_, method) != method) working.reset();
    System<F> system = shifted_system<F>(*a_, b_.get(), shift, is_elemental());
    if (!working) working = make<F>(method, system.pattern);
    const std::optional<Inertia> inertia = working->factor(std::move(system));
    if (inertia) held = std::move(working);
    return inertia;
}

template <Scalar T>
std::optional<Inertia> Factors<T>::try_unpivoted(double shift) {
    if (options_.always_pivot || !a_->group().is_alone() || !options_.folder.empty() ||
        is_elemental() || failures_ >= kMostFailuresInARow)
        return {};
    std::optional<Inertia> inertia;
    try {
        inertia = factor_by(Method::kUnpivoted, real_, shift);
    } catch (const std::bad_alloc &) {  // MUMPS may need less, and if not it names the remedies
        failures_ = kMostFailuresInARow;
    }
    failures_ = inertia ? 0 : failures_ + 1;
    return inertia;
}

// MUMPS has no Hermitian form. The real matrix of twice the order gives the inertia, and its
// factors cost the same work and memory as complex LU factors.
template <Scalar T>
Inertia Factors<T>::factor(std::complex<double> shift) {
    if (factored_ && shift == shift_) return inertia_;
    if (!is_finite(shift)) fail(RITZ_BAD_ARGUMENT, "the shift is ", shift, "; it must be finite");
    factored_ = false;
    lapack::demand_matching_integers();
    const bool hermitian = is_hermitian();
    if (shift.imag() == 0 && (hermitian || !is_complex<T>)) {
        complex_.reset();
        const std::optional<Inertia> fast = hermitian ? try_unpivoted(shift.real()) : std::nullopt;
        inertia_ = fast ? *fast : factor_by(Method::kPivoted, real_, shift).value();
        if (is_complex<T> && !inertia_.singular)
            inertia_ = inertia_.negative % 2 == 0 ? Inertia{.negative = inertia_.negative / 2}
                                                  : Inertia{.singular = true};
    } else {
        real_.reset();
        inertia_ = factor_by(Method::kPivoted, complex_, shift).value();
    }
    shift_ = shift;
    factored_ = true;
    return inertia_;
}

template <Scalar T>
void Factors<T>::solve(Block<const T> x, Block<T> y, bool adjoint) {
    if constexpr (is_complex<T>)
        if (complex_) return solve_complex(x, y, adjoint);
    if (!can_solve() || complex_) fail(RITZ_BAD_ORDER, "there are no factors to solve with");
    real_->needs_refinement() ? solve_refined(x, y) : solve_real(x, y, adjoint);
}

// One step of iterative refinement
template <Scalar T>
void Factors<T>::solve_refined(Block<const T> x, Block<T> y) {
    constexpr Index kWidth = 8;
    const Index n = x.rows;
    const auto shift = Real<T>(shift_.real());
    work_.resize(std::size_t(3 * kWidth * n));
    for (Index first = 0; first < x.columns; first += kWidth) {
        const Index width = std::min(kWidth, x.columns - first);
        const auto part = [&](Index k) {
            return Block<T>{work_.data() + k * kWidth * n, n, width, n};
        };
        const auto each_entry = [&](auto body) {
            in_parallel(n * width, [&](Index share, Index shares) {
                for (Index j = 0; j < width; ++j)
                    for (Index i = n * share / shares; i < n * (share + 1) / shares; ++i)
                        body(i, j);
            });
        };
        const Block<T> z = part(0), r = part(1), bz = b_ ? part(2) : z;
        solve_real({&x(0, first), n, width, x.ld}, z, false);
        a_->multiply(z, r, false);
        if (b_) b_->multiply(z, bz, false);
        each_entry(
            [&](Index i, Index j) { r(i, j) = x(i, first + j) - (r(i, j) - shift * bz(i, j)); });
        solve_real(r, r, false);
        each_entry([&](Index i, Index j) { y(i, first + j) = z(i, j) + r(i, j); });
    }
}

template <Scalar T>
void Factors<T>::solve_real(Block<const T> x, Block<T> y, bool adjoint) {
    constexpr Index kParts = is_complex<T> ? 2 : 1;
    const Block<const Real<T>> from{reinterpret_cast<const Real<T> *>(x.data), kParts * x.rows,
                                    x.columns, kParts * x.ld};
    const Block<Real<T>> to{reinterpret_cast<Real<T> *>(y.data), kParts * y.rows, y.columns,
                            kParts * y.ld};
    real_->solve(from, to, adjoint);
}

template <Scalar T>
void Factors<T>::solve_complex(Block<const Complex<T>> x, Block<Complex<T>> y, bool adjoint) {
    if (!can_solve() || !complex_) fail(RITZ_BAD_ORDER, "there are no factors to solve with");
    complex_->solve(x, y, adjoint);
}

#define INSTANTIATE(T) template class Factors<T>;
RITZ_FOR_EACH_SCALAR(INSTANTIATE)

}  // namespace ritzpack::sparse
