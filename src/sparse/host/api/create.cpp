// A pencil from the handles of its matrices, whose scalar types and numberings may differ.
#include "sparse/host/labels.hpp"
#include "sparse/host/platform.hpp"
#include "sparse/host/singular_pencil.hpp"

namespace ritzpack::sparse {
namespace {

// A caller's matrix, and what messages call it
struct Named {
    std::string name;
    const ritz_matrix *matrix;
};

void require_sound(const std::string &name, const ritz_matrix *matrix, bool square = true) {
    if (status_of(matrix) != RITZ_OK) fail(status_of(matrix), name, ": ", message_of(matrix));
    const auto require_square = [&](const auto &content) {
        if (!content->is_square())
            fail(RITZ_BAD_ARGUMENT, name, " is ", content->parts().order(), " by ",
                 content->column_parts().order(), ", but eigenvalues need a square matrix, with ",
                 "its columns divided like its rows; for singular values call ritz_sparse_svd");
    };
    if (square) std::visit(require_square, matrix->content);
}

int common_scalar(const Named &a, const Named &b) {
    const int of_a = ritz_matrix_scalar(a.matrix),
              of_b = b.matrix ? ritz_matrix_scalar(b.matrix) : of_a;
    const auto is_single = [](int of) { return of == RITZ_REAL32 || of == RITZ_COMPLEX64; };
    if (is_single(of_a) != is_single(of_b))
        fail(RITZ_BAD_ARGUMENT, "one of ", a.name, " and ", b.name, " is in single precision and ",
             "the other in double; give both in the same");
    return std::max(of_a, of_b);
}

int common_scalar(const ritz_matrix *a, const ritz_matrix *b) {
    return common_scalar({"A", a}, {"B", b});
}

template <Scalar T>
MatrixPointer<T> as_scalar(const ritz_matrix &matrix, const Labels &joint) {
    if (const auto *same = std::get_if<MatrixPointer<T>>(&matrix.content))
        return on_labels(*same, matrix.labels, joint);
    const auto &real = *std::get<MatrixPointer<Real<T>>>(matrix.content);
    return on_labels(stored_matrix(convert<T>(*real.assembled()), real.numbering()), matrix.labels,
                     joint);
}

// A mass matrix may leave out unknowns that A has, such as pressures, but may not add any.
template <Scalar T>
MatrixPointer<T> on_rows_of(const Numbering &target, MatrixPointer<T> b,
                            const std::string &first = "A", const std::string &second = "B") {
    const Numbering &own = b->numbering();
    if (own == target) return b;
    if (own.parts().has_communicator() || target.parts().has_communicator())
        fail(RITZ_BAD_ARGUMENT, first, " and ", second,
             " are divided differently: this process has ", target.rows(), " of ", first, "'s ",
             target.parts().order(), " rows, and ", own.rows(), " of ", second, "'s ",
             own.parts().order(), "; make both on the same communicator, with the same rows");
    if (own.unknowns() != target.unknowns())
        fail(RITZ_BAD_ARGUMENT, first, " has order ", target.unknowns(), " and ", second,
             " has order ", own.unknowns(), "; they must be the same");
    const RowSummary<T> rows = b->summary();
    for (Index unknown = 0; unknown < own.unknowns(); ++unknown) {
        const Row i = own.row(unknown);
        if (i == Numbering::kGap || target.row(unknown) != Numbering::kGap) continue;
        if (rows.diagonal.data()[i] != T(0) || rows.rest.data()[i] != 0)
            fail(RITZ_BAD_ARGUMENT, second, " has entries for unknown ", unknown + 1,
                 " (counting from 1), which no element of ", first,
                 " names; fix it in both, or in neither");
    }
    return b->renumbered(target);
}

// The coefficient that uses the most unknowns gives the rows. A damper's elements use few.
template <Scalar T>
PencilPointer<T> polynomial_of(const std::vector<Named> &given, const Labels &joint) {
    std::vector<MatrixPointer<T>> all;
    all.reserve(given.size());
    for (const Named &one : given) all.push_back(as_scalar<T>(*one.matrix, joint));
    const auto order = [](const MatrixPointer<T> &one) { return one->parts().order(); };
    const Index widest = std::ranges::max_element(all, {}, order) - all.begin();
    const Numbering numbering = at(all, widest)->numbering();
    for (std::size_t k = 0; k < all.size(); ++k)
        all[k] = on_rows_of(numbering, all[k], at(given, widest).name, given[k].name);
    PencilPointer<T> pencil = make_pencil<T>(all.front(), all.back());
    pencil->make_polynomial({all.begin() + 1, all.end() - 1});
    return pencil;
}

// first() gives the matrix whose processes share the pencil, and fill(pencil) its content.
template <class First, class Fill>
ritz_pencil *new_pencil(First first, Fill fill) noexcept {
    auto *made = new (std::nothrow) ritz_pencil;
    ritz_pencil stand_in;  // other processes must hear of a failure
    ritz_pencil *pencil = made ? made : &stand_in;
    pencil->attempt([&] {
        pencil->group = std::visit(
            [](const auto &matrix) { return matrix->parts().shared_group(); }, first()->content);
        pencil->group->collectively([&] {
            if (!made) throw std::bad_alloc();
            fill(*pencil);
        });
    });
    return made;
}

}  // namespace
}  // namespace ritzpack::sparse

