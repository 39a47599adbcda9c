// A pencil from two handles, whose scalar types and numberings may differ.
#include "sparse/host/pencil.hpp"
#include "sparse/host/platform.hpp"

namespace ritzpack::sparse {
namespace {

void require_sound(const char *name, const ritz_matrix *matrix) {
    if (status_of(matrix) != RITZ_OK) fail(status_of(matrix), name, ": ", message_of(matrix));
}

int common_scalar(const ritz_matrix *a, const ritz_matrix *b) {
    const int of_a = ritz_matrix_scalar(a), of_b = b ? ritz_matrix_scalar(b) : of_a;
    const auto is_single = [](int of) { return of == RITZ_REAL32 || of == RITZ_COMPLEX64; };
    if (is_single(of_a) != is_single(of_b))
        fail(RITZ_BAD_ARGUMENT, "one of A and B is in single precision and the other in double; ",
             "give both in the same");
    return std::max(of_a, of_b);
}

template <Scalar T>
MatrixPointer<T> as_scalar(const ritz_matrix &matrix) {
    if (const auto *same = std::get_if<MatrixPointer<T>>(&matrix.content)) return *same;
    const auto &real = *std::get<MatrixPointer<Real<T>>>(matrix.content);
    return stored_matrix(convert<T>(*real.assembled()), real.numbering());
}

// A mass matrix may leave out unknowns that A has, such as pressures, but may not add any.
template <Scalar T>
MatrixPointer<T> on_rows_of(const Numbering &target, MatrixPointer<T> b) {
    const Numbering &own = b->numbering();
    if (own == target) return b;
    if (own.parts().has_communicator() || target.parts().has_communicator())
        fail(RITZ_BAD_ARGUMENT, "A and B are divided differently: this process has ", target.rows(),
             " of A's ", target.parts().order(), " rows, and ", own.rows(), " of B's ",
             own.parts().order(), "; make both on the same communicator, with the same rows");
    if (own.unknowns() != target.unknowns())
        fail(RITZ_BAD_ARGUMENT, "A has order ", target.unknowns(), " and B has order ",
             own.unknowns(), "; they must be the same");
    const RowSummary<T> rows = b->summary();
    for (Index unknown = 0; unknown < own.unknowns(); ++unknown) {
        const Row i = own.row(unknown);
        if (i == Numbering::kGap || target.row(unknown) != Numbering::kGap) continue;
        if (rows.diagonal.data()[i] != T(0) || rows.rest.data()[i] != 0)
            fail(RITZ_BAD_ARGUMENT, "B has entries for unknown ", unknown + 1,
                 " (counting from 1), which no element of A names; fix it in both, or in neither");
    }
    return b->renumbered(target);
}

}  // namespace
}  // namespace ritzpack::sparse

using namespace ritzpack::sparse;

ritz_pencil *ritz_pencil_create(const ritz_matrix *a, const ritz_matrix *b) {
    auto *made = new (std::nothrow) ritz_pencil;
    ritz_pencil stand_in;  // other processes must hear of a failure
    ritz_pencil *pencil = made ? made : &stand_in;
    pencil->attempt([&] {
        require_sound("A", a);
        pencil->group = std::visit(
            [](const auto &matrix) { return matrix->parts().shared_group(); }, a->content);
        pencil->group->collectively([&] {
            if (!made) throw std::bad_alloc();
            pencil->group->require_same("B", b ? "given" : "NULL");
            if (b) require_sound("B", b);
            pencil->group->check_peers({});
            with_scalar(common_scalar(a, b), [&]<Scalar T>(T) {
                const MatrixPointer<T> first = as_scalar<T>(*a);
                pencil->content = make_pencil<T>(
                    first, b ? on_rows_of(first->numbering(), as_scalar<T>(*b)) : nullptr);
            });
        });
    });
    return made;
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
        const MatrixPointer<T> first = as_scalar<T>(*a);
        if (!(first->numbering() == numbering))
            fail(RITZ_BAD_ARGUMENT, "the new A has ", first->rows(), " rows among ",
                 first->numbering().unknowns(), " unknowns, and they are not the pencil's ",
                 numbering.rows(), " among ", numbering.unknowns(), "; make a new pencil");
        content.update(first, b ? on_rows_of(numbering, as_scalar<T>(*b)) : nullptr);
    });
}
