// BoomerAMG's levels, as method pase asks for them. Only the prolongations are hypre's, because its
// coarse matrices are those of A - shift B. Each matrix is made when a request first needs it.
#pragma once

#include "mpi/preconditioner.hpp"

namespace ritzpack::sparse {

template <Scalar T>
class SharedLevels {
public:
    static constexpr int kJobs =
        RITZ_PROLONG | RITZ_RESTRICT | RITZ_COARSE_A | RITZ_COARSE_B | RITZ_COARSE_PRECONDITION;

    // `plan` is the one that gave `boomer`.
    SharedLevels(const Boomer &boomer, MatrixPointer<T> a, MatrixPointer<T> b,
                 const SharedPlan &plan);

    void announce(ritz_solver *solver) const;

    // The rows of x and of y that this process has for the request
    std::pair<Index, Index> rows_for(const ritz_request &request) const;
    void answer(int job, Index level, Block<const T> x, Block<T> y);

private:
    struct Grid {
        Partition parts;
        std::optional<Operator<T>> prolongation, restriction;
        MatrixPointer<T> a, b;
        PreconditionerPointer<T> inverse;
    };

    void prepare(int job, Index level);
    MatrixPointer<T> descend(const Matrix<T> &fine, Index level) const;

    const Boomer &boomer_;
    std::optional<double> shift_;
    bool scalar_nodes_;
    std::vector<Grid> grids_;  // the first is the problem itself
};

}  // namespace ritzpack::sparse
