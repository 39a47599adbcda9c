// The search space of the preconditioned methods: a basis V in the result's spare columns, which is
// B-orthonormal and B-orthogonal to the locked vectors, with A V and the projection V^H A V.
#pragma once

#include "subspace/problem.hpp"

namespace ritzpack {

template <Scalar T>
class SearchSpace {
public:
    SearchSpace(Problem<T> &problem, Wanted wanted, Index capacity);

    Index size() const { return h_.cols; }
    Index room() const { return std::min(av_.cols, spare().cols) - size(); }
    View<T> v() const { return spare().left(size()); }
    View<T> av() const { return av_.left(size()); }
    double value(Index j) const {
        return std::real(h_(j, j));
    }  // the Rayleigh quotient of column j

    // Where to write new directions, and then to add them. Those that bring nothing are dropped.
    View<T> fresh(Index count) const { return spare().columns(size(), count); }
    Task<Index> append(Index count);

    // The same, and faster, for directions whose last digits do not matter.
    Task<Index> append_roughly(Index count);

    // Columns that are free until the next directions are added.
    View<T> workspace(Index count) const { return av_.columns(size(), count); }

    // The Ritz vectors in coefficients, most wanted first.
    Matrix<T> ritz_vectors() const;

    // V becomes V y, for orthonormal y.
    void rotate(View<T> y);

    // Rotates to the first `count` Ritz vectors X, followed by a basis P of what the old columns
    // `previous` add to those. P is orthonormal by construction, however small the step was
    // (Duersch, Shao, Yang and Gu, SISC 40, 2018).
    void advance(Index count, const List<Index> &previous);

    // The first columns have just been locked.
    void shed(Index count);

    // A V is updated, not recomputed, and so carries the rounding of the largest values it has
    // held.
    double drift() const { return kEpsilon<T> * largest_; }

    // Once the space spans the range of a singular B, new directions have next to no mass, and
    // making their length 1 drives them towards overflow.
    bool outgrows_b() const {
        return stiffest_ > problem_.stiffness() * std::sqrt(std::numeric_limits<RealOf<T>>::max());
    }

    // Recomputes all, and rids the first Ritz vector of the locked vectors' errors.
    Task<> refresh();

private:
    View<T> spare() const { return problem_.found.spare(); }
    Index known() const { return problem_.found.count() + size(); }
    Task<> extend(Index count);

    Problem<T> &problem_;
    Wanted wanted_;
    Matrix<T> av_;
    Matrix<T> h_;
    double largest_ = 0;
    double stiffest_ = 0;  // of the Rayleigh quotients of all directions so far
    int letdowns_ = 0;     // sampled passes that saved nothing, less those that did
};

}  // namespace ritzpack
