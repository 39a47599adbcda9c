// A block Krylov decomposition, shared by Lanczos and Arnoldi:
//
//     OP V = V projected + N coupling + a part along L,
//
// where the locked vectors L, the active ones V and the next block N are orthonormal, and lie in
// this order in one array.
#pragma once

#include "basis/basis.hpp"

namespace ritzpack {

constexpr double kMissOdds = 1e-5;  // that a random vector hides an eigenvector from a check

template <Scalar T>
class Operator {
public:
    virtual ~Operator() = default;

    // y = OP x. bx is B x, or empty if that is not at hand.
    virtual Task<> apply(Vectors<T> x, Vectors<T> bx, Vectors<T> y) = 0;

    // Takes out of x the directions of infinite eigenvalues, which OP would carry along. It is
    // called `purifications` times for each new start vector.
    virtual Task<> purify(Vectors<T> x, Vectors<T> y) = 0;
    virtual int purifications() const = 0;
    virtual Complex image_of_infinity() const { return 0; }
};

template <Scalar T>
class Krylov {
public:
    // The first `guards` spare columns count as locked.
    Krylov(const Problem<T> &problem, const Basis<T> &basis, Operator<T> &op, Metric metric,
           Index guards, Index block);

    // Starts from the `seeds` columns behind the locked ones, and from random vectors.
    Task<> begin(Index seeds);

    // One block step. Where the space closes, random vectors carry on.
    Task<> expand();

    // Restarts with V y, on which OP acts as t.
    void rotate(View<T> y, View<T> t);

    // Locks the first active vectors, neglecting their coupling to N.
    void lock(Index count) { locked_ += count; }

    // An implicit restart: multiplies the space by each OP - shift, at the price of a block. For
    // real T a complex shift brings its conjugate, which may follow it in the list.
    Task<> filter(List<Complex> shifts);

    // Ends the decomposition, and leaves V y in the first active vectors. One more application of
    // OP comes free. If OP inverts, that purifies them, and makes their true residuals as small as
    // their estimates.
    void finish(View<T> y, bool purify);

    Index locked() const { return locked_; }
    Index active() const { return size_ - locked_; }
    Index width() const { return width_; }
    Index most_kept() const { return v_.cols - locked_ - 2 * width_; }
    bool full() const { return active() > most_kept(); }
    bool exhausted() const { return width_ == 0; }  // V spans all that there is
    // Whether V has grown in the null space of B, at a loss of orthogonality.
    bool has_grown() const { return has_grown_; }

    View<T> projected() const { return h_.part(locked_, locked_, active(), active()); }
    View<T> coupling() const { return h_.part(size_, locked_, width_, active()); }

    // Whether enough work has been done to repay solving the projected problem, given that this
    // many values are still to converge. The rule ignores the clock, so that runs repeat.
    bool is_time_to_solve(Index unconverged);

    // With blocks of one, N = p(OP) times the start vector, for a polynomial whose roots are the
    // Ritz values, present and discarded. Since N has length 1, an eigenvalue at a point where p is
    // huge cannot be in the start vector, and so, that being random, cannot exist.
    void discard(Complex ritz_value) { discarded_.push_back(ritz_value); }
    bool rules_out(Complex point, const List<Complex> &ritz_values) const;
    bool keeps_evidence() const { return keeps_evidence_; }

private:
    Vectors<T> next() const { return v_.columns(size_, width_); }
    Vectors<T> m_next() const { return metric_ == Metric::kIdentity ? next() : work_.left(width_); }
    View<T> extended() const { return h_.part(locked_, locked_, active() + width_, active()); }
    Task<> recur(Vectors<T> w, View<T> column);
    Task<> refill(Index width, Index seeds);
    Task<> apply_metric_to_next();
    Task<> contain_growth();
    void replace(View<T> projected, View<T> coupling);

    const Problem<T> &problem_;
    Operator<T> &op_;
    Metric metric_;
    Vectors<T> v_;
    Matrix<T> h_;
    VectorArray<T> work_;  // between steps, the metric times N
    Index locked_;
    Index size_;              // of [L V]
    Index width_ = 0;         // of N
    Index coupled_from_ = 0;  // the first column of h_ in which N has a part
    double usual_length_ = 0;
    bool has_grown_ = false;
    double work_done_ = 0;
    Index vectors_made_ = 0;
    List<Complex> discarded_;
    double log_divisor_ = 0;  // of p
    bool keeps_evidence_;
};

}  // namespace ritzpack
