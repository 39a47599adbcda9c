#include "sparse/host/formulation.hpp"

#include <utility>

#include "sparse/host/soft_motions.hpp"
#include "sparse/io/files/file.hpp"
#include "sparse/io/files/memory.hpp"
#include "sparse/matrix/csr/nodes.hpp"

namespace ritzpack::sparse {
namespace {

// Below this, factors take a fraction of a second, and give a proof.
constexpr Index kFewestRowsForTrial = 10'000;

// Replaces a trial multigrid that could not be set up. The solver then converges slowly, and turns
// to the factors.
template <Scalar T>
struct Identity : Preconditioner<T> {
    void apply(Block<const T> x, Block<T> y) override { copy_block(x, y); }
};

template <Scalar T>
MatrixPointer<T> or_identity(const MatrixPointer<T> &b, const Matrix<T> &a) {
    return b ? b : assembled_matrix(identity<T>(a.rows()), a.numbering());
}

Selection used_unknowns(const Numbering &numbering) {
    return {numbering.unknowns(), [&](Index i) { return numbering.row(i) != Numbering::kGap; }};
}

template <Scalar T>
void require_null(const Csr<T> &a, const Csr<T> &b, const Csr<T> &y) {
    require_annihilated(a, b, typical_ratio(a, b), y, product(a, y), *Group::alone());
}

// The number of rows selected before index `end`
Index count_before(const Selection &rows, Index end) {
    Index count = 0;
    for (Index i = 0; i < end; ++i) count += rows.has(i);
    return count;
}

// Gaps in the numbering would hide which component a row is.
template <Scalar T>
Index node_size_of(const Csr<T> &a, const Numbering &numbering, const PencilOptions &options) {
    const bool is_open = !options.knows_node_size && numbering.unknowns() == a.rows;
    return is_open ? uniform_node_size(a) : options.node_size;
}

// Linear shape functions are nowhere negative, so this marks elements of a higher order.
template <Scalar T>
bool has_negative_masses(const Csr<T> &b) {
    constexpr Index kSamples = 1000;
    Index negative = 0;
    for (Index k = 0; k < kSamples; ++k)
        negative += std::real(at(b.values, b.entries() * k / kSamples)) < 0;
    return negative > kSamples / 10;
}

// By default, a vector for each component, which is 1 on that component of every node.
template <Scalar T>
NearNullspace<T> near_nullspace(std::optional<Csr<T>> vectors, const Selection &rows,
                                Index node_size) {
    const auto n = Index(rows.place.size());
    if (!vectors || vectors->columns == 0)
        vectors = collect<T>(n, node_size, [&](auto add) {
            for (Index i = 0; i < n; ++i) add(i, i % node_size, T(1));
        });
    NearNullspace<T> near_null{submatrix(*vectors, rows, Selection(vectors->columns)), {}};
    Row node = -1;
    for (Index i = 0, previous = -1; i < n; ++i) {
        if (!rows.has(i)) continue;
        node += std::exchange(previous, i / node_size) != i / node_size;
        near_null.node_of.push_back(node);
    }
    return near_null;
}

}  // namespace

template <Scalar T>
std::optional<Csr<T>> given_or_read(std::optional<Csr<T>> given, const char *option,
                                    const std::string &path, Index unknowns) {
    if (path.empty()) return given;
    if (given)
        fail(RITZ_BAD_ARGUMENT, "option \"", option, "\" names a file, but a function has given ",
             "those vectors already; use one of the two");
    Csr<T> vectors = std::visit(
        [&](const auto &read) { return narrowed<T>(convert<std::complex<double>>(read), option); },
        files::read_file(path, RITZ_FROM_ONE, files::Shape::kAny));
    if (vectors.rows != unknowns)
        fail(RITZ_BAD_ARGUMENT, path, " has ", vectors.rows, " rows and ", vectors.columns,
             " columns, but option \"", option, "\" needs a row for each of the ", unknowns,
             " unknowns");
    return vectors;
}

void check_options(const PencilOptions &options, Index unknowns, bool has_nullspace,
                   const Classification &found) {
    using enum PreconditionerKind;
    const PreconditionerKind kind = options.preconditioner;
    if (options.reduction && !has_nullspace)
        fail(RITZ_BAD_ARGUMENT, "\"constraint\" is \"reduction\", but there is no null space; ",
             "set \"nullspace\", or call ritz_pencil_set_nullspace");
    if (has_nullspace && (found.structure != RITZ_HERMITIAN || found.buckling))
        fail(RITZ_BAD_PROBLEM, "a null space needs a Hermitian A and a positive definite B");
    if (kind != kNone && found.structure != RITZ_HERMITIAN)
        fail(RITZ_BAD_PROBLEM, "a preconditioner needs A and B to be Hermitian, and one of them ",
             "definite; set \"preconditioner\" to \"none\"");
    if (unknowns % options.node_size != 0)
        fail(RITZ_BAD_ARGUMENT, "\"node-size\" is ", options.node_size,
             ", which does not divide the ", unknowns, " unknowns");
    const bool two_levels = kind == kTwoLevelJacobi || kind == kTwoLevelSsor;
    if (options.first_level >= unknowns || (two_levels && options.first_level == 0))
        fail(RITZ_BAD_ARGUMENT, "\"first-level\" is ", options.first_level,
             "; two levels need the ", "number of first-level unknowns, from 1 to ", unknowns - 1,
             ", and those numbered first");
}

template <Scalar T>
Csr<T> narrowed(const Csr<std::complex<double>> &matrix, const char *name) {
    Csr<T> result{matrix.rows, matrix.columns, matrix.starts, matrix.indices, {}};
    for (const std::complex<double> value : matrix.values) {
        if constexpr (is_complex<T>)
            result.values.push_back(T(value));
        else
            result.values.push_back(T(value.real()));
        if (!is_finite(result.values.back()))
            fail(RITZ_NOT_FINITE, "the ", name, " has the entry ", value,
                 "; all must be finite in the pencil's precision");
        if (!is_complex<T> && value.imag() != 0)
            fail(RITZ_BAD_ARGUMENT, "the ", name, " is complex, but the pencil is real; give the ",
                 "real and imaginary parts as columns of their own");
    }
    return result;
}

template <Scalar T>
Formulation<T>::Formulation() = default;
template <Scalar T>
Formulation<T>::~Formulation() = default;

template <Scalar T>
void Formulation<T>::prepare(MatrixPointer<T> a, MatrixPointer<T> b, const PencilOptions &options,
                             Classification &found) {
    const Index unknowns = a->numbering().unknowns();
    if (!std::exchange(has_read_files_, true)) {
        y_ = given_or_read(std::move(y_), "nullspace", options.nullspace, unknowns);
        near_null_ = given_or_read(std::move(near_null_), "near-nullspace", options.near_nullspace,
                                   unknowns);
    }
    constraint_.reset();
    const std::optional<Trial> earlier = std::exchange(trial_, std::nullopt);
    check_options(options, unknowns, y_.has_value(), found);
    if (!earlier && hierarchy_.size() > 0 &&
        options.preconditioner != PreconditionerKind::kMultigrid)
        fail(RITZ_BAD_ARGUMENT, "levels were added, so \"preconditioner\" must stay \"multigrid\"");
    const bool preconditioned = options.preconditioner != PreconditionerKind::kNone;
    const bool definite = found.structure == RITZ_HERMITIAN && !found.buckling &&
                          (!b || (found.offers & RITZ_SOLVE_B) != 0);
    if (options.may_try_multigrid && !options.matrix_free && !options.factor.elemental && !y_ &&
        !preconditioned && definite && a->rows() >= kFewestRowsForTrial) {
        const bool is_alike = earlier && earlier->a->entries() == a->entries();
        trial_ = is_alike ? *earlier : Trial{a, b, options, {}};
        trial_->a = a, trial_->b = b;
    }
    if (y_ || !(trial_ || preconditioned) || !cycle_serves(*a) ||
        (!found.buckling && learns_rotations(*a, *or_identity(b, *a), options))) {
        preconditioner_.reset();
        hierarchy_.restore();
    }
    if (!y_ && !preconditioned) return;

    const bool may_solve_b = !options.matrix_free && (!b || (found.offers & RITZ_SOLVE_B) != 0);
    b = or_identity(b, *a);
    if (y_) constrain(a, b, options);
    if (reduction()) {
        found.offers &= ~RITZ_SOLVE_B;
        found.offers |= RITZ_APPLY_B | (may_solve_b ? RITZ_SOLVE_B : 0);
    } else if (constraint_) {
        found.offers |= RITZ_PROJECT;
    }
    if (preconditioned) {
        if (!preconditioner_) precondition(*a, *b, options);
        found.offers = (found.offers | RITZ_PRECONDITION) & ~(RITZ_FACTOR | RITZ_SOLVE);
    }
    if (constraint_) hierarchy_.clear();  // the coarse levels know nothing of it
    found.offers |= hierarchy_.serve(a, b, options.preconditioner_shift);
}

template <Scalar T>
void Formulation<T>::constrain(const MatrixPointer<T> &a, const MatrixPointer<T> &b,
                               const PencilOptions &options) {
    const Selection used = used_unknowns(a->numbering());
    const Csr<T> y = submatrix(*y_, used, Selection(y_->columns));
    require_null(*a->assembled(), *b->assembled(), y);
    Elimination<T> elimination = eliminate(y, count_before(used, options.first_level));
    if (elimination.other_rows.count == 0)
        fail(RITZ_BAD_PROBLEM, "the null space has dimension ", y.rows, ", so no pair is left");
    if (elimination.columns.count > 0)
        constraint_ =
            std::make_unique<Constraint<T>>(a, b, y, std::move(elimination), options.reduction,
                                            options.nullspace_by_multigrid, options.factor);
}

template <Scalar T>
void Formulation<T>::precondition(const Matrix<T> &a, const Matrix<T> &b,
                                  const PencilOptions &options) {
    const Numbering &numbering = a.numbering();
    const Reduction<T> *reduced = reduction();
    const Selection rows(numbering.unknowns(), [&](Index unknown) {
        const Row i = numbering.row(unknown);
        return i != Numbering::kGap && (!reduced || reduced->kept().has(i));
    });
    PreconditionerPlan<T> plan{options.preconditioner,
                               options.preconditioner_shift,
                               count_before(rows, options.first_level),
                               {}};
    const auto stiffness = reduced ? nullptr : a.assembled();
    if (plan.kind == PreconditionerKind::kMultigrid)
        plan.near_null = near_nullspace(
            near_null_, rows,
            reduced ? options.node_size : node_size_of(*stiffness, numbering, options));
    if (!trial_ || trial_->keeps_levels) plan.prolongations = &hierarchy_.prolongations_on(rows);
    preconditioner_ = reduced ? make_preconditioner(reduced->a11(), reduced->b11(), plan)
                              : make_preconditioner(*stiffness, *b.assembled(), plan);
    if (plan.kind == PreconditionerKind::kMultigrid) cycle_diagonal_ = a.summary().diagonal;
}

// Any definite preconditioner gives the same pairs. This one loses few steps while the stiffness
// has changed by about the same factor everywhere.
template <Scalar T>
bool Formulation<T>::cycle_serves(const Matrix<T> &a) const {
    constexpr double kMostSpread = 1.5;
    if (!preconditioner_ || cycle_diagonal_.empty()) return false;
    const std::vector<T> diagonal = a.summary().diagonal;
    double least = HUGE_VAL, most = 0;
    for (std::size_t i = 0; i < diagonal.size(); ++i) {
        const double ratio = double(std::real(diagonal[i])) / std::real(cycle_diagonal_[i]);
        if (!(ratio > 0)) return false;
        least = std::min(least, ratio), most = std::max(most, ratio);
    }
    return most <= kMostSpread * least;
}

// The rotations halve the steps on an elastic body. But the search and the new cycle cost as much
// as that saves in a few solves, so they wait until a loop has shown itself.
template <Scalar T>
bool Formulation<T>::learns_rotations(const Matrix<T> &a, const Matrix<T> &b,
                                      const PencilOptions &options) {
    constexpr int kLoop = 3;
    if (++cycles_kept_ != kLoop || near_null_ || hierarchy_.is_given() ||
        a.numbering().unknowns() != a.rows())
        return false;
    const Index node_size = node_size_of(*a.assembled(), a.numbering(), options);
    if (node_size == 2 || node_size == 3)
        near_null_ = soft_motions(a, b, node_size, *preconditioner_);
    return near_null_.has_value();
}

template <Scalar T>
void Formulation<T>::propose_multigrid(ritz_solver *solver, Index nev) {
    constexpr double kOutOfReach = 1e12, kWorkspace = 1.5;   // the fronts, beside the factors
    constexpr Index kManyPairs = 200, kVectorsPerPair = 28;  // as the solver judges at tol 1e-8
    if (!trial_) return hierarchy_.announce(solver);
    if (nev < 1) return;
    if (!trial_->estimate) {
        const auto a = trial_->a->assembled();
        trial_->estimate = estimate_factors(a->starts, a->indices);
        trial_->options.node_size = node_size_of(*a, trial_->a->numbering(), trial_->options);
        trial_->is_high_order = trial_->b && has_negative_masses(*trial_->b->assembled());
    }
    CostEstimate estimate = *trial_->estimate;
    if (is_complex<T>) estimate.operations *= 4;
    const double bytes = kWorkspace * estimate.factor_entries * sizeof(T);
    const bool fits = bytes < files::memory_allowed() || !trial_->options.factor.folder.empty();
    if (!estimate.is_nearly_dense()) ritz_offer(solver, RITZ_PRECONDITION);
    const Index node_size = trial_->options.node_size;
    const bool has_rotations = node_size > 1 && near_null_ && near_null_->columns > node_size;
    const double cost = estimate.cost(nev, {node_size, trial_->is_high_order, has_rotations});
    ritz_set_integer(solver, "factor-cost",
                     Index(fits ? std::clamp(cost, 1.0, kOutOfReach) : kOutOfReach));
    const bool is_dear = !fits || cost > kVectorsPerPair * double(nev);
    if (nev >= kManyPairs && is_dear && !estimate.is_nearly_dense() &&
        trial_->options.node_size == 1 && !trial_->is_high_order)
        offer_levels(solver);
}

// Only for a scalar problem. Without the rotations, the coarse space of an elastic body makes pase
// four times as slow as lobpcg.
template <Scalar T>
void Formulation<T>::offer_levels(ritz_solver *solver) {
    if (!preconditioner_ || !trial_->keeps_levels) {
        trial_->keeps_levels = true;
        hierarchy_.clear();
        begin_trial();
    }
    ritz_offer(solver, hierarchy_.serve(trial_->a, or_identity(trial_->b, *trial_->a),
                                        trial_->options.preconditioner_shift));
    hierarchy_.announce(solver);
}

template <Scalar T>
void Formulation<T>::begin_trial() {
    const Matrix<T> &a = *trial_->a;
    const MatrixPointer<T> b = or_identity(trial_->b, a);
    trial_->options.preconditioner = PreconditionerKind::kMultigrid;
    try {
        precondition(a, *b, trial_->options);
    } catch (const Failure &failure) {
        if (failure.status == RITZ_BAD_ARGUMENT) throw;
        preconditioner_ = std::make_unique<Identity<T>>();
        cycle_diagonal_.clear();
    }
}

template <Scalar T>
void Formulation<T>::end_trial() {
    if (!trial_) return;
    preconditioner_.reset();
    trial_->keeps_levels = false;
}

template <Scalar T>
bool Formulation<T>::answers(int job) const {
    if (job == RITZ_PRECONDITION) return preconditioner_ || trial_;
    if (reduction()) return job == RITZ_APPLY_A || job == RITZ_APPLY_B || job == RITZ_SOLVE_B;
    return job == RITZ_PROJECT && constraint_;
}

template <Scalar T>
bool Formulation<T>::answer(int job, Block<const T> x, Block<T> y) {
    if (x.columns == 0) return true;
    if (job == RITZ_PRECONDITION && !preconditioner_) begin_trial();
    switch (job) {
    case RITZ_PRECONDITION: preconditioner_->apply(x, y); break;
    case RITZ_PROJECT: constraint_->nullspace().project(x, y); break;
    case RITZ_APPLY_A: reduction()->apply_a(x, y); break;
    case RITZ_APPLY_B: reduction()->apply_s(x, y); break;
    default: return reduction()->solve_s(x, y);
    }
    return true;
}

template <Scalar T>
void Formulation<T>::scatter(const Numbering &numbering, Block<const T> x, Block<T> y) {
    std::vector<T> storage;
    if (reduction() && x.columns > 0) {
        const Block<T> expanded = block_in(storage, numbering.rows(), x.columns);
        reduction()->expand(x, expanded);
        x = expanded;
    }
    numbering.scatter(x, y);
}

template <Scalar T>
void Formulation<T>::gather(const Numbering &numbering, Block<const T> x, Block<T> y) {
    std::vector<T> storage;
    const Block<T> used = reduction() ? block_in(storage, numbering.rows(), x.columns) : y;
    numbering.gather(x, used);
    if (reduction()) reduction()->reduce(used, y);
}

// NOLINTBEGIN(bugprone-macro-parentheses): the argument is a type
#define INSTANTIATE(T)                                                                \
    template Csr<T> narrowed(const Csr<std::complex<double>> &, const char *);        \
    template std::optional<Csr<T>> given_or_read(std::optional<Csr<T>>, const char *, \
                                                 const std::string &, Index);         \
    template class Formulation<T>;
// NOLINTEND(bugprone-macro-parentheses)
RITZ_FOR_EACH_SCALAR(INSTANTIATE)

}  // namespace ritzpack::sparse
