// What a null space and a preconditioner change in the problem that a pencil shows its solvers.
#pragma once

#include "sparse/direct/cost_estimate.hpp"
#include "sparse/host/constraint/constraint.hpp"
#include "sparse/host/hierarchy.hpp"
#include "sparse/host/options.hpp"

namespace ritzpack::sparse {

// What the entries say of the problem.
struct Classification {
    int structure = RITZ_GENERAL;
    int offers = 0;
    bool buckling = false;
};

template <Scalar T>
class Formulation {
public:
    Formulation();
    ~Formulation();

    // Both have a row for each of the caller's unknowns, and are given before `prepare`.
    void set_nullspace(Csr<T> y) { y_ = std::move(y); }
    void set_near_nullspace(Csr<T> vectors) { near_null_ = std::move(vectors); }

    Hierarchy<T> &hierarchy() { return hierarchy_; }

    bool has_nullspace(const PencilOptions &options) const {
        return y_ || constraint_ || !options.nullspace.empty();
    }

    // Builds what the options ask for, and amends the offers. A null b is the identity. It is
    // called again for new matrices, and keeps the multigrid cycle while they stay near those that
    // made it.
    void prepare(MatrixPointer<T> a, MatrixPointer<T> b, const PencilOptions &options,
                 Classification &found);

    // Offers multigrid beside the factors, and tells their cost, where that may be the faster way.
    // The cycle is made only if the solver asks or pase may serve, and is given up when the solver
    // turns to the factors. Without such a choice, it announces the levels that there are.
    void propose_multigrid(ritz_solver *solver, Index nev);
    void end_trial();

    // Each is null unless it is in use.
    Constraint<T> *constraint() const { return constraint_.get(); }
    Reduction<T> *reduction() const { return constraint_ ? constraint_->reduction() : nullptr; }

    // Whether this job is for `answer`, and not for A and B as they were given.
    bool answers(int job) const;

    // False means that B is singular.
    bool answer(int job, Block<const T> x, Block<T> y);

    // Between the solver's rows and the caller's unknowns.
    void scatter(const Numbering &numbering, Block<const T> x, Block<T> y);
    void gather(const Numbering &numbering, Block<const T> x, Block<T> y);

private:
    std::optional<Csr<T>> y_, near_null_;
    std::unique_ptr<Constraint<T>> constraint_;
    PreconditionerPointer<T> preconditioner_;
    std::vector<T> cycle_diagonal_;  // that of A, when a multigrid cycle was made for it
    Index cycles_kept_ = 0;          // through updates
    Hierarchy<T> hierarchy_;
    bool has_read_files_ = false;

    struct Trial {
        MatrixPointer<T> a, b;
        PencilOptions options;
        std::optional<CostEstimate> estimate;
        bool is_high_order = false, keeps_levels = false;
    };
    std::optional<Trial> trial_;

    bool cycle_serves(const Matrix<T> &a) const;
    bool learns_rotations(const Matrix<T> &a, const Matrix<T> &b, const PencilOptions &options);
    void offer_levels(ritz_solver *solver);
    void begin_trial();
    void constrain(const MatrixPointer<T> &a, const MatrixPointer<T> &b,
                   const PencilOptions &options);
    void precondition(const Matrix<T> &a, const Matrix<T> &b, const PencilOptions &options);
};

// The vectors that a function has given, or else those in the option's file, if there is one.
template <Scalar T>
std::optional<Csr<T>> given_or_read(std::optional<Csr<T>> given, const char *option,
                                    const std::string &path, Index unknowns);

// Fails if the options contradict each other or the problem.
void check_options(const PencilOptions &options, Index unknowns, bool has_nullspace,
                   const Classification &found);

// The same entries in a pencil's scalar type. `name` is for the message if they do not fit it.
template <Scalar T>
Csr<T> narrowed(const Csr<std::complex<double>> &matrix, const char *name);

}  // namespace ritzpack::sparse
