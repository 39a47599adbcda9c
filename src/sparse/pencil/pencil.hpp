// A and B as the host of a solver: what it can offer, and its answers.
#pragma once

#include <optional>

#include "sparse/pencil/options.hpp"

namespace ritzpack::sparse {

// What the entries say of the problem.
struct Classification {
    int structure = RITZ_GENERAL;
    int offers = 0;
    bool buckling = false;
};

template <Scalar T>
class Pencil {
public:
    // Both have the same rows. A null b is the identity.
    Pencil(MatrixPointer<T> a, MatrixPointer<T> b) : a_(std::move(a)), b_(std::move(b)) {}

    Index rows() const { return a_->rows(); }

    void set_option(std::string_view name, std::string_view value);

    const Classification &classification();

    // Does the job, and reports inertia or singularity to the solver.
    void answer(ritz_solver *solver, const ritz_request &request);

    Inertia factor(std::complex<double> shift);

    // With the last factors. The blocks are complex if the pencil or the shift is.
    void solve(Index columns, const void *x, Index ldx, void *y, Index ldy, bool adjoint);

private:
    Classification classify();
    bool solve_b(Block<const T> x, Block<T> y, bool adjoint);

    MatrixPointer<T> a_, b_;
    PencilOptions options_;
    std::optional<Classification> classification_;
    std::vector<T> b_diagonal_;  // empty unless B is diagonal
    std::optional<Factors<T>> shifted_, b_factors_;
};

template <Scalar T>
using PencilPointer = std::unique_ptr<Pencil<T>>;

}  // namespace ritzpack::sparse

struct ritz_pencil : ritzpack::sparse::Handle {
    ritzpack::sparse::AnyScalar<ritzpack::sparse::PencilPointer> content;
};
