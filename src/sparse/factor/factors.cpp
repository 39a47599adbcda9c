#include "sparse/factor/factors.hpp"

#include "sparse/factor/mumps.hpp"
#include "sparse/factor/unpivoted.hpp"
#include "sparse/pages.hpp"
#include "sparse/threads.hpp"

namespace ritzpack::sparse {
namespace {

// Each failure without pivoting wastes a third of MUMPS's time, so after these MUMPS comes first.
constexpr int kMostFailuresInARow = 2;

// A wider solve is no faster for each column, and needs more memory.
constexpr Index kWidestSolve = 16;

// Row i of y is row sources[i] of x, or its conjugate, times scale(i).
template <Scalar F, class Scale>
void move_rows(const std::vector<Row> &sources, Scale scale, Block<const F> x, Block<F> y,
               bool conjugated) {
    in_parallel(x.rows * x.columns, [&](Index part, Index parts) {
        const Index begin = x.rows * part / parts, end = x.rows * (part + 1) / parts;
        for (Index j = 0; j < x.columns; ++j)
            for (Index i = begin; i < end; ++i) {
                const F value = x(sources.data()[i], j);
                y(i, j) = F(scale(i) * Wide<F>(conjugated ? conjugate(value) : value));
            }
    });
}

}  // namespace

// MUMPS's factors of the system, once that is renumbered and equilibrated.
template <Scalar F>
class ScaledFactors {
public:
    ScaledFactors(const Pattern &pattern, const Ordering &ordering, const std::string &folder)
        : mumps_(pattern, ordering, folder), order_(pattern.order) {
        const Row *own = ordering.data() + pattern.parts.first();
        const std::vector<Row> &places = mumps_.own_places();
        row_at_.resize(places.size());
        for (Row i = 0; i < std::ssize(places); ++i) {
            const Index k = pattern.group().is_alone()
                                ? own[i]
                                : std::ranges::lower_bound(places, own[i] + 1) - places.begin();
            place_of_.push_back(Row(k));
            row_at_.data()[k] = i;
        }
    }

    Inertia factor(System<F> system) {
        scale(system);
        const Solve<F> solve = [&](Block<F> x, bool transpose) {
            mumps_.solve_whole(x, transpose);
        };
        Probe found{};
        do {
            if (!mumps_.factor(system.pattern, system.values)) return {.singular = true};
            found = probe(system, solve, 1);
            // With eigenvalues of both signs, one probe can cancel by chance.
            if (found.singular && probe(system, solve, 2).singular) return {.singular = true};
        } while (!found.is_accurate() && mumps_.tighten_pivoting());
        const bool counted = system.pattern.symmetric && !is_complex<F>;
        return {.negative = counted ? mumps_.negative_pivots() : Inertia::kUnknown};
    }

    // M^H y = x is M^T conj(y) = conj(x).
    void solve(Block<const F> x, Block<F> y, bool adjoint) {
        const double *before = (adjoint ? scaling_.columns : scaling_.rows).data();
        const double *after = (adjoint ? scaling_.rows : scaling_.columns).data();
        const Index n = x.rows;
        const Index widest = std::min(kWidestSolve, std::numeric_limits<Row>::max() / order_);
        const Index panels = (x.columns + widest - 1) / widest;
        for (Index panel = 0; panel < panels; ++panel) {
            const Index first = x.columns * panel / panels;
            const Index width = x.columns * (panel + 1) / panels - first;
            const Block<F> work{work_.reserve(n * width + 1), n, width, n};
            move_rows<F>(
                row_at_, [&](Index i) { return before[i]; },
                {x.data + first * x.ld, n, width, x.ld}, work, adjoint);
            mumps_.solve(work, adjoint);
            move_rows<F>(
                place_of_, [&](Index i) { return after[place_of_.data()[i]]; }, work,
                {y.data + first * y.ld, n, width, y.ld}, adjoint);
        }
    }

private:
    void scale(System<F> &system) {
        scaling_ = equilibrate(system);
        for (std::vector<double> *scales : {&scaling_.rows, &scaling_.columns}) {
            std::vector<double> own;
            for (const Row place : mumps_.own_places()) own.push_back(scales->data()[place - 1]);
            *scales = std::move(own);
        }
    }

