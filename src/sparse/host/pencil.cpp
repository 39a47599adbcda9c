#include "sparse/host/pencil.hpp"

#include "sparse/host/balance.hpp"
#include "sparse/host/massless.hpp"
#include "sparse/host/redundancy.hpp"
#include "sparse/host/regularity.hpp"
#include "sparse/host/structure.hpp"
#include "sparse/io/files/vectors.hpp"
#include "sparse/matrix/base/threads.hpp"

namespace ritzpack::sparse {
namespace {

template <Scalar T>
void divide(const T *diagonal, Block<const T> x, Block<T> y, bool adjoint) {
    in_parallel(x.rows * x.columns, [&](Index part, Index parts) {
        const Index begin = x.rows * part / parts, end = x.rows * (part + 1) / parts;
        for (Index j = 0; j < x.columns; ++j)
            for (Index i = begin; i < end; ++i)
                y(i, j) = x(i, j) / (adjoint ? conjugate(diagonal[i]) : diagonal[i]);
    });
}

template <Scalar T>
bool has_positive_diagonal_entry(const Matrix<T> &matrix) {
    return matrix.group().any(std::ranges::any_of(matrix.summary().diagonal,
                                                  [](T entry) { return std::real(entry) > 0; }));
}

}  // namespace

// Products and solves read the matrix or its factors once for a whole block.
template <Scalar T>
void Pencil<T>::describe(ritz_solver *solver) const {
    const Matrix<T> &a = *a_;
    constexpr double kPassesPerEntry = 0.5, kPassesForVectors = 2, kBlockGain = 4;
    const double per_row =
        a.group().sum(double(a.entries())) / double(std::max<Index>(a.parts().order(), 1));
    ritz_set_real(solver, "product-cost", kPassesForVectors + kPassesPerEntry * per_row);
    ritz_set_real(solver, "block-gain", kBlockGain);
    ritz_set_text(solver, "reports-inertia", "on");
    // Each product with the reduced B solves a system, which beside cheap cycles is the main cost.
    if (formulation_.reduction() && options_.preconditioner != PreconditionerKind::kNone)
        ritz_set_text(solver, "products", "costly");
    if (degree_ > 0) ritz_set_integer(solver, "degree", degree_);
}

template <Scalar T>
Pencil<T>::Pencil(MatrixPointer<T> a, MatrixPointer<T> b) : a_(std::move(a)), b_(std::move(b)) {}

template <Scalar T>
Pencil<T>::~Pencil() = default;

template <Scalar T>
void Pencil<T>::make_polynomial(std::vector<MatrixPointer<T>> middle) {
    middle_ = std::move(middle);
    degree_ = std::ssize(middle_) + 1;
}

template <Scalar T>
Terms<T> Pencil<T>::terms() const {
    if (degree_ == 0) return {a_, b_};
    std::vector<MatrixPointer<T>> all{a_};
    all.insert(all.end(), middle_.begin(), middle_.end());
    all.push_back(b_);
    return Terms<T>(std::move(all));
}

template <Scalar T>
void Pencil<T>::require_unused(const std::string &what) const {
    if (options_fixed_)
        fail(RITZ_BAD_ORDER, what,
             " comes too late; set it before the pencil's first solver or factors");
}

template <Scalar T>
Formulation<T> &Pencil<T>::formulation(const std::string &what) {
    require_unused(what);
    return formulation_;
}

template <Scalar T>
void Pencil<T>::set_option(std::string_view name, std::string_view value) {
    require_unused("option \"" + std::string(name) + '"');
    set_pencil_option(options_, name, value);
}

template <Scalar T>
void Pencil<T>::fix_options() {
    if (!std::exchange(options_fixed_, true)) prepare_matrices();
}

template <Scalar T>
void Pencil<T>::prepare_matrices() {
    if (degree_ > 0) {
        if (options_.structure == PencilOptions::Structure::kHermitian || has_nullspace() ||
            options_.preconditioner != PreconditionerKind::kNone)
            fail(RITZ_BAD_ARGUMENT, "a polynomial is a general problem, so it takes no ",
                 "preconditioner, no null space, and no \"structure\" but auto or general");
        return;
    }
    Matrices<T> pencil{a_, b_, {}};
    choose_structure(pencil, options_.structure);
    if (b_) {
        RowSummary<T> masses = pencil.b->summary();
        drop_negligible_masses(pencil, masses);
        release_redundant_constraints(pencil, masses);
    }
    a_ = std::move(pencil.a);
    b_ = std::move(pencil.b);
    remarks_ = std::move(pencil.remarks);
}

template <Scalar T>
void Pencil<T>::update(MatrixPointer<T> a, MatrixPointer<T> b) {
    if (degree_ > 0)
        fail(RITZ_BAD_ARGUMENT, "ritz_pencil_update is for A and B; make a new polynomial");
    a_ = std::move(a);
    const MatrixPointer<T> last_b = std::exchange(b_, std::move(b));
    if (!options_fixed_) return;
    new_solvers_.emplace();
    classification_.reset();
    b_diagonal_.reset();
    negated_ = b_has_empty_row_ = false;
    prepare_matrices();
    verdict_on_b_.pass_to(b_);
    if (shifted_) shifted_->replace(a_, b_);
    if (!b_) b_factors_.reset();
    if (b_factors_) b_factors_->replace(b_, nullptr);
}

template <Scalar T>
const Classification &Pencil<T>::classification() {
    if (!classification_) {
        fix_options();
        const bool had_factors = shifted_ && shifted_->can_solve();
        const std::complex<double> shift = had_factors ? shifted_->shift() : 0;
        classification_ = classify();
        if (had_factors) shifted().factor(shift);  // the caller's, if classifying has replaced them
        formulate(*classification_);
    }
    return *classification_;
}

template <Scalar T>
Classification Pencil<T>::classify() {
    const bool may_factor = !options_.matrix_free;
    int offers = RITZ_APPLY_A | (may_factor ? RITZ_FACTOR | RITZ_SOLVE : 0), solve_b = 0;
    if (b_) {
        if (degree_ == 0) require_structurally_regular(*a_, *b_, may_factor);
        RowSummary<T> rows = b_->summary();
        for (Index i = 0; i < b_->rows(); ++i) b_has_empty_row_ |= rows.is_empty(i);
        b_has_empty_row_ = b_->group().any(b_has_empty_row_);
        if (b_->group().all(rows.is_diagonal())) b_diagonal_ = std::move(rows.diagonal);
        offers |= RITZ_APPLY_B;
        if (may_factor || b_diagonal_) solve_b = RITZ_SOLVE_B;
    }
    using enum PencilOptions::Structure;
    if (degree_ > 0) offers = (offers & ~(RITZ_APPLY_A | RITZ_APPLY_B)) | RITZ_APPLY_COEFFICIENT;
    if (degree_ == 0 && options_.structure != kGeneral && a_->is_hermitian() &&
        (!b_ || b_->is_hermitian())) {
        const Definite found = find_definite_of_either_sign();
        if (found != Definite::kNeither)
            return {RITZ_HERMITIAN, found == Definite::kB ? offers | solve_b : offers,
                    found == Definite::kA};
        if (options_.structure == kHermitian)
            fail(RITZ_BAD_PROBLEM, "\"structure\" is \"hermitian\", but neither A nor B is ",
                 "definite, so eigenvalues may be complex; leave \"structure\" at \"auto\"");
        add_remark(remarks_, "neither A nor B is definite, so the problem is taken as general");
    }
    if (may_factor && !is_complex<T>) offers |= RITZ_COMPLEX_SHIFT;
    return {RITZ_GENERAL, offers | solve_b | RITZ_ADJOINT};
}

template <Scalar T>
typename Pencil<T>::Definite Pencil<T>::find_definite() {
    const Definiteness of_b = b_ ? verdict_on_b_.of(b_, options_) : Definiteness::kDefinite;
    if (of_b == Definiteness::kDefinite) return Definite::kB;
    if (of_b == Definiteness::kSemidefinite) return Definite::kSemidefiniteB;
    return definiteness(a_, options_) == Definiteness::kDefinite || is_definite_on_constraints()
               ? Definite::kA
               : Definite::kNeither;
}

// -A and -B have the same eigenpairs, so they take the place of A and B if that makes one definite.
template <Scalar T>
typename Pencil<T>::Definite Pencil<T>::find_definite_of_either_sign() {
    if (const Definite found = find_definite(); found != Definite::kNeither) return found;
    if (has_nullspace() || (has_positive_diagonal_entry(*a_) && has_positive_diagonal_entry(*b_)))
        return Definite::kNeither;
    const MatrixPointer<T> a = a_, b = b_;
    const EntryFactor negate = [](Row, Row) { return -1; };
    a_ = edited(a, negate);
    b_ = edited(b, negate);
    shifted_.reset();
    const Definite found = find_definite();
    if (found == Definite::kNeither) {
        a_ = a;
        b_ = b;
        shifted_.reset();
        return found;
    }
    negated_ = true;
    b_factors_.reset();
    if (b_diagonal_)
        for (T &entry : *b_diagonal_) entry = -entry;
    add_remark(remarks_, sentence(found == Definite::kA ? "A" : "B", " is negative, so both ",
                                  "matrices are negated, which keeps the eigenpairs"));
    return found;
}

// Buckling with Lagrange multipliers. Only solves keep vectors within the constraints, so it needs
// factors. These are at shift 0, where the solver starts too.
template <Scalar T>
bool Pencil<T>::is_definite_on_constraints() {
    if (!b_has_empty_row_ || options_.matrix_free ||
        options_.preconditioner != PreconditionerKind::kNone)
        return false;
    const Index multipliers = count_multipliers(*a_, *b_);
    return multipliers > 0 && shifted().factor(0).negative == multipliers;
}

template <Scalar T>
Factors<T> &Pencil<T>::shifted() {
    if (!shifted_) shifted_.emplace(terms(), options_.factor);
    return *shifted_;
}

template <Scalar T>
void Pencil<T>::prepare_solver(ritz_solver *solver, Index nev) {
    if (new_solvers_) new_solvers_->insert(solver);
    formulation_.propose_multigrid(solver, nev);
    describe(solver);
    // Elements that are never to be assembled stay so.
    const bool may_assemble =
        !a_->is_elemental() || (!options_.matrix_free && !options_.factor.elemental);
    if (classification().structure == RITZ_GENERAL && may_assemble && degree_ == 0)
        if (const std::vector<double> balance = find_balance(*a_, b_.get()); !balance.empty())
            ritz_balance(solver, balance.data());
    if (options_.start.empty()) return;
    const Index n = numbering().unknowns();
    std::vector<T> given = files::read_vectors<T>(options_.start, n), gathered;
    const Index columns = std::ssize(given) / n;
    gather(block_in(given, n, columns), block_in(gathered, rows(), columns));
    ritz_start(solver, columns, gathered.data(), rows());
}

template <Scalar T>
void Pencil<T>::answer(ritz_solver *solver, const ritz_request &request) {
    if (new_solvers_ && solver && !new_solvers_->contains(solver)) {
        ritz_report_failure(solver, RITZ_BAD_ORDER,
                            "the pencil has been updated since this solver was made; make a new "
                            "one with ritz_pencil_solver");
        return;
    }
    if (Hierarchy<T>::answers(request.job)) return formulation_.hierarchy().answer(request);
    const auto x = [&] {
        if (request.rows != rows() || (request.job != RITZ_SOLVE && request.scalar != kScalarOf<T>))
            fail(RITZ_BAD_ARGUMENT, "the request has ", request.rows, " rows of scalar type ",
                 request.scalar, ", but the pencil has ", rows(), " of type ", kScalarOf<T>,
                 "; make the solver with ritz_pencil_solver");
        return checked_block<const T>("x", request.x, rows(), request.columns, request.ldx);
    };
    const auto y = [&] {
        return checked_block<T>("y", request.y, rows(), request.columns, request.ldy);
    };
    const std::complex<double> shift(request.shift[0], request.shift[1]);
    const bool adjoint = request.adjoint != 0;
    if (formulation_.answers(request.job)) {
        if (!formulation_.answer(request.job, x(), y())) ritz_report_singular(solver);
        return;
    }
    if (degree_ > 0 && (request.job == RITZ_APPLY_A || request.job == RITZ_APPLY_B))
        fail(RITZ_BAD_ARGUMENT, "the solver asks for A or B, but the pencil stands for a ",
             "polynomial; make the solver with ritz_pencil_solver");
    if (!b_ && (request.job == RITZ_APPLY_B || request.job == RITZ_SOLVE_B))
        fail(RITZ_BAD_ARGUMENT, "the solver asks for B, but the pencil was made without one");

    switch (request.job) {
    case RITZ_APPLY_A: return a_->multiply(x(), y(), adjoint);
    case RITZ_APPLY_B: return b_->multiply(x(), y(), adjoint);
    case RITZ_APPLY_COEFFICIENT:
        if (degree_ == 0 || request.coefficient < 0 || request.coefficient > degree_)
            fail(RITZ_BAD_ARGUMENT, "the solver asks for coefficient ", request.coefficient,
                 ", which the pencil does not have; make the solver with ritz_pencil_solver");
        return terms()[request.coefficient]->multiply(x(), y(), adjoint);
    case RITZ_SOLVE_B:
        if (!solve_b(x(), y(), adjoint)) ritz_report_singular(solver);
        return;
    case RITZ_FACTOR:
        if (const Inertia inertia = factor(shift); inertia.singular)
            ritz_report_singular(solver);
        else if (inertia.negative >= 0 && classification().structure == RITZ_HERMITIAN)
            ritz_report_inertia(solver, inertia.negative);
        else if (const auto log = inertia.log_determinant; log && is_finite(*log))
            ritz_report_determinant(solver, log->real(), log->imag());
        return;
    case RITZ_SOLVE:
        if (request.scalar != (shift.imag() == 0 ? kScalarOf<T> : kScalarOf<Complex<T>>))
            fail(RITZ_BAD_ARGUMENT, "the solver and the pencil have different scalar types");
        // Nothing is done here unless the caller or another solver has used other factors since.
        if (factor(shift).singular)
            fail(RITZ_BAD_PROBLEM, terms().name(), " is singular at ", shift);
        return solve(request.columns, x().data, request.ldx, request.y, request.ldy, adjoint);
    default: return;
    }
}

template <Scalar T>
void Pencil<T>::make_ordering() {
    fix_options();
    if (!options_.matrix_free && !formulation_.has_nullspace(options_)) shifted().order();
}

template <Scalar T>
Inertia Pencil<T>::factor(std::complex<double> shift) {
    fix_options();
    if (options_.matrix_free)
        fail(RITZ_BAD_ARGUMENT, "the pencil cannot factor while \"matrix-free\" is \"on\"");
    if (formulation_.has_nullspace(options_)) classification();
    if (Constraint<T> *constraint = formulation_.constraint()) return constraint->factor(shift);
    formulation_.end_trial();
    return shifted().factor(shift);
}

template <Scalar T>
void Pencil<T>::solve(Index columns, const void *x, Index ldx, void *y, Index ldy, bool adjoint) {
    if (Constraint<T> *constraint = formulation_.constraint();
        classification_ && constraint && constraint->can_solve())
        return constraint->solve(checked_block<const T>("x", x, rows(), columns, ldx),
                                 checked_block<T>("y", y, rows(), columns, ldy));
    if (!shifted_ || !shifted_->can_solve())
        fail(RITZ_BAD_ORDER, "there are no factors to solve with; call ritz_pencil_factor first, ",
             "with a shift that is no eigenvalue");
    if (shifted_->shift().imag() == 0)
        shifted_->solve(checked_block<const T>("x", x, rows(), columns, ldx),
                        checked_block<T>("y", y, rows(), columns, ldy), adjoint);
    else
        shifted_->solve_complex(checked_block<const Complex<T>>("x", x, rows(), columns, ldx),
                                checked_block<Complex<T>>("y", y, rows(), columns, ldy), adjoint);
}

template <Scalar T>
Inertia Pencil<T>::factor_as_given(std::complex<double> shift) {
    Inertia inertia = factor(shift);
    if (negated_ && inertia.negative >= 0)
        inertia.negative = a_->parts().order() - inertia.negative;
    return inertia;
}

template <Scalar T>
void Pencil<T>::solve_as_given(Index columns, const void *x, Index ldx, void *y, Index ldy) {
    solve(columns, x, ldx, y, ldy, false);
    if (!negated_) return;
    const Index parts = is_complex<T> || shifted_->shift().imag() != 0 ? 2 : 1;
    const Block<Real<T>> reals{static_cast<Real<T> *>(y), parts * rows(), columns, parts * ldy};
    for (Index j = 0; j < columns; ++j)
        for (Index i = 0; i < reals.rows; ++i) reals(i, j) = -reals(i, j);
}

// False means that B is singular.
template <Scalar T>
bool Pencil<T>::solve_b(Block<const T> x, Block<T> y, bool adjoint) {
    classification();
    // A flow's B has empty rows, and MUMPS would put off their pivots into one dense front.
    if (b_has_empty_row_) return false;
    if (b_diagonal_) {
        divide(b_diagonal_->data(), x, y, adjoint);
        return true;
    }
    if (options_.matrix_free)
        fail(RITZ_BAD_ARGUMENT, "the pencil cannot solve with B while \"matrix-free\" is \"on\"");
    if (!b_factors_) b_factors_.emplace(b_, nullptr, options_.factor);
    if (b_factors_->factor().singular) return false;
    b_factors_->solve(x, y, adjoint);
    return true;
}

#define INSTANTIATE(T) template class Pencil<T>;
RITZ_FOR_EACH_SCALAR(INSTANTIATE)

}  // namespace ritzpack::sparse
