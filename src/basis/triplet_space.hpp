// The search space for singular triplets:
//
//     M V = U R,
//
// where V and U are orthonormal, and orthogonal to the locked vectors before them. The singular
// triplets of the small square R give the Ritz triplets. Nothing is squared, so they are accurate
// to the rounding of M. V is the basis's columns, and U its left vectors.
#pragma once

#include "basis/basis.hpp"
#include "dense/small.hpp"
#include "problem/rectangle.hpp"

namespace ritzpack {

// Of the norm: the most that many restarts leave in a residual
template <Scalar T>
constexpr double kAttainable = 1000 * kEpsilon<T>;

template <Scalar T>
class TripletSpace {
public:
    // It is empty, and has room for `width` vectors beside the locked ones.
    TripletSpace(const Problem<T> &problem, Rectangle<T> &matrix, Basis<T> &basis, Index width);

    Index size() const { return size_; }
    Index width() const { return r_.cols; }
    bool full() const { return size_ == width(); }
    bool exhausted() const { return basis_.count() + size_ == problem_.pencil.order; }
    void widen(Index width);

    Vectors<T> v() const { return basis_.spare().left(size_); }
    Vectors<T> u() const { return basis_.left_vectors.columns(basis_.count(), size_); }
    Vectors<T> next(Index count = 1) const { return basis_.spare().columns(size_, count); }
    View<T> r() const { return r_.part(0, 0, size_, size_); }

    // Makes `next` orthonormal to V, and returns the length that it had beyond V. `removed` is that
    // of a part already taken out. If it has nothing new, a random vector takes its place.
    Task<double> orthonormalize_next(double removed = 0);

    // Adds the next orthonormal vectors to V, and their images to U.
    Task<> append(Index count = 1);

    // The same for one, in Golub and Kahan's recurrence, where M^H U = V R^H + next coupling^H.
    // While R is well-conditioned, U stays orthogonal with no further work (Simon and Zha, 2000).
    Task<> append_by_recurrence(View<T> coupling);

    // Most wanted first. With a `coupling`, `residuals` gets their lengths.
    Triplets<T> ritz(View<T> coupling = {}, List<double> *residuals = nullptr);

    // Restarts with U x and V y, where R y lies in the range of x. `next` is kept.
    void rotate(View<T> x, View<T> y);

    // Makes U and R anew from V, which removes the errors of earlier restarts.
    Task<> refresh();

    // Tests the first Ritz triplets by their true residuals, once the space has been rotated to
    // them. Those that pass are locked, and leave the space. Returns their number.
    Task<Index> lock(const List<double> &values);

    // Makes the first left vector orthonormal to the locked ones.
    Task<> orthonormalize_first_left();

private:
    Task<> complete_columns(Index count, const List<double> &removed);

    const Problem<T> &problem_;
    const Problem<T> long_side_;
    Rectangle<T> &matrix_;
    Basis<T> &basis_;
    Matrix<T> r_;
    Index size_ = 0;
    double loss_ = 0;  // of the orthogonality of U
};

}  // namespace ritzpack