using namespace ritzpack::sparse;

ritz_pencil *ritz_pencil_create(const ritz_matrix *a, const ritz_matrix *b) {
    const auto first = [&] { return require_sound("A", a), a; };
    return new_pencil(first, [&](ritz_pencil &pencil) {
        pencil.group->require_same("B", b ? "given" : "NULL");
        if (b) require_sound("B", b);
        pencil.group->check_peers({});
        const Labels joint = joint_labels({a, b});
        with_scalar(common_scalar(a, b), [&]<Scalar T>(T) {
            const MatrixPointer<T> own = as_scalar<T>(*a, joint);
            pencil.content = make_pencil<T>(
                own, b ? on_rows_of(own->numbering(), as_scalar<T>(*b, joint)) : nullptr);
        });
    });
}

ritz_pencil *ritz_pencil_create_polynomial(int degree, ritz_matrix *const *coefficients) {
    const auto first = [&] {
        if (!coefficients || degree < 0) fail(RITZ_BAD_ARGUMENT, "there are no coefficients");
        return require_sound("coefficient 0", coefficients[0]), coefficients[0];
    };
    return new_pencil(first, [&](ritz_pencil &pencil) {
        pencil.group->require_same("the degree", std::to_string(degree));
        if (degree < 1) fail(RITZ_BAD_ARGUMENT, "the degree is ", degree, "; it must be 1 or more");
        std::vector<Named> given;
        int scalar = 0;
        for (int k = 0; k <= degree; ++k) {
            given.push_back({sentence("coefficient ", k), coefficients[k]});
            require_sound(given.back().name, coefficients[k]);
            scalar = std::max(scalar, common_scalar(given[0], given.back()));
        }
        pencil.group->check_peers({});
        const Labels joint = joint_labels({coefficients, coefficients + degree + 1});
        with_scalar(scalar, [&]<Scalar T>(T) { pencil.content = polynomial_of<T>(given, joint); });
    });
}

ritz_pencil *ritz_pencil_create_svd(const ritz_matrix *a) {
    const auto first = [&] { return require_sound("A", a, false), a; };
    return new_pencil(first, [&](ritz_pencil &pencil) {
        std::visit([&](const auto &matrix) { pencil.content = singular_pencil(matrix); },
                   a->content);
    });
}

ritz_matrix *ritz_matrix_match(const ritz_matrix *matrix, const ritz_matrix *other) {
    auto *matched = new (std::nothrow) ritz_matrix;
    if (!matched) return ritzpack::matrix_without_memory();
    matched->attempt([&] {
        require_sound("the matrix", matrix);
        require_sound("the other matrix", other);
        const auto match = [&](const auto &content) {
            content->group().collectively([&] {
                if (!matrix->labels.empty()) matched->labels = joint_labels({matrix, other});
                matched->content = on_labels(content, matrix->labels, matched->labels);
            });
        };
        std::visit(match, matrix->content);
    });
    return matched;
}

int ritz_pencil_update(ritz_pencil *pencil, const ritz_matrix *a, const ritz_matrix *b) {
    return use_pencil(pencil, [&]<Scalar T>(Pencil<T> &content) {
        const Numbering &numbering = content.numbering();
        if (numbering.parts().has_communicator())
            fail(RITZ_BAD_ARGUMENT, "ritz_pencil_update is for one process; make a new pencil");
        require_sound("A", a);
        if (b) require_sound("B", b);
        if (common_scalar(a, b) != kScalarOf<T>)
            fail(RITZ_BAD_ARGUMENT, "the new matrices have scalar type ", common_scalar(a, b),
                 ", but the pencil has ", kScalarOf<T>, "; make a new pencil");
        const Labels joint = joint_labels({a, b});
        const MatrixPointer<T> first = as_scalar<T>(*a, joint);
        if (!(first->numbering() == numbering))
            fail(RITZ_BAD_ARGUMENT, "the new A has ", first->rows(), " rows among ",
                 first->numbering().unknowns(), " unknowns, and they are not the pencil's ",
                 numbering.rows(), " among ", numbering.unknowns(), "; make a new pencil");
        content.update(first, b ? on_rows_of(numbering, as_scalar<T>(*b, joint)) : nullptr);
    });
}
