// A and B, or a polynomial's coefficients, as the host of a solver: its offers and its answers.
#pragma once

#include <optional>
#include <set>
#include <utility>

#include "sparse/host/definiteness.hpp"
#include "sparse/host/formulation.hpp"

namespace ritzpack::sparse {

template <Scalar T>
class Pencil {
public:
    // Both have the same rows. A null b is the identity.
    Pencil(MatrixPointer<T> a, MatrixPointer<T> b);
    virtual ~Pencil();

    // Makes a and b the first and last coefficient of a polynomial, which has these between them.
    void make_polynomial(std::vector<MatrixPointer<T>> middle);
    Terms<T> terms() const;

    // The rows that a solver sees. Under a reduction they are fewer, once the pencil is classified.
    virtual Index rows() const {
        return formulation_.reduction() ? formulation_.reduction()->rows() : a_->rows();
    }
    virtual const Numbering &numbering() const { return a_->numbering(); }  // the caller's

    // For setting the thing that `what` names. Fails if the pencil is already in use.
    virtual Formulation<T> &formulation(const std::string &what);

    virtual void set_nullspace(Csr<T> y) {
        formulation("the null space").set_nullspace(std::move(y));
    }
    virtual void set_option(std::string_view name, std::string_view value);

    // Takes new values. The options stay, and so does whatever the patterns alone have decided.
    virtual void update(MatrixPointer<T> a, MatrixPointer<T> b);

    const Classification &classification();

    // What it has changed in the matrices, or noticed in them. It is empty until it is first used.
    const std::string &remarks() const { return remarks_; }

    virtual ritz_solver *create_solver(Index nev) {
        return ritz_create(kScalarOf<T>, classification().structure, rows(), nev);
    }

    // Gives a new solver its levels, and the vectors of option "start".
    virtual void prepare_solver(ritz_solver *solver, Index nev);

    // Between the solver's rows and the caller's unknowns.
    virtual void scatter(Block<const T> x, Block<T> y) { formulation_.scatter(numbering(), x, y); }
    virtual void gather(Block<const T> x, Block<T> y) { formulation_.gather(numbering(), x, y); }

    // Does the job, and reports inertia or singularity to the solver.
    virtual void answer(ritz_solver *solver, const ritz_request &request);

    virtual void make_ordering();
    virtual Inertia factor(std::complex<double> shift);

    // With the last factors. The blocks are complex if the pencil or the shift is.
    virtual void solve(Index columns, const void *x, Index ldx, void *y, Index ldy, bool adjoint);

    // The same two for the caller, who knows nothing of it if both matrices have been negated.
    Inertia factor_as_given(std::complex<double> shift);
    void solve_as_given(Index columns, const void *x, Index ldx, void *y, Index ldy);

protected:
    virtual bool has_nullspace() const { return formulation_.has_nullspace(options_); }
    bool divides_by_b() const { return b_diagonal_.has_value(); }

    // Ends the setting of options, and calls `prepare_matrices` the first time.
    void fix_options();
    virtual void prepare_matrices();
    virtual Classification classify();
    virtual void formulate(Classification &found) { formulation_.prepare(a_, b_, options_, found); }
    void describe(ritz_solver *solver) const;  // the degree, and the costs of the jobs
    void require_unused(const std::string &what) const;

    MatrixPointer<T> a_, b_;
    std::vector<MatrixPointer<T>> middle_;
    Index degree_ = 0;  // of a polynomial
    PencilOptions options_;

private:
    enum class Definite { kNeither, kB, kSemidefiniteB, kA };
    Definite find_definite();
    Definite find_definite_of_either_sign();
    bool is_definite_on_constraints();
    Factors<T> &shifted();
    bool solve_b(Block<const T> x, Block<T> y, bool adjoint);

    bool options_fixed_ = false, negated_ = false;
    std::optional<std::set<const ritz_solver *>> new_solvers_;  // since an update, if there was one
    std::string remarks_;
    Formulation<T> formulation_;
    std::optional<Classification> classification_;
    std::optional<std::vector<T>> b_diagonal_;  // if B is diagonal
    bool b_has_empty_row_ = false;
    KeptVerdict<T> verdict_on_b_;
    std::optional<Factors<T>> shifted_, b_factors_;
};

template <Scalar T>
using PencilPointer = std::unique_ptr<Pencil<T>>;

}  // namespace ritzpack::sparse

struct ritz_pencil : ritzpack::sparse::Handle {
    ritzpack::sparse::AnyScalar<ritzpack::sparse::PencilPointer> content;
    std::shared_ptr<ritzpack::sparse::Group> group = ritzpack::sparse::Group::alone();
};

namespace ritzpack::sparse {

template <class Work>
void visit_content(ritz_pencil &pencil, Work work) {
    std::visit([&](const auto &content) { work(*content); }, pencil.content);
}

template <class Work>
int use_pencil(ritz_pencil *pencil, Work work) {
    return pencil ? pencil->attempt([&] { visit_content(*pencil, work); }) : RITZ_OUT_OF_MEMORY;
}

// For work that all processes do at once. It also spreads an earlier error of one of them.
template <class Work>
int use_pencil_together(ritz_pencil *pencil, Work work) {
    if (!pencil || pencil->group->is_alone() || pencil->known_to == pencil->group.get())
        return use_pencil(pencil, work);
    const Handle earlier = std::exchange<Handle>(*pencil, {});
    return pencil->attempt([&] {
        pencil->group->check_peers(earlier);
        pencil->group->collectively([&] { visit_content(*pencil, work); });
    });
}

}  // namespace ritzpack::sparse