    Mumps<F> mumps_;
    Index order_;
    std::vector<Row> place_of_, row_at_;  // among this process's rows
    Scaling scaling_;
    Pages<F> work_;
};

template <Scalar T>
Factors<T>::Factors(MatrixPointer<T> a, MatrixPointer<T> b, FactorOptions options)
    : a_(std::move(a)), b_(std::move(b)), options_(std::move(options)) {}

template <Scalar T>
Factors<T>::Factors(Factors &&) noexcept = default;
template <Scalar T>
Factors<T> &Factors<T>::operator=(Factors &&) noexcept = default;
template <Scalar T>
Factors<T>::~Factors() = default;

template <Scalar T>
template <Scalar F>
Inertia Factors<T>::factor_as(std::unique_ptr<ScaledFactors<F>> &factors,
                              std::complex<double> shift) {
    const bool elemental = options_.elemental && a_->is_elemental();
    System<F> system = shifted_system<F>(*a_, b_.get(), shift, elemental);
    if (Index(ordering_.size()) != system.pattern.order)
        ordering_ = nested_dissection(system.pattern);
    renumber(system.pattern, ordering_);
    // A failure takes the instance with it, and so its memory and its files.
    auto working = std::move(factors);
    if (!working)
        working = std::make_unique<ScaledFactors<F>>(system.pattern, ordering_, options_.folder);
    const Inertia inertia = working->factor(std::move(system));
    factors = std::move(working);
    return inertia;
}

template <Scalar T>
std::optional<Index> Factors<T>::factor_unpivoted(double shift) {
    auto working = std::move(unpivoted_);
    if (options_.always_pivot || !a_->group().is_alone() || !options_.folder.empty() ||
        (options_.elemental && a_->is_elemental()) || failures_ >= kMostFailuresInARow)
        return {};
    real_.reset();
    System<Real<T>> system = shifted_system<Real<T>>(*a_, b_.get(), shift, false);
    const Ordering given = order_if_narrow(system.pattern);
    if (given.empty() && Index(ordering_.size()) != system.pattern.order)
        ordering_ = nested_dissection(system.pattern);
    std::optional<Index> negative;
    try {
        if (!working)
            working = std::make_unique<UnpivotedFactors<Real<T>>>(
                system.pattern, given.empty() ? ordering_ : given);
        negative = working->factor(std::move(system));
    } catch (const std::bad_alloc &) {  // MUMPS may need less, and else names the remedies
        failures_ = kMostFailuresInARow;
    }
    failures_ = negative ? 0 : failures_ + 1;
    if (negative) unpivoted_ = std::move(working);
    return negative;
}

// MUMPS has no Hermitian form. The real matrix of twice the order gives the inertia, and its
// factors cost the same work and memory as complex LU factors.
template <Scalar T>
Inertia Factors<T>::factor(std::complex<double> shift) {
    if (factored_ && shift == shift_) return inertia_;
    if (!is_finite(shift)) fail(RITZ_BAD_ARGUMENT, "the shift is ", shift, "; it must be finite");
    factored_ = false;
    const bool hermitian = a_->is_hermitian() && (!b_ || b_->is_hermitian());
    if (shift.imag() == 0 && (hermitian || !is_complex<T>)) {
        complex_.reset();
        const std::optional<Index> negative =
            hermitian ? factor_unpivoted(shift.real()) : std::nullopt;
        inertia_ = negative ? Inertia{.negative = *negative} : factor_as(real_, shift);
        if (is_complex<T> && !inertia_.singular)
            inertia_ = inertia_.negative % 2 == 0 ? Inertia{.negative = inertia_.negative / 2}
                                                  : Inertia{.singular = true};
    } else {
        real_.reset();
        unpivoted_.reset();
        inertia_ = factor_as(complex_, shift);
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
    unpivoted_ && unpivoted_->needs_refinement() ? solve_refined(x, y) : solve_real(x, y, adjoint);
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
    unpivoted_ ? unpivoted_->solve(from, to) : real_->solve(from, to, adjoint);
}

template <Scalar T>
void Factors<T>::solve_complex(Block<const Complex<T>> x, Block<Complex<T>> y, bool adjoint) {
    if (!can_solve() || !complex_) fail(RITZ_BAD_ORDER, "there are no factors to solve with");
    complex_->solve(x, y, adjoint);
}

#define INSTANTIATE(T) template class Factors<T>;
RITZ_FOR_EACH_SCALAR(INSTANTIATE)

}  // namespace ritzpack::sparse
