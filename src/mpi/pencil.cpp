#include "mpi/pencil.hpp"

#include "mpi/partitioning.hpp"
#include "sparse/io/files/vectors.hpp"

namespace ritzpack::sparse {
namespace {

// The given parts are kept unless they cut more than this share of the entries. Those of a banded
// or an already partitioned matrix cut far fewer.
constexpr double kLargestCut = 0.1;
constexpr double kLargestShare = 1.25;  // of the rows, in units of the mean

}  // namespace

template <Scalar T>
SharedPencil<T>::SharedPencil(MatrixPointer<T> a, MatrixPointer<T> b)
    : Pencil<T>(a, std::move(b)), given_(a->numbering()) {}

template <Scalar T>
SharedPencil<T>::~SharedPencil() = default;

template <Scalar T>
Formulation<T> &SharedPencil<T>::formulation(const std::string &what) {
    fail(RITZ_BAD_ARGUMENT, what,
         " cannot be given for matrices on a communicator; BoomerAMG finds its own levels, and "
         "needs only \"node-size\"");
}

template <Scalar T>
void SharedPencil<T>::set_nullspace(Csr<T> y) {
    this->require_unused("the null space");
    y_ = std::move(y);
}

template <Scalar T>
void SharedPencil<T>::set_option(std::string_view name, std::string_view value) {
    Pencil<T>::set_option(name, value);
    texts_[std::string(name)] = value;
}

template <Scalar T>
void SharedPencil<T>::compare_options() const {
    for (Index i = 0; const ritz_option *option = pencil_option_at(i); ++i) {
        const std::string name = option->name;
        const auto set = texts_.find(name);
        std::string value = set == texts_.end() ? option->initial : set->second;
        if (name == "out-of-core" && !value.empty()) value = "set";  // each may have its own disk
        group().require_same("option \"" + name + '"', value.empty() ? "not set" : value);
    }
    group().require_same("the null space", y_ ? "given" : "not given");
}

template <Scalar T>
void SharedPencil<T>::prepare_matrices() {
    compare_options();
    Pencil<T>::prepare_matrices();
    if (options_.partition == PencilOptions::kGiven || group().is_alone()) return;
    const Operator<T> &a = SharedMatrix<T>::behind(*a_);
    if (options_.partition == PencilOptions::kMetis ||
        group().any(double(a_->rows()) >
                    kLargestShare * double(a_->parts().order()) / group().size()) ||
        group().sum(double(a.border_entries()) - kLargestCut * double(a.entries())) > 0)
        repartition();
}

template <Scalar T>
void SharedPencil<T>::repartition() {
    Rearrangement found = metis_parts(this->terms());
    target_ = std::move(found.target);
    a_ = shared_matrix(renumbered(local_rows_of(*a_), target_, found.parts));
    if (b_) b_ = shared_matrix(renumbered(local_rows_of(*b_), target_, found.parts));
    for (MatrixPointer<T> &matrix : this->middle_)
        matrix = shared_matrix(renumbered(local_rows_of(*matrix), target_, found.parts));
    route_.emplace(found.parts, target_);
}

template <Scalar T>
void SharedPencil<T>::constrain() {
    if (options_.nullspace_by_multigrid)
        fail(RITZ_BAD_ARGUMENT, "\"nullspace-solver\" cannot be \"multigrid\" for matrices on a ",
             "communicator; leave it at \"factors\"");
    const Partition &given = given_.parts();
    if (!options_.nullspace.empty()) {
        if (group().is_root())
            y_ = given_or_read(std::move(y_), "nullspace", options_.nullspace, given.order());
        y_ = scatter_from_root(std::move(y_).value_or(Csr<T>()), given);
    }
    if (route_)
        y_ = collect_across<T>(a_->parts(), y_->columns, [&](auto add) {
            y_->for_each([&](Row i, Row j, T value) { add(at(target_, i), j, value); });
        });
    nullspace_ = SharedNullspace<T>::of(*a_, *b_or_identity(), *y_);
    y_.reset();
}

template <Scalar T>
SharedPlan SharedPencil<T>::plan() {
    const Partition &given = given_.parts();
    std::vector<double> unknowns(std::size_t(given.rows())), moved;
    std::iota(unknowns.begin(), unknowns.end(), double(given.first()));
    if (route_) {
        route_->template send<double>(block_in(unknowns, given.rows(), 1),
                                      block_in(moved, a_->rows(), 1));
        unknowns.swap(moved);
    }
    SharedPlan plan{options_.preconditioner, options_.preconditioner_shift, 0, options_.node_size};
    for (const double unknown : unknowns) {
        plan.first_level += Index(unknown) < options_.first_level;
        plan.components.push_back(Row(Index(unknown) % options_.node_size));
    }
    return plan;
}

template <Scalar T>
void SharedPencil<T>::formulate(Classification &found) {
    check_options(options_, given_.parts().order(), has_nullspace(), found);
    if (!options_.near_nullspace.empty()) formulation("a near-null space");
    if (options_.reduction)
        fail(RITZ_BAD_ARGUMENT,
             "\"constraint\" cannot be \"reduction\" for matrices on a communicator; leave it at "
             "\"nullspace\"");
    if (has_nullspace()) constrain();
    found.offers |= RITZ_SUM | (nullspace_ ? RITZ_PROJECT : 0);
    if (options_.preconditioner == PreconditionerKind::kNone) return;
    const MatrixPointer<T> b = b_or_identity();
    const SharedPlan planned = plan();
    preconditioner_ = shared_preconditioner(*a_, *b, planned);
    found.offers = (found.offers | RITZ_PRECONDITION) & ~(RITZ_FACTOR | RITZ_SOLVE);
    if (nullspace_ || !preconditioner_.boomer || preconditioner_.boomer->coarse_levels() == 0)
        return;
    levels_.emplace(*preconditioner_.boomer, a_, b, planned);
    found.offers |= SharedLevels<T>::kJobs;
}

template <Scalar T>
void SharedPencil<T>::prepare_solver(ritz_solver *solver, Index) {
    if (!solver) throw std::bad_alloc();  // it could not tell the others in the loop
    ritz_set_integer(solver, "first-row", a_->parts().first());
    this->describe(solver);
    if (levels_) levels_->announce(solver);
    if (!options_.start.empty()) start(solver);
}

template <Scalar T>
void SharedPencil<T>::start(ritz_solver *solver) {
    const Partition &given = given_.parts();
    const Index n = given.order();
    std::vector<T> whole, own, moved;
    if (group().is_root()) whole = files::read_vectors<T>(options_.start, n);
    const auto columns = Index(group().max(double(whole.size()))) / n;
    std::vector<Row> rows(std::size_t(group().is_root() ? n : 0));
    std::iota(rows.begin(), rows.end(), 0);
    Redistribution(given, rows)
        .send<T>(block_in(whole, std::ssize(rows), columns), block_in(own, given.rows(), columns));
    gather(block_in(own, given.rows(), columns), block_in(moved, a_->rows(), columns));
    ritz_start(solver, columns, moved.data(), a_->rows());
}

template <Scalar T>
void SharedPencil<T>::scatter(Block<const T> x, Block<T> y) {
    route_ ? route_->send_back(x, y) : copy_block(x, y);
}

template <Scalar T>
void SharedPencil<T>::gather(Block<const T> x, Block<T> y) {
    route_ ? route_->send(x, y) : copy_block(x, y);
}

// The neighbours' requests may fit, and then they wait for this process's part. So it takes part
// with zeros before it fails.
template <Scalar T>
void SharedPencil<T>::require_fit(ritz_solver *solver, const ritz_request &request) {
    const auto [rows, y_rows] =
        is_for_levels(request.job) ? levels_->rows_for(request) : std::pair(a_->rows(), a_->rows());
    if (request.rows == rows && request.y_rows == y_rows && request.scalar == kScalarOf<T>) return;
    std::vector<T> x, y;
    ritz_request zeros = request;
    zeros.rows = zeros.ldx = rows;
    zeros.y_rows = zeros.ldy = y_rows;
    zeros.scalar = kScalarOf<T>;
    zeros.x = block_in(x, rows, request.columns).data;
    zeros.y = block_in(y, y_rows, request.columns).data;
    answer(solver, zeros);
    fail(RITZ_BAD_ARGUMENT, "the request takes ", request.rows, " rows to ", request.y_rows,
         " in scalar type ", request.scalar, ", but the pencil takes ", rows, " to ", y_rows,
         " in type ", kScalarOf<T>, "; make the solver with ritz_pencil_solver, and add no levels");
}

// Products and cycles do not check their peers, so that only neighbours wait for each other.
template <Scalar T>
void SharedPencil<T>::answer(ritz_solver *solver, const ritz_request &request) {
    const int job = request.job;
    const bool projects = job == RITZ_PROJECT && nullspace_;
    const bool preconditions = job == RITZ_PRECONDITION && preconditioner_.inverse;
    if ((job & (RITZ_APPLY_A | RITZ_APPLY_B | RITZ_APPLY_COEFFICIENT)) != 0 || projects ||
        preconditions || is_for_levels(job))
        require_fit(solver, request);
    const Block<const T> x{static_cast<const T *>(request.x), request.rows, request.columns,
                           request.ldx};
    const Block<T> y{static_cast<T *>(request.y), request.y_rows, request.columns, request.ldy};
    if (is_for_levels(job)) return levels_->answer(job, request.level, x, y);
    if (preconditions) return preconditioner_.inverse->apply(x, y);
    if (projects) return group().collectively([&] { nullspace_->project(x, y); });
    if (job == RITZ_FACTOR || job == RITZ_SOLVE || (job == RITZ_SOLVE_B && !this->divides_by_b()))
        return group().collectively([&] { Pencil<T>::answer(solver, request); });
    Pencil<T>::answer(solver, request);
}

// The null space stays in the factors. Its zeros are below a positive shift, and make 0 singular.
template <Scalar T>
Inertia SharedPencil<T>::factor(std::complex<double> shift) {
    this->fix_options();
    if (has_nullspace()) this->classification();
    if (nullspace_ && shift.imag() != 0)
        fail(RITZ_BAD_ARGUMENT, "the shift is ", shift, ", but with a null space it must be real");
    Inertia inertia = Pencil<T>::factor(shift);
    if (!nullspace_ || inertia.singular) return inertia;
    if (shift.real() > 0) inertia.negative -= nullspace_->dimension();
    return shift.real() == 0 || inertia.negative < 0 ? Inertia{.singular = true} : inertia;
}

template <Scalar T>
void SharedPencil<T>::solve(Index columns, const void *x, Index ldx, void *y, Index ldy,
                            bool adjoint) {
    if (!nullspace_) return Pencil<T>::solve(columns, x, ldx, y, ldy, adjoint);
    const Index n = a_->rows();
    const Block<T> answer = checked_block<T>("y", y, n, columns, ldy),
                   work = block_in(work_, n, columns);
    nullspace_->project_adjoint(checked_block<const T>("x", x, n, columns, ldx), work);
    Pencil<T>::solve(columns, work.data, n, work.data, n, false);
    nullspace_->project(work, answer);
}

#define INSTANTIATE(T) template class SharedPencil<T>;
RITZ_FOR_EACH_SCALAR(INSTANTIATE)

}  // namespace ritzpack::sparse
