// A and B as the host of a solver: what it can offer, and its answers.
#pragma once

#include <optional>

#include "sparse/pencil/formulation.hpp"

namespace ritzpack::sparse {

template <Scalar T>
class Pencil {
public:
    // Both have the same rows. A null b is the identity.
    Pencil(MatrixPointer<T> a, MatrixPointer<T> b) : a_(std::move(a)), b_(std::move(b)) {}

    // The solvers' rows. A reduction counts only once there is a classification.
    Index rows() const {
        return formulation_.reduction() ? formulation_.reduction()->rows() : a_->rows();
    }
    const Numbering &numbering() const { return a_->numbering(); }
    Formulation<T> &formulation() { return formulation_; }

    // Fails if it is too late to set `what`.
    void require_unused(const std::string &what) const;

    void set_option(std::string_view name, std::string_view value);

    const Classification &classification();

    // Gives the solver the vectors of option "start".
    void start(ritz_solver *solver);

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
    Formulation<T> formulation_;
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

namespace ritzpack::sparse {

template <class Work>
int use_pencil(ritz_pencil *pencil, Work work) {
    if (!pencil) return RITZ_OUT_OF_MEMORY;
    return pencil->attempt(
        [&] { std::visit([&](const auto &content) { work(*content); }, pencil->content); });
}

}  // namespace ritzpack::sparse
