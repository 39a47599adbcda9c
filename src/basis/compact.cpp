#include "basis/compact.hpp"

#include "basis/orthonormalize.hpp"
#include "dense/small.hpp"

namespace ritzpack {

template <Scalar T>
CompactBasis<T>::CompactBasis(const Problem<T> &problem, Vectors<T> v)
    : problem_(problem), degree_(problem.pencil.blocks), v_(v), u_(v.unstacked(degree_)) {
    const Pencil<T> &pencil = problem.pencil;
    const bool has_first_row = pencil.first_row == 0 && pencil.rows > 0;
    pencil.host.note_allocation();
    s_ = VectorArray<T>(has_first_row ? degree_ * u_.cols : 0, v.cols, false);
}

// The blocks of s side by side, on every process.
template <Scalar T>
Task<Matrix<T>> CompactBasis<T>::share(Vectors<T> s) {
    Matrix<T> blocks(rank_, degree_ * s.cols);
    if (s.rows > 0) copy<T>(s.unstacked(degree_).band(0, rank_), blocks);
    co_await problem_.pencil.sum(blocks);
    co_return blocks;
}

template <Scalar T>
void CompactBasis<T>::store(View<T> blocks, Vectors<T> s) const {
    if (s.rows == 0) return;
    set_zero(s);
    copy(blocks, s.unstacked(degree_).band(0, blocks.rows));
}

template <Scalar T>
Task<> CompactBasis<T>::compress(Index count) {
    const VectorArray<T> work = problem_.pencil.vectors(std::min(problem_.chunk(), count));
    rank_ = 0;
    for (Index first = 0; first < count; first += work.cols) {
        const Vectors<T> x = work.left(std::min(work.cols, count - first));
        copy(v_.columns(first, x.cols), x);
        co_await add(x, {0, degree_}, s_.columns(first, x.cols));
    }
    co_await shrink(count);
}

template <Scalar T>
Task<> CompactBasis<T>::expand(Vectors<T> s, Vectors<T> x) {
    const Matrix<T> blocks = co_await share(s);
    if (rank_ == 0) co_return set_zero(x);
    combine<T>(u_.left(rank_), blocks, x.unstacked(degree_));
}

template <Scalar T>
Task<> CompactBasis<T>::add(Vectors<T> x, Blocks fresh, Vectors<T> s) {
    Pencil<T> &pencil = problem_.pencil;
    const Index known = rank_;
    const Matrix<T> old_parts = co_await pencil.inner(u_.left(known), x.unstacked(degree_));
    for (Index k = fresh.first; k < fresh.first + fresh.count; ++k) {
        List<Index> own;
        List<double> removed;
        for (Index j = 0; j < x.cols; ++j) {
            own.push_back(j * degree_ + k);
            removed.push_back(frobenius_norm(old_parts.columns(own[j], 1)));
        }
        const Vectors<T> w = u_.columns(rank_, x.cols);
        copy(x.block(k, degree_), w);
        subtract_product<T>(u_.left(known), pick_columns<T>(old_parts, own), w);
        const Orthonormal<T> added = co_await orthonormalize<T>(
            problem_, Metric::kIdentity, u_.left(rank_ + x.cols), rank_, Vectors<T>(), removed);
        rank_ += added.rank;
    }
    const Matrix<T> new_parts =
        co_await pencil.inner(u_.columns(known, rank_ - known), x.unstacked(degree_));
    const Matrix<T> blocks(rank_, old_parts.cols);
    copy<T>(old_parts, blocks.band(0, known));
    copy<T>(new_parts, blocks.band(known, new_parts.rows));
    store(blocks, s);
}

// Each block is judged at its own scale, since a short one is as exact as the others.
template <Scalar T>
Task<> CompactBasis<T>::shrink(Index count) {
    constexpr double kRoundings = 16;
    const Matrix<T> blocks = co_await share(s_.left(count));
    List<double> longest(degree_), factors;
    for (Index j = 0; j < blocks.cols; ++j)
        longest[j % degree_] = std::max(longest[j % degree_], frobenius_norm(blocks.columns(j, 1)));
    for (Index j = 0; j < blocks.cols; ++j)
        factors.push_back(1 / std::max(longest[j % degree_], kEpsilon<T> * kEpsilon<T>));
    const Matrix<T> scaled(static_cast<View<T>>(blocks));
    rescale_columns<T>(factors, scaled);
    const Matrix<T> range = numerical_range<T>(scaled, kRoundings * kEpsilon<T>);
    if (range.cols == rank_) co_return;
    combine<T>(u_.left(rank_), range, u_.left(range.cols));
    store(adjoint_product<T>(range, blocks), s_.left(count));
    rank_ = range.cols;
}

#define RITZ_INSTANTIATE(T) template class CompactBasis<T>;
RITZ_EACH_SCALAR(RITZ_INSTANTIATE)

}  // namespace ritzpack
