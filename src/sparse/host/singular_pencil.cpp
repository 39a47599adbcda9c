#include "sparse/host/singular_pencil.hpp"

#include "api/option_text.hpp"
#include "sparse/host/platform.hpp"
#include "sparse/io/files/vectors.hpp"
#include "sparse/matrix/csr/across.hpp"

namespace ritzpack::sparse {
namespace {

// [0 A; A^H 0], of which each process has its rows of A and then its rows of A^H.
template <Scalar T>
MatrixPointer<T> augmented(const Matrix<T> &a) {
    const Partition &rows = a.parts(), &columns = a.column_parts();
    const Partition parts(rows.shared_group(), rows.rows() + columns.rows());
    if (parts.order() > kLargestOrder)
        fail(RITZ_BAD_ARGUMENT, "rows and columns together are more than the ", kLargestOrder,
             " that can be factored; set \"matrix-free\" to \"on\"");
    const auto entries = a.assembled();
    Csr<T> both = collect_across<T>(parts, parts.order(), [&](auto add) {
        entries->for_each([&](Row i, Row j, T value) {
            const Index row = parts.first() + i, column = rows.start(columns.owner(j) + 1) + j;
            add(row, column, value);
            add(column, row, conjugate(value));
        });
    });
    return stored_matrix(std::move(both), Numbering(parts));
}

// The inverse of the diagonal of A^H A, or of A A^H if that is smaller. An empty column counts as
// the weakest of the others.
template <Scalar T>
std::vector<double> inverse_squares(const Matrix<T> &a) {
    const bool is_wide = a.parts().order() < a.column_parts().order();
    const Partition &parts = is_wide ? a.parts() : a.column_parts();
    const auto entries = a.assembled();
    const Csr<double> sums = collect_across<double>(parts, 1, [&](auto add) {
        entries->for_each([&](Row i, Row j, T value) {
            add(is_wide ? parts.first() + i : j, 0, std::norm(Wide<T>(value)));
        });
    });
    std::vector<double> inverses(std::size_t(parts.rows()));
    double largest = 0;
    sums.for_each([&](Row i, Row, double square) {
        if (square > 0) largest = std::max(largest, at(inverses, i) = 1 / square);
    });
    largest = parts.group().max(largest);
    std::ranges::replace(inverses, 0.0, largest > 0 ? largest : 1);
    return inverses;
}

template <Scalar T>
class SingularPencil final : public Pencil<T> {
public:
    explicit SingularPencil(MatrixPointer<T> a)
        : Pencil<T>(a, nullptr),
          numbering_(a->is_square() ? a->numbering() : Numbering(a->column_parts())) {}

    Index rows() const override { return numbering_.rows(); }
    const Numbering &numbering() const override { return numbering_; }
    Formulation<T> &formulation(const std::string &what) override { refuse(what); }
    void update(MatrixPointer<T>, MatrixPointer<T>) override { refuse("ritz_pencil_update"); }

    void set_option(std::string_view name, std::string_view value) override {
        Pencil<T>::set_option(name, value);
        const std::string setting = sentence(name, '=', value);
        const option_text::Words usable = option_text::choices_in(
            "matrix-free|pivoting|out-of-core|start|partition=given|partition=auto|"
            "preconditioner=auto|preconditioner=none|preconditioner=diagonal");
        if (!option_text::is_among(name, usable) && !option_text::is_among(setting, usable))
            refuse(sentence("option \"", name, "\" at \"", value, '"'));
    }

    ritz_solver *create_solver(Index nev) override {
        return ritz_create_svd(kScalarOf<T>, a_->rows(), rows(), nev);
    }

    void prepare_solver(ritz_solver *solver, Index) override {
        const Partition &columns = a_->column_parts();
        if (!solver) throw std::bad_alloc();
        this->describe(solver);
        ritz_set_integer(solver, "first-row", columns.first());
        ritz_set_integer(solver, "first-left-row", a_->parts().first());
        if (options_.start.empty()) return;
        std::vector<T> whole;
        if (group().is_root()) whole = files::read_vectors<T>(options_.start, columns.order());
        group().broadcast(whole);
        ritz_start(solver, std::ssize(whole) / columns.order(), whole.data() + columns.first(),
                   columns.order());
    }

