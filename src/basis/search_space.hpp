// The search space of the preconditioned methods: a basis V in the spare columns, which is
// B-orthonormal and B-orthogonal to the locked vectors, with A V and the projection V^H A V. Where
// products are costly it keeps B V too, and then takes one product with B for a direction, not
// three.
#pragma once

#include "basis/basis.hpp"

namespace ritzpack {

template <Scalar T>
class SearchSpace {
public:
    SearchSpace(const Problem<T> &problem, Basis<T> &basis, Wanted wanted, Index capacity);

    Index size() const { return h_.cols; }
    Index room() const { return std::min(av_.cols, spare().cols) - size(); }
    Vectors<T> v() const { return spare().left(size()); }
    Vectors<T> av() const { return av_.left(size()); }
    Task<> apply_b(Vectors<T> bv) const;  // B times the first columns
    // The Rayleigh quotient of column j.
    double value(Index j) const { return std::real(h_(j, j)); }

    // Where to write new directions, and then to add them. Those that bring nothing are dropped.
    Vectors<T> fresh(Index count) const { return spare().columns(size(), count); }
    Task<Index> append(Index count);

    // The same, and faster, for directions whose last digits do not matter.
    Task<Index> append_roughly(Index count);

    // Columns that are free until the next directions are added.
    Vectors<T> workspace(Index count) const { return av_.columns(size(), count); }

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
        return stiffest_ >
               problem_.pencil.stiffness() * std::sqrt(std::numeric_limits<RealOf<T>>::max());
    }

    // Recomputes all, and rids the first Ritz vector of the locked vectors' errors.
    Task<> refresh();

private:
    Vectors<T> spare() const { return basis_.spare(); }
    Index known() const { return basis_.count() + size(); }
    Task<> extend(Index count);
    Task<Index> append_by_images(Index count);
    bool keeps_images() const { return images_.cols > 0; }
    Vectors<T> bv() const { return images_.columns(basis_.count(), size()); }

    const Problem<T> &problem_;
    Basis<T> &basis_;
    Wanted wanted_;
    VectorArray<T> av_;
    VectorArray<T> images_;  // B times the basis's columns, with the locked ones
    Index imaged_ = 0;       // so many of them are known
    Matrix<T> h_;
    double largest_ = 0;
    double stiffest_ = 0;     // of the Rayleigh quotients of all directions so far
    int wasted_samples_ = 0;  // sampled passes that saved nothing, less those that did
};

}  // namespace ritzpack
