#include "sparse/host/hierarchy.hpp"

#include "sparse/host/constraint/elimination.hpp"
#include "sparse/matrix/base/handle.hpp"
#include "sparse/matrix/csr/product.hpp"

namespace ritzpack::sparse {
namespace {

constexpr int kJobs =
    RITZ_PROLONG | RITZ_RESTRICT | RITZ_COARSE_A | RITZ_COARSE_B | RITZ_COARSE_PRECONDITION;

// Up to this order one solve with factors is cheaper than the cycles that would match it.
constexpr Index kLargestFactored = 20'000;

// Interpolation copies each coarse unknown to a fine one, which settles the rank in one pass.
template <Scalar T>
Index rank_of(const Csr<T> &p) {
    std::vector<bool> copied(std::size_t(p.columns));
    for (Index i = 0; i < p.rows; ++i) {
        const Index first = at(p.starts, i);
        if (at(p.starts, i + 1) == first + 1 && at(p.values, first) != T(0))
            at(copied, at(p.indices, first)) = true;
    }
    if (std::count(copied.begin(), copied.end(), true) == p.columns) return p.columns;
    return eliminate(p, 0).columns.count;
}

}  // namespace

template <Scalar T>
Hierarchy<T>::Hierarchy() = default;
template <Scalar T>
Hierarchy<T>::~Hierarchy() = default;

template <Scalar T>
void Hierarchy<T>::clear() {
    prolongations_.clear();
    coarse_.clear();
}

template <Scalar T>
Prolongations<T> &Hierarchy<T>::prolongations_on(const Selection &rows) {
    for (Index level = 1; level <= size(); ++level) {
        Csr<T> &p = at(prolongations_, level - 1);
        if (level == 1) p = submatrix(p, rows, Selection(p.columns));
        if (const Index rank = rank_of(p); rank < p.columns)
            fail(RITZ_BAD_PROBLEM, "the prolongation from level ", level,
                 " is rank-deficient: it has ", p.columns, " columns, but rank ", rank,
                 "; leave out the coarse unknowns that are fixed, unused or repeated");
    }
    return prolongations_;
}

template <Scalar T>
int Hierarchy<T>::serve(MatrixPointer<T> a, MatrixPointer<T> b, std::optional<double> shift) {
    a_ = std::move(a);
    b_ = std::move(b);
    shift_ = shift;
    coarse_.clear();
    coarse_.resize(prolongations_.size());
    return size() > 0 ? kJobs : 0;
}

template <Scalar T>
void Hierarchy<T>::announce(ritz_solver *solver) const {
    for (const Csr<T> &p : prolongations_)
        if (p.columns < p.rows)
            ritz_add_level(solver, p.columns);
        else
            return;
}

template <Scalar T>
bool Hierarchy<T>::answers(int job) {
    return (job & kJobs) != 0;
}

template <Scalar T>
typename Hierarchy<T>::Coarse &Hierarchy<T>::with_matrices(Index level) {
    Coarse &own = at(coarse_, level - 1);
    if (own.b) return own;
    const auto descend = [&](const Matrix<T> &fine) {
        Csr<T> matrix = galerkin(*fine.assembled(), prolongations_.front());
        for (Index l = 1; l < level; ++l) matrix = galerkin(matrix, at(prolongations_, l));
        return matrix;
    };
    own.a = descend(*a_);
    own.b = descend(*b_);
    return own;
}

template <Scalar T>
Preconditioner<T> &Hierarchy<T>::preconditioner(Index level) {
    Coarse &own = with_matrices(level);
    if (own.preconditioner) return *own.preconditioner;
    Prolongations<T> below(prolongations_.begin() + level, prolongations_.end());
    const bool factored = below.empty() || own.a->rows <= kLargestFactored;
    const auto kind = factored ? PreconditionerKind::kExact : PreconditionerKind::kMultigrid;
    own.preconditioner = make_preconditioner<T>(*own.a, *own.b, {kind, shift_, 0, {}, &below});
    return *own.preconditioner;
}

template <Scalar T>
const Csr<T> &Hierarchy<T>::matrix_for(int job, Index level) {
    const Csr<T> &p = at(prolongations_, level - 1);
    if (job == RITZ_PROLONG) return p;
    if (job == RITZ_COARSE_B) return *with_matrices(level).b;
    if (job != RITZ_RESTRICT) return *with_matrices(level).a;
    std::optional<Csr<T>> &restriction = at(coarse_, level - 1).restriction;
    if (!restriction) restriction = adjoint(p);
    return *restriction;
}

template <Scalar T>
void Hierarchy<T>::answer(const ritz_request &request) {
    const bool known = request.level >= 1 && request.level <= std::ssize(coarse_);
    const Csr<T> *matrix = known ? &matrix_for(request.job, request.level) : nullptr;
    if (!matrix || request.rows != matrix->columns || request.y_rows != matrix->rows ||
        request.scalar != kScalarOf<T>)
        fail(RITZ_BAD_ARGUMENT, "the solver's level ", request.level,
             " is not the pencil's; make the solver with ritz_pencil_solver, and add levels only "
             "to the pencil");
    const auto x =
        checked_block<const T>("x", request.x, request.rows, request.columns, request.ldx);
    const auto y = checked_block<T>("y", request.y, request.y_rows, request.columns, request.ldy);
    if (request.job == RITZ_COARSE_PRECONDITION)
        preconditioner(request.level).apply(x, y);
    else
        multiply(*matrix, x, y, scratch_);
}

#define INSTANTIATE(T) template class Hierarchy<T>;
RITZ_FOR_EACH_SCALAR(INSTANTIATE)

}  // namespace ritzpack::sparse
