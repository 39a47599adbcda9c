// The coarse space V_H: one of the host's levels, reached through all those above it.
#pragma once

#include "methods/pase/nested.hpp"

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
    explicit CoarseSpace(const Problem<T> &problem) : problem_(problem), pencil_(problem.pencil) {}

    // Finds the orders of the levels, over all processes, and checks that they fall.
    Task<> count_levels();
    Index order_of(Index some_level) const { return orders_[some_level]; }

    // Moves to this level, checks the host's answers for it, and computes its lowest pairs.
    Task<> enter(Index new_level, Index pairs);

    // Moves one level up. The first `kept` modes come along, and the others are computed anew.
    Task<> refine(Index kept);

    Index level = 0;
    VectorArray<T> modes;  // B_H-orthonormal, and to a few digits only
    List<double> values;   // theirs, ascending
    RowSizes a, b;         // of A_H and B_H

    Index rows() const { return pencil_.rows_of(level); }
    Extent extent() const { return {rows(), order_of(level)}; }
    VectorArray<T> vectors(Index count) const { return VectorArray<T>(rows(), count); }
    bool is_preconditioned() const { return pencil_.host.offers(RITZ_COARSE_PRECONDITION); }

    // Is this the one process that holds the rows which belong to no level?
    bool is_keeper() const { return pencil_.first_row == 0 && pencil_.rows > 0; }

    Task<> prolong(Vectors<T> coarse, Vectors<T> fine);
    Task<> restrict(Vectors<T> fine, Vectors<T> coarse);
    Task<> apply(Mixture matrix, Vectors<T> x, Vectors<T> y);
    Task<> precondition(Vectors<T> x, Vectors<T> y);

    // y = Y Y^H x, where Y is the first `count` modes on the fine level.
    Task<> along_modes(Index count, Vectors<T> x, Vectors<T> y);

    // For a positive definite matrix: to the working precision, or by the given reduction.
    Task<> solve(Mixture matrix, Vectors<T> right_sides, Vectors<T> x);
    Task<> solve_roughly(Mixture matrix, Vectors<T> right_sides, Vectors<T> x,
                         double reduction = std::sqrt(kEpsilon<T>));

private:
    Vectors<T> passage(Index some_level, Index columns);
    Task<> demand_galerkin();
    Task<> demand_full_rank();
    Task<> find_modes(Index pairs);

    const Problem<T> &problem_;
    Pencil<T> &pencil_;
    List<Index> orders_;
    List<VectorArray<T>> passages_;  // for vectors on their way through each level
};

}  // namespace ritzpack
