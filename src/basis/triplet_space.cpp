#include "basis/triplet_space.hpp"

#include "basis/orthonormalize.hpp"
#include "vectors/kernels.hpp"

namespace ritzpack {
namespace {

// Fills the columns from `known` on with random vectors that are orthonormal to those before.
template <Scalar T>
Task<> fill_at_random(const Problem<T> &problem, Vectors<T> columns, Index known) {
    while (known < columns.cols) {
        problem.pencil.randomize(columns.from(known));
        const Index rank = co_await orthonormalize_all(problem, Metric::kIdentity, columns, known);
        if (rank == 0) throw std::logic_error("a space of singular vectors has no room left");
        known += rank;
    }
}

}  // namespace

template <Scalar T>
TripletSpace<T>::TripletSpace(const Problem<T> &problem, Rectangle<T> &matrix, Basis<T> &basis,
                              Index width)
    : problem_(problem),
      long_side_(matrix.side(Flank::kLong), problem.settings),
      matrix_(matrix),
      basis_(basis) {
    widen(width);
}

template <Scalar T>
void TripletSpace<T>::widen(Index width) {
    constexpr Index kBeyond = 4;  // `next`, or the vectors of a check
    const Index used = basis_.count() + size_;
    basis_.make_room(problem_.pencil, width + kBeyond, size_ > 0 ? size_ + 1 : 0);
    if (basis_.left_vectors.cols < basis_.count() + width) {
        VectorArray<T> larger = long_side_.pencil.vectors(basis_.count() + width);
        if (used > 0) copy<T>(basis_.left_vectors.left(used), larger.left(used));
        basis_.left_vectors = std::move(larger);
    }
    Matrix<T> larger(width, width);
    copy(r(), larger.part(0, 0, size_, size_));
    r_ = std::move(larger);
}

template <Scalar T>
Task<double> TripletSpace<T>::orthonormalize_next(double removed) {
    if (exhausted()) co_return 0;
    const Vectors<T> all = basis_.with_spare(size_ + 1);
    const Orthonormal<T> fresh = co_await orthonormalize<T>(
        problem_, Metric::kIdentity, all, all.cols - 1, Vectors<T>(), List<double>(1, removed));
    if (fresh.rank > 0) co_return std::abs(fresh.coefficients(all.cols - 1, 0));
    co_await fill_at_random(problem_, all, all.cols - 1);
    co_return 0;
}

// The left vector of a zero value lies outside the range of M. An error of the size of rounding
// lets the search find it, even where rows that are exactly zero would hide it for ever.
template <Scalar T>
Task<> TripletSpace<T>::complete_columns(Index count, const List<double> &removed) {
    Pencil<T> &pencil = long_side_.pencil;
    const Index locked = basis_.count(), known = locked + size_;
    const Vectors<T> all = basis_.left_vectors.left(known + count);
    if (problem_.settings.wanted.which != Which::kRight && count == 1) {
        const VectorArray<T> error = pencil.vectors(1);
        pencil.randomize(error);
        blend<T>(kEpsilon<T> * matrix_.norm() / std::sqrt(double(pencil.order)), error, 1,
                 all.from(known));
    }
    const Orthonormal<T> fresh = co_await orthonormalize<T>(long_side_, Metric::kIdentity, all,
                                                            known, Vectors<T>(), removed);
    add<T>(1, fresh.coefficients.band(locked, size_ + fresh.rank),
           r_.part(0, size_, size_ + fresh.rank, count));
    co_await fill_at_random(long_side_, all, known + fresh.rank);
    size_ += count;
}

template <Scalar T>
Task<> TripletSpace<T>::append(Index count) {
    co_await matrix_.apply(next(count), basis_.left_vectors.columns(basis_.count() + size_, count));
    co_await complete_columns(count, {});
}

template <Scalar T>
Task<> TripletSpace<T>::append_by_recurrence(View<T> coupling) {
    constexpr double kHarmlessLoss = 100 * kEpsilon<T>;
    const Vectors<T> w = basis_.left_vectors.column(basis_.count() + size_);
    co_await matrix_.apply(next(), w);
    Index first = 0;
    while (first < size_ && coupling(first, 0) == T(0)) ++first;
    subtract_product(u().from(first), coupling.band(first, size_ - first), w);
    copy(coupling, r_.part(0, size_, size_, 1));

    const double beta = frobenius_norm(coupling);
    const List<double> alpha = co_await long_side_.pencil.norms(w);
    matrix_.note_value(std::hypot(alpha[0], beta));
    const double rounding = std::max(kEpsilon<T>, problem_.settings.noise) * matrix_.norm();
    const bool is_plain = basis_.count() == 0 && problem_.settings.wanted.which == Which::kRight;
    if (is_plain && beta * loss_ + rounding < kHarmlessLoss * alpha[0]) {
        loss_ = (beta * loss_ + rounding) / alpha[0];
        blend<T>(1 / alpha[0], w, 0, w);
        r_(size_, size_) = narrow<T>(alpha[0]);
        ++size_;
    } else {
        loss_ = kEpsilon<T>;
        co_await complete_columns(1, List<double>(1, beta));
    }
}

// Inside the spectrum a Ritz value can be anywhere, so its residual counts against it.
template <Scalar T>
Triplets<T> TripletSpace<T>::ritz(View<T> coupling, List<double> *residuals) {
    const Wanted &wanted = problem_.settings.wanted;
    Triplets<T> all = singular_triplets(r());
    matrix_.note_value(all.values[0]);
    List<double> lengths(size_);
    if (residuals) {
        const Matrix<T> tails = adjoint_product<T>(all.left, coupling);
        for (Index i = 0; i < size_; ++i) lengths[i] = std::abs(tails(i, 0));
    }
    const List<Index> order = order_by(size_, [&](Index i) {
        const double key = wanted.key(all.values[i]);
        return wanted.which == Which::kNear ? std::hypot(key, lengths[i]) : key;
    });
    permute_columns(all.left, order);
    permute_columns(all.right, order);
    all.values = all.values.pick(order);
    if (residuals) *residuals = lengths.pick(order);
    return all;
}

template <Scalar T>
void TripletSpace<T>::rotate(View<T> x, View<T> y) {
    const Matrix<T> kept = adjoint_product<T>(x, product(r(), y));
    combine(u(), x, u().left(x.cols));
    combine(v(), y, v().left(y.cols));
    copy(next(), basis_.spare().column(y.cols));
    fill(r_, T(0));
    copy<T>(kept, r_.part(0, 0, kept.rows, kept.cols));
    size_ = x.cols;
}

template <Scalar T>
Task<> TripletSpace<T>::refresh() {
    const Index rank = co_await orthonormalize_all(problem_, Metric::kIdentity,
                                                   basis_.with_spare(size_), basis_.count());
    fill(r_, T(0));
    for (size_ = 0; size_ < rank;) co_await append();
}

template <Scalar T>
Task<> TripletSpace<T>::orthonormalize_first_left() {
    const Vectors<T> all = basis_.left_vectors.left(basis_.count() + 1);
    const Index rank =
        co_await orthonormalize_all(long_side_, Metric::kIdentity, all, all.cols - 1);
    co_await fill_at_random(long_side_, all, all.cols - 1 + rank);
}

template <Scalar T>
Task<Index> TripletSpace<T>::lock(const List<double> &values) {
    const Index count = values.size(), chunk = std::min(kChunk, count);
    const VectorArray<T> mv = long_side_.pencil.vectors(chunk), mu = problem_.pencil.vectors(chunk);
    List<double> residuals;
    for (Index first = 0; first < count; first += chunk) {
        const Index some = std::min(chunk, count - first);
        List<Complex> negated;
        for (Index j = 0; j < some; ++j) negated.push_back(-values[first + j]);
        co_await matrix_.apply(v().columns(first, some), mv.left(some));
        co_await matrix_.apply_adjoint(u().columns(first, some), mu.left(some));
        blend(negated, u().columns(first, some), List<Complex>(some, 1), mv.left(some));
        blend(negated, v().columns(first, some), List<Complex>(some, 1), mu.left(some));
        const List<double> right = co_await long_side_.pencil.norms(mv.left(some));
        const List<double> left = co_await problem_.pencil.norms(mu.left(some));
        for (Index j = 0; j < some; ++j) residuals.push_back(std::max(right[j], left[j]));
    }

    // What rounding leaves in the residuals of large values blurs the small ones beside them.
    const Resolution resolution = problem_.resolution();
    const double attainable = kAttainable<T> * matrix_.norm();
    const double blur = std::min(std::ranges::max(residuals), attainable);
    const auto fails = [&](Index i) {
        return !(residuals[i] <= std::max(resolution.to_reach(values[i]), attainable));
    };
    const List<Index> order = order_by(count, fails);
    List<Pair> passed;
    for (Index i : order) {
        if (fails(i)) break;
        const double size = values[i] > resolution.rounding(0) ? values[i] : resolution.scale();
        passed.push_back({values[i], residuals[i] / size, std::max(residuals[i], blur)});
        if (residuals[i] > resolution.asked(values[i])) passed.back().remarks = RITZ_AT_ROUNDING;
    }
    permute_columns(u(), order);
    permute_columns(v(), order);
    basis_.pairs.insert(basis_.pairs.end(), passed.begin(), passed.end());

    size_ -= passed.size();
    Matrix<T> rest(width() - passed.size(), width() - passed.size());
    copy(r_.part(passed.size(), passed.size(), size_, size_), rest.part(0, 0, size_, size_));
    r_ = std::move(rest);
    co_return passed.size();
}

#define RITZ_INSTANTIATE(T) template class TripletSpace<T>;
RITZ_EACH_SCALAR(RITZ_INSTANTIATE)

}  // namespace ritzpack
