#include "basis/search_space.hpp"

#include "basis/locking.hpp"
#include "basis/orthonormalize.hpp"
#include "basis/sampled_pass.hpp"
#include "vectors/kernels.hpp"

namespace ritzpack {

template <Scalar T>
SearchSpace<T>::SearchSpace(const Problem<T> &problem, Basis<T> &basis, Wanted wanted,
                            Index capacity)
    : problem_(problem), basis_(basis), wanted_(wanted), av_(problem.pencil.vectors(capacity)) {
    if (problem.settings.products == Products::kCostly && problem.metric() == Metric::kB &&
        !problem.pencil.is_constrained())
        images_ = problem.pencil.vectors(basis.columns().cols);
}

template <Scalar T>
Task<> SearchSpace<T>::apply_b(Vectors<T> y) const {
    if (!keeps_images()) co_return co_await problem_.pencil.apply_b(v().left(y.cols), y);
    copy(bv().left(y.cols), y);
}

// The images give the first pass of Gram-Schmidt, which leaves little for the one with products.
template <Scalar T>
Task<Index> SearchSpace<T>::append_by_images(Index count) {
    Pencil<T> &pencil = problem_.pencil;
    const Vectors<T> old = basis_.columns().left(known()), w = fresh(count);
    co_await pencil.apply_b(old.from(imaged_), images_.left(known()).from(imaged_));
    const List<double> lengths = co_await pencil.norms(w);
    for (Index j = 0; j < count; ++j) rescale(lengths[j] > 0 ? 1 / lengths[j] : 0, w.column(j));
    const Matrix<T> parts = co_await pencil.inner(images_.left(known()), w);
    subtract_product<T>(old, parts, w);
    List<double> removed;
    for (Index j = 0; j < count; ++j) removed.push_back(frobenius_norm(parts.columns(j, 1)));
    const Orthonormal<T> result =
        co_await orthonormalize<T>(problem_, Metric::kB, basis_.columns().left(known() + count),
                                   known(), Vectors<T>(), removed, images_);
    co_await extend(result.rank);
    imaged_ = known();
    co_return result.rank;
}

template <Scalar T>
Task<Index> SearchSpace<T>::append(Index count) {
    if (keeps_images()) co_return co_await append_by_images(count);
    const Index rank = co_await orthonormalize_all(problem_, problem_.metric(),
                                                   basis_.columns().left(known() + count), known(),
                                                   workspace(count));
    co_await extend(rank);
    co_return rank;
}

// Preconditioned residuals lie largely along the basis, and would take two full passes. Where the
// metric is far from a multiple of the identity they still do, and then sampling is given up.
template <Scalar T>
Task<Index> SearchSpace<T>::append_roughly(Index count) {
    constexpr int kMostWasted = 3;
    const Vectors<T> basis = basis_.columns().left(known() + count);
    bool sampled = false;
    if (wasted_samples_ < kMostWasted && !keeps_images() && !problem_.pencil.is_constrained())
        sampled = co_await sampled_pass(problem_, basis, known());
    if (!sampled) co_return co_await append(count);
    const Orthonormal<T> result =
        co_await orthonormalize<T>(problem_, problem_.metric(), basis, known(), workspace(count));
    wasted_samples_ = result.passes > 1 ? wasted_samples_ + 1 : std::max(wasted_samples_ - 1, 0);
    co_await extend(result.rank);
    co_return result.rank;
}

template <Scalar T>
Task<> SearchSpace<T>::extend(Index count) {
    const Index old = size();
    const Matrix<T> columns = co_await problem_.pencil.apply_and_inner(
        RITZ_APPLY_A, fresh(count), workspace(count), spare().left(old + count));
    Matrix<T> h(old + count, old + count);
    copy<T>(h_, h.part(0, 0, old, old));
    copy<T>(columns, h.from(old));
    copy<T>(adjoint(columns.band(0, old)), h.part(old, 0, count, old));
    h_ = std::move(h);
    for (Index j = old; j < size(); ++j) stiffest_ = std::max(stiffest_, std::abs(value(j)));
}

template <Scalar T>
Matrix<T> SearchSpace<T>::ritz_vectors() const {
    Spectrum<T> ritz = hermitian_spectrum<T>(h_);
    // A new direction can be far stiffer than the wanted vectors, and LAPACK's error follows it.
    const auto key = [&](Index i) { return wanted_.key(ritz.values[i]); };
    if (size() > 0 &&
        kEpsilon<T> * frobenius_norm<T>(h_) >
            problem_.settings.tol / 100 * std::abs(ritz.values[order_by(size(), key)[0]]))
        ritz = graded_spectrum<T>(h_, std::move(ritz.vectors));
    permute_columns(ritz.vectors, order_by(size(), key));
    return std::move(ritz.vectors);
}

template <Scalar T>
void SearchSpace<T>::rotate(View<T> y) {
    combine(v(), y, v().left(y.cols));
    combine(av(), y, av().left(y.cols));
    if (keeps_images()) combine(bv(), y, bv().left(y.cols));
    h_ = adjoint_product<T>(y, product<T>(h_, y));
    imaged_ = std::min(imaged_, known());
    if (size() > 0) largest_ = std::max(largest_, std::abs(value(0)));
}

template <Scalar T>
void SearchSpace<T>::advance(Index count, const List<Index> &previous) {
    const Matrix<T> y = ritz_vectors();
    count = std::min(count, size());
    const View<T> rest = y.from(count);
    const Index width = std::min(previous.size(), rest.cols);
    const Matrix<T> steps = pick_columns<T>(adjoint(rest), previous);
    copy<T>(product<T>(rest, unitary_factor<T>(steps, width)), rest.left(width));
    rotate(y.left(count + width));
}

template <Scalar T>
void SearchSpace<T>::shed(Index count) {
    if (count == 0) return;
    blend<T>(1, av().from(count), 0, av_.left(size() - count));
    h_ = Matrix<T>(h_.part(count, count, size() - count, size() - count));
}

template <Scalar T>
Task<> SearchSpace<T>::refresh() {
    const Index rest = size() - 1;
    const List<double> values = co_await rayleigh_ritz(problem_, basis_, 1);
    copy(v().from(1), v().columns(values.size(), rest));
    h_ = Matrix<T>();
    largest_ = 0;
    imaged_ = 0;
    co_await extend(values.size());
    co_await append(rest);
    rotate(ritz_vectors());
}

#define RITZ_INSTANTIATE(T) template class SearchSpace<T>;
RITZ_EACH_SCALAR(RITZ_INSTANTIATE)

}  // namespace ritzpack
