#include "subspace/search_space.hpp"

#include "dense/tall.hpp"
#include "subspace/locking.hpp"
#include "subspace/orthonormalize.hpp"

namespace ritzpack {

template <Scalar T>
SearchSpace<T>::SearchSpace(Problem<T> &problem, Wanted wanted, Index capacity)
    : problem_(problem), wanted_(wanted), av_(problem.host.vectors(capacity)) {}

template <Scalar T>
Task<Index> SearchSpace<T>::append(Index count) {
    const Index known = problem_.found.count() + size();
    const Index rank = co_await orthonormalize_all(problem_, problem_.metric(),
                                                   problem_.found.vectors.left(known + count),
                                                   known, av_.columns(size(), count));
    co_await extend(rank);
    co_return rank;
}

template <Scalar T>
Task<> SearchSpace<T>::extend(Index count) {
    const Index old = size();
    const View<T> aw = av_.columns(old, count);
    co_await problem_.host.apply_a(fresh(count), aw);
    const Matrix<T> columns =
        co_await problem_.host.inner(problem_.found.spare().left(old + count), aw);
    Matrix<T> h(old + count, old + count);
    copy<T>(h_, h.part(0, 0, old, old));
    copy<T>(columns, h.from(old));
    copy<T>(adjoint(columns.band(0, old)), h.part(old, 0, count, old));
    h_ = std::move(h);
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
    h_ = adjoint_product<T>(y, product<T>(h_, y));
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
    copy(av().from(count), av_.left(size() - count));
    h_ = Matrix<T>(h_.part(count, count, size() - count, size() - count));
}

template <Scalar T>
Task<> SearchSpace<T>::refresh() {
    const Index rest = size() - 1;
    const List<double> values = co_await rayleigh_ritz(problem_, 1);
    copy(v().from(1), v().columns(values.size(), rest));
    h_ = Matrix<T>();
    largest_ = 0;
    co_await extend(values.size());
    co_await append(rest);
    rotate(ritz_vectors());
}

#define RITZ_INSTANTIATE(T) template class SearchSpace<T>;
RITZ_EACH_SCALAR(RITZ_INSTANTIATE)

}  // namespace ritzpack
