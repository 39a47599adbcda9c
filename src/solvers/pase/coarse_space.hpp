// The coarse space V_H: one of the host's levels, reached through all those above it.
#pragma once

#include "subspace/problem.hpp"

namespace ritzpack {

// A matrix a A_H + b B_H.
struct Mixture {
    double a = 0;
    double b = 0;
};

template <Scalar T>
class CoarseSpace {
public:
    explicit CoarseSpace(Problem<T> &problem) : problem_(problem), host_(problem.host) {}

    // Moves to this level, checks the host's answers for it, and computes its lowest pairs.
    Task<> enter(Index new_level, Index pairs);

    Index level = 0;
    Matrix<T> modes;      // B_H-orthonormal, and to a few digits only
    List<double> values;  // theirs, ascending
    RowSizes a, b;        // of A_H and B_H

    Index rows() const { return host_.rows_of(level); }
    Matrix<T> vectors(Index count) const { return Matrix<T>::vectors(rows(), count); }
    bool is_preconditioned() const { return host_.offers(RITZ_COARSE_PRECONDITION); }

    Task<> prolong(View<T> coarse, View<T> fine);
    Task<> restrict(View<T> fine, View<T> coarse);
    Task<> apply(Mixture matrix, View<T> x, View<T> y);
    Task<> precondition(View<T> x, View<T> y);

    // To the working precision, for a positive definite matrix.
    Task<> solve(Mixture matrix, View<T> right_sides, View<T> x);

private:
    Task<> solve_roughly(Mixture matrix, View<T> right_sides, View<T> x);  // to half of it
    Task<> demand_galerkin();
    Task<> demand_full_rank();
    Task<> find_modes(Index pairs);

    Problem<T> &problem_;
    Host<T> &host_;
};

}  // namespace ritzpack
