// A block Krylov decomposition, shared by Lanczos and Arnoldi:
//
//     OP V = V projected + N coupling + a part along L,
//
// where the locked vectors L, the active ones V and the next block N are orthonormal, and lie in
// this order in one array. For a companion pencil they are kept in compact form, if OP allows it.
#pragma once

#include <functional>

#include "basis/basis.hpp"
#include "basis/compact.hpp"
#include "basis/orthogonality.hpp"
#include "basis/orthonormalize.hpp"
#include "basis/relation.hpp"

namespace ritzpack {

constexpr double kMissOdds = 1e-5;  // that a random vector hides an eigenvector from a check

// An eigenvector's share in a random vector of length 1 is under the inverse of this that seldom.
inline double log_of_evidence(Index order) {
    return std::log(std::sqrt(double(order)) / kMissOdds);
}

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

    virtual bool is_a_itself() const { return false; }
    virtual bool reads_only_bx() const { return false; }  // if that is at hand

    // Of a companion pencil: the other blocks of OP x are combinations of these and of those of x.
    virtual Blocks fresh_blocks() const { return {}; }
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

    // The same, but it may leave new vectors orthogonal only to their neighbours and to L. The
    // projected matrix is right all the same; V and N may be used only after `catch_up`.
    Task<> expand_lazily();
    Task<> catch_up();

    // Restarts with V y, on which OP acts as t.
    void rotate(View<T> y, View<T> t);

    // Locks the first active vectors, neglecting their coupling to N.
    void lock(Index count) { locked_ += count; }

    // An implicit restart: multiplies the space by each OP - shift, at the price of a block. For
    // real T a complex shift brings its conjugate, which may follow it in the list.
    Task<> filter(List<Complex> shifts);

    // What the decomposition says of A V y, where OP acts on V y as t. It says nothing unless OP is
    // the host's A, and nothing is deflated. N outlasts `finish`.
    Relation<T> relation(View<T> y, View<T> t) const;
    bool gives_relation() const;

    Task<> copy_out(View<T> y, VectorArray<T> &vy);  // V y, in an array of its own

    // Ends the decomposition, and leaves V y in the first active vectors. One more application of
    // OP comes free, which the first `purified` get. If OP inverts, that makes their true residuals
    // as small as their estimates.
    void finish(View<T> y, Index purified = 0);

    // While the vectors are in compact form, the basis's columns hold nothing that others can use.
    // This writes out the first `count` for good, and the next only while `use` reads them.
    Task<> decompress(Index count);
    Task<bool> with_columns(Index count, std::function<Task<bool>()> use);

    Index locked() const { return locked_; }
    Index active() const { return size_ - locked_; }
    Index width() const { return width_; }
    Index most_kept() const { return v_.cols - locked_ - 2 * width_; }
    bool full() const { return active() > most_kept(); }
    bool exhausted() const { return width_ == 0; }  // V spans all that there is
    // Whether V has grown in the null space of B, at a loss of orthogonality.
    bool has_grown() const { return has_grown_; }

    View<T> projected() const { return h_.part(locked_, locked_, active(), active()); }
    View<T> along_locked() const {
        return h_.part(0, locked_, locked_, active());
    }  // since a restart
    View<T> coupling() const { return h_.part(size_, locked_, width_, active()); }

    // Whether enough work has been done to repay solving the projected problem, given that this
    // many values are still to converge, or else `most_steps` have passed since the last time. The
    // rule ignores the clock, so that runs repeat.
    bool is_time_to_solve(Index unconverged, Index most_steps);

    // With blocks of one, N = p(OP) times the start vector, for a polynomial whose roots are the
    // Ritz values, present and discarded. Since N has length 1, an eigenvalue at a point where p is
    // huge cannot be in the start vector, and so, that being random, cannot exist.
    void discard(Complex ritz_value) { discarded_.push_back(ritz_value); }
    // The logarithm of the factor by which |p| must yet grow at this point.
    double lacking_evidence(Complex point, const List<Complex> &ritz_values) const;

    // That of a typical eigenvector in the start vector. Purifying favours those that matter.
    double share() const {
        constexpr double kPurified = 0.1;
        return op_.purifications() > 0 ? kPurified : 1 / std::sqrt(double(problem_.pencil.order));
    }
    bool keeps_evidence() const { return keeps_evidence_; }

private:
    Vectors<T> next() const { return v_.columns(size_, width_); }
    Vectors<T> m_next() const { return metric_ == Metric::kIdentity ? next() : work_.left(width_); }
    View<T> extended() const { return h_.part(locked_, locked_, active() + width_, active()); }
    Task<> compress();
    Task<> apply_to_next(Vectors<T> w);
    Task<> recur(Vectors<T> w, View<T> column);
    Task<> complete_step(Vectors<T> w, View<T> column);
    Task<> count_step(Index width);
    Task<> refill(Index width, Index seeds);
    Task<> apply_metric_to_next();
    bool reuse_image(const Orthonormal<T> &fresh);
    Task<> contain_growth();
    void replace(View<T> projected, View<T> coupling);

    const Problem<T> &problem_;
    Operator<T> &op_;
    Metric metric_;
    Vectors<T> columns_;  // of the basis
    Vectors<T> v_;        // those, or their coordinates
    std::optional<CompactBasis<T>> compact_;
    bool has_restarted_ = false;  // since the last step
    Matrix<T> h_;
    VectorArray<T> work_;  // between steps, the metric times N + [L V] surplus_
    Matrix<T> surplus_;    // tiny, or else empty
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
    Index lagging_ = 0;  // the last vectors of [V N], which lazy steps have made
    LossOfOrthogonality loss_{kEpsilon<T>};
};

}  // namespace ritzpack
