// The coarse space V_H: one of the host's levels, reached through all those above it.
#pragma once

#include "solvers/pase/nested.hpp"

namespace ritzpack {

// The matrix a A + b B, where a is 1, or else a is 0 and b is 1.
struct Mixture {
    double a = 0;
    double b = 0;
};

constexpr Mixture kMass{0, 1};

template <Scalar T>
class CoarseSpace {
public:
    explicit CoarseSpace(Problem<T> &problem) : problem_(problem), host_(problem.host) {}

    // Finds the orders of the levels, over all processes, and checks that they fall.
    Task<> count_levels();
    Index order_of(Index some_level) const { return orders_[some_level]; }

    // Moves to this level, checks the host's answers for it, and computes its lowest pairs.
    Task<> enter(Index new_level, Index pairs);

    // Moves one level up. The first `kept` modes come along, and the others are computed anew.
    Task<> refine(Index kept);

    Index level = 0;
    Matrix<T> modes;      // B_H-orthonormal, and to a few digits only
    List<double> values;  // theirs, ascending
    RowSizes a, b;        // of A_H and B_H

    Index rows() const { return host_.rows_of(level); }
    Extent extent() const { return {rows(), order_of(level)}; }
    Matrix<T> vectors(Index count) const { return Matrix<T>::vectors(rows(), count); }
    bool is_preconditioned() const { return host_.offers(RITZ_COARSE_PRECONDITION); }

    // Is this the one process that holds the rows which belong to no level?
    bool is_keeper() const { return host_.first_row == 0 && host_.rows > 0; }

    Task<> prolong(View<T> coarse, View<T> fine);
    Task<> restrict(View<T> fine, View<T> coarse);
    Task<> apply(Mixture matrix, View<T> x, View<T> y);
    Task<> precondition(View<T> x, View<T> y);

    // y = Y Y^H x, where Y is the first `count` modes on the fine level.
    Task<> along_modes(Index count, View<T> x, View<T> y);

    // For a positive definite matrix: to the working precision, or by the given reduction.
    Task<> solve(Mixture matrix, View<T> right_sides, View<T> x);
    Task<> solve_roughly(Mixture matrix, View<T> right_sides, View<T> x,
                         double reduction = std::sqrt(kEpsilon<T>));

private:
    View<T> passage(Index some_level, Index columns);
    Task<> demand_galerkin();
    Task<> demand_full_rank();
    Task<> find_modes(Index pairs);

    Problem<T> &problem_;
    Host<T> &host_;
    List<Index> orders_;
    List<Matrix<T>> passages_;  // for vectors on their way through each level
};

}  // namespace ritzpack
