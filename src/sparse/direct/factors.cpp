#include "sparse/direct/factors.hpp"

#include <utility>

#include "dense/lapack_int.hpp"
#include "sparse/direct/frontal/factorization.hpp"
#include "sparse/direct/mumps/pivoted.hpp"

namespace ritzpack::sparse {
namespace {

// Each failure of the frontal method wastes a third of MUMPS's time, so after these MUMPS comes
// first.
constexpr int kMostFailuresInARow = 2;

// A hash of the patterns
std::uint64_t digest_of(std::span<const Sparsity> matrices) {
    constexpr std::uint64_t kGolden = 0x9e3779b97f4a7c15;
    std::uint64_t sum = 0;
    const auto add = [&](const auto *numbers, Index count) {
        sum = sum * kGolden + sum_of_hashes(count, count, [&](Index k) {
                  const std::uint64_t bits =
                      (std::uint64_t(numbers[k]) + std::uint64_t(k) * kGolden) * kGolden;
                  return (bits ^ bits >> 32) * (bits | 1);
              });
    };
    for (const Sparsity &matrix : matrices) {
        add(matrix.starts, matrix.rows + 1);
        add(matrix.indices, matrix.entries());
    }
    return sum;
}

}  // namespace

template <Scalar T>
Factors<T>::Factors(MatrixPointer<T> a, MatrixPointer<T> b, FactorOptions options)
    : Factors(Terms<T>(std::move(a), std::move(b)), std::move(options)) {}

template <Scalar T>
Factors<T>::Factors(Terms<T> terms, FactorOptions options)
    : terms_(std::move(terms)), options_(std::move(options)) {}

template <Scalar T>
Factors<T>::~Factors() = default;

template <Scalar T>
const Ordering &Factors<T>::ordering_for(const Pattern &pattern) {
    if (std::ssize(ordering_) != pattern.order) ordering_ = nested_dissection(pattern);
    return ordering_;
}

template <Scalar T>
bool Factors<T>::may_use_frontal() const {
    return !options_.always_mumps && a().group().is_alone() && options_.folder.empty() &&
           !is_elemental() && a().rows() > 0 && failures_ < kMostFailuresInARow;
}

template <Scalar T>
std::vector<typename Factors<T>::Stored> Factors<T>::stored() const {
    std::vector<Stored> matrices;
    for (Index k = 0; k < terms_.size(); ++k) matrices.push_back(terms_.assembled(k));
    return matrices;
}

// The ordering and the first trial free many arrays, whose pages neither the factors nor the
// solver's basis could use.
template <Scalar T>
void Factors<T>::trim_after_set_up() const {
    constexpr Index kLarge = 50'000;
    if (a().rows() >= kLarge) platform::trim_heap();
}

template <Scalar T>
void Factors<T>::analyse(const std::vector<Stored> &matrices) {
    if (tree_ && !is_replaced_) return;
    const Csr<T> &a = *matrices[0];
    std::vector<Sparsity> patterns;
    for (const Stored &matrix : matrices)
        if (std::ranges::none_of(patterns, [&](Sparsity one) { return one == Sparsity(*matrix); }))
            patterns.emplace_back(*matrix);
    is_replaced_ = false;
    const std::uint64_t before = std::exchange(digest_, digest_of(patterns));
    if (tree_ && digest_ == before) return;
    tree_.reset(), real_.reset(), complex_.reset();
    const std::vector<Row> starts = find_nodes(a);
    const Graph graph = graph_of(patterns, starts);
    const Ordering given = order_if_narrow(graph, a.rows);
    tree_ = std::make_shared<Tree>(assembly_tree(
        graph, starts,
        given.empty() ? nested_dissection(graph, double(a.rows) / graph.size()) : given,
        threads_at_hand()));
    if (given.empty()) ordering_ = tree_->place_of;
    trim_after_set_up();
}

template <Scalar T>
void Factors<T>::order() {
    if (!ordering_.empty() || tree_ || factored_) return;
    if (may_use_frontal()) return analyse(stored());
    ordering_for(terms_.are_hermitian() || !is_complex<T>
                     ? shifted_system<Real<T>>(terms_, 0, is_elemental()).pattern
                     : shifted_system<Complex<T>>(terms_, 0, is_elemental()).pattern);
}

// MUMPS analyses again, since its triplets change with the symmetry. That is quick beside the
// ordering.
template <Scalar T>
void Factors<T>::replace(MatrixPointer<T> a, MatrixPointer<T> b) {
    if (a->entries() != terms_.first().entries()) ordering_.clear();
    if (method_ == Method::kMumps) real_.reset(), complex_.reset();
    is_replaced_ = true;
    failures_ = 0;
    terms_ = Terms<T>(std::move(a), std::move(b));
    factored_ = false;
}

template <Scalar T>
template <Scalar F>
ShiftedRows<F> Factors<T>::rows_at(std::complex<double> shift,
                                   const std::vector<Stored> &matrices) {
    const Mirror mirror = terms_.are_hermitian() && shift.imag() == 0 ? Mirror::kAdjoint
                          : terms_.are_symmetric()                    ? Mirror::kTranspose
                                                                      : Mirror::kNone;
    ShiftedRows<F> rows(a().rows(), mirror);
    for (Index k = 0; k < terms_.size(); ++k) {
        const Stored &matrix = at(matrices, k);
        if (terms_.weight(k, shift) == 0.0) continue;
        const bool mirrors = mirror != Mirror::kNone || !terms_[k] || terms_[k]->is_hermitian();
        Wide<F> factor = terms_.weight(k, shift).real();
        if constexpr (is_complex<F>) factor = terms_.weight(k, shift);
        rows.template add<T>(factor, matrix, mirrors ? matrix : terms_[k]->adjoint_of(*matrix));
    }
    return rows;
}

template <Scalar T>
template <Scalar F>
FactorizationPointer<F> &Factors<T>::held() {
    if constexpr (is_complex<F>)
        return complex_;
    else
        return real_;
}

// A factorisation that fails is destroyed at once, which frees its memory and its files.
template <Scalar T>
template <Scalar F>
std::optional<Inertia> Factors<T>::factor_by(Method method, std::complex<double> shift) {
    std::vector<Stored> matrices;
    if (method == Method::kFrontal) {
        matrices = stored();
        analyse(matrices);
    }
    FactorizationPointer<F> working = std::move(held<F>());
    real_.reset(), complex_.reset();
    if (std::exchange(method_, method) != method) working.reset();
    std::optional<Inertia> inertia;
    if (method == Method::kMumps) {
        System<F> system = shifted_system<F>(terms_, shift, is_elemental());
        if (!working)
            working = pivoted_factorization<F>(ordering_for(system.pattern), options_.folder);
        inertia = working->factor({[&] { return std::move(system); }, {}});
    } else if constexpr (is_complex<F> || !is_complex<T>) {
        if (!working) working = frontal_factorization<F>(tree_);
        inertia = working->factor({{}, [&] { return rows_at<F>(shift, matrices); }});
    }
    if (inertia) held<F>() = std::move(working);
    return inertia;
}

template <Scalar T>
std::optional<Inertia> Factors<T>::try_frontal(std::complex<double> shift) {
    if (!may_use_frontal()) return {};
    std::optional<Inertia> inertia;
    try {
        if (!is_complex<T> && shift.imag() == 0)
            inertia = factor_by<Real<T>>(Method::kFrontal, shift);
        else
            inertia = factor_by<Complex<T>>(Method::kFrontal, shift);
    } catch (const std::bad_alloc &) {  // MUMPS may need less, and if not it names the remedies
        failures_ = kMostFailuresInARow;
    }
    failures_ = inertia ? 0 : failures_ + 1;
    return inertia;
}

// MUMPS has no Hermitian form. The real matrix of twice the order gives the inertia, and its
// factors cost the same work and memory as complex LU factors.
template <Scalar T>
Inertia Factors<T>::factor_by_mumps(std::complex<double> shift) {
    if (shift.imag() != 0 || (is_complex<T> && !terms_.are_hermitian()))
        return factor_by<Complex<T>>(Method::kMumps, shift).value();
    const Inertia inertia = factor_by<Real<T>>(Method::kMumps, shift).value();
    if (!is_complex<T> || inertia.singular) return inertia;
    return inertia.negative % 2 == 0 ? Inertia{.negative = inertia.negative / 2}
                                     : Inertia{.singular = true};
}

template <Scalar T>
Inertia Factors<T>::factor(std::complex<double> shift) {
    if (factored_ && shift == shift_) return inertia_;
    if (!is_finite(shift)) fail(RITZ_BAD_ARGUMENT, "the shift is ", shift, "; it must be finite");
    factored_ = false;
    lapack::demand_matching_integers();
    const bool is_first = !real_ && !complex_;
    const std::optional<Inertia> own = try_frontal(shift);
    if (own && is_first) trim_after_set_up();
    inertia_ = own ? *own : factor_by_mumps(shift);
    shift_ = shift;
    factored_ = true;
    return inertia_;
}

template <Scalar T>
void Factors<T>::solve(Block<const T> x, Block<T> y, bool adjoint) {
    if constexpr (is_complex<T>)
        if (complex_) return solve_complex(x, y, adjoint);
    if (!can_solve() || complex_) fail(RITZ_BAD_ORDER, "there are no factors to solve with");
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