    void answer(ritz_solver *solver, const ritz_request &request) override {
        const bool adjoint = request.adjoint != 0;
        const auto blocks = [&](Index x_rows, Index y_rows) {
            if (request.rows != x_rows || request.y_rows != y_rows ||
                request.scalar != kScalarOf<T>)
                fail(RITZ_BAD_ARGUMENT, "the request does not fit the pencil's matrix; make the ",
                     "solver with ritz_pencil_solver");
            return std::pair(
                checked_block<const T>("x", request.x, x_rows, request.columns, request.ldx),
                checked_block<T>("y", request.y, y_rows, request.columns, request.ldy));
        };
        if (request.job == RITZ_APPLY_A) {
            const auto [x, y] = adjoint ? blocks(a_->rows(), rows()) : blocks(rows(), a_->rows());
            a_->multiply(x, y, adjoint);
        } else if (request.job == RITZ_PRECONDITION) {
            const auto [x, y] = blocks(std::ssize(inverses_), std::ssize(inverses_));
            for (Index j = 0; j < x.columns; ++j)
                for (Index i = 0; i < x.rows; ++i) y(i, j) = x(i, j) * Real<T>(at(inverses_, i));
        } else if (request.job == RITZ_FACTOR || request.job == RITZ_SOLVE) {
            group().collectively([&] {
                const Inertia inertia = factor(request.shift[0]);
                if (request.job == RITZ_SOLVE) {
                    const auto [x, y] = blocks(both_rows(), both_rows());
                    solve(x.columns, x.data, x.ld, y.data, y.ld, false);
                } else if (inertia.singular) {
                    ritz_report_singular(solver);
                } else if (inertia.negative >= 0) {
                    ritz_report_inertia(solver, inertia.negative);
                }
            });
        }
    }

    void make_ordering() override {
        this->fix_options();
        if (!options_.matrix_free) factors().order();
    }

    Inertia factor(std::complex<double> shift) override {
        this->fix_options();
        if (options_.matrix_free)
            fail(RITZ_BAD_ARGUMENT, "the pencil cannot factor while \"matrix-free\" is \"on\"");
        if (shift.imag() != 0) refuse("a complex shift");
        return factors().factor(shift);
    }

    void solve(Index columns, const void *x, Index ldx, void *y, Index ldy, bool) override {
        if (!factors_ || !factors_->can_solve())
            fail(RITZ_BAD_ORDER, "there are no factors to solve with; call ritz_pencil_factor ",
                 "first, with a shift that is no singular value");
        factors_->solve(checked_block<const T>("x", x, both_rows(), columns, ldx),
                        checked_block<T>("y", y, both_rows(), columns, ldy));
    }

private:
    using Pencil<T>::a_, Pencil<T>::options_;

    [[noreturn]] static void refuse(const std::string &what) {
        fail(RITZ_BAD_ARGUMENT, what, " has no meaning for singular values");
    }

    Group &group() const { return a_->group(); }
    Index both_rows() const { return a_->rows() + rows(); }
    bool has_nullspace() const override { return false; }
    void prepare_matrices() override {}
    void formulate(Classification &) override {}

    Classification classify() override {
        int offers = RITZ_APPLY_A | RITZ_ADJOINT | (a_->parts().has_communicator() ? RITZ_SUM : 0);
        const bool preconditions = options_.preconditioner != PreconditionerKind::kNone;
        group().require_same("option \"preconditioner\"", preconditions ? "diagonal" : "none");
        group().require_same("option \"start\"", options_.start);
        if (preconditions) inverses_ = inverse_squares(*a_);
        offers |= preconditions          ? RITZ_PRECONDITION
                  : options_.matrix_free ? 0
                                         : RITZ_FACTOR | RITZ_SOLVE;
        return {RITZ_HERMITIAN, offers};
    }

    Factors<T> &factors() {
        if (!factors_) factors_.emplace(augmented(*a_), nullptr, options_.factor);
        return *factors_;
    }

    Numbering numbering_;  // of the right vectors
    std::optional<Factors<T>> factors_;
    std::vector<double> inverses_;
};

}  // namespace

template <Scalar T>
PencilPointer<T> singular_pencil(MatrixPointer<T> a) {
    return std::make_unique<SingularPencil<T>>(std::move(a));
}

#define INSTANTIATE(T) template PencilPointer<T> singular_pencil(MatrixPointer<T>);
RITZ_FOR_EACH_SCALAR(INSTANTIATE)

}  // namespace ritzpack::sparse
