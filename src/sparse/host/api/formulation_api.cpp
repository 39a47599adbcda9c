// Null spaces from the caller's arrays, and vectors on their way to and from the caller's unknowns.
#include "sparse/host/pencil.hpp"
#include "sparse/io/arrays/entry_check.hpp"

namespace ritzpack::sparse {
namespace {

using Entries = Csr<std::complex<double>>;  // it holds any of the four types exactly

void check_columns(Index columns) {
    if (columns < 0 || columns > kLargestOrder)
        fail(RITZ_BAD_ARGUMENT, "the number of columns is ", columns, "; it must be from 0 to ",
             kLargestOrder);
}

Entries from_triplets(const std::string &name, int scalar, Index n, Index m, Index entries,
                      const void *rows, const void *columns, const void *values, Layout layout) {
    check_columns(m);
    const Index first = layout.first();
    Entries matrix;
    with_scalar(scalar, [&]<Scalar T>(T) {
        const auto pass = triplet_pass<T>(entries, rows, columns, values, layout);
        matrix = collect<std::complex<double>>(n, m, [&](auto add) {
            pass([&](Index i, Index j, T value) {
                if (i < first || i - first >= n || j < first || j - first >= m)
                    fail(RITZ_BAD_ARGUMENT, "an entry of ", name, " is at row ", i, ", column ", j,
                         ", but ", name, " is ", n, " by ", m,
                         "; check m, and RITZ_FROM_ONE and RITZ_INDEX64 in the layout");
                add(i - first, j - first, std::complex<double>(value));
            });
        });
    });
    return matrix;
}

template <Scalar T>
Entries from_block(Block<const T> x) {
    check_columns(x.columns);
    return collect<std::complex<double>>(x.rows, x.columns, [&](auto add) {
        for (Index j = 0; j < x.columns; ++j)
            for (Index i = 0; i < x.rows; ++i) add(i, j, std::complex<double>(x(i, j)));
    });
}

}  // namespace
}  // namespace ritzpack::sparse

using namespace ritzpack::sparse;

int ritz_pencil_set_nullspace(ritz_pencil *pencil, int scalar, int64_t m, int64_t entries,
                              const void *rows, const void *columns, const void *values,
                              int flags) {
    return use_pencil(pencil, [&]<Scalar T>(Pencil<T> &content) {
        const Layout layout(flags, 0, "ritz_pencil_set_nullspace");
        const Index n = content.numbering().unknowns();
        const Entries y = from_triplets("Y", scalar, n, m, entries, rows, columns, values, layout);
        content.set_nullspace(narrowed<T>(y, "null space"));
    });
}

int ritz_pencil_add_level(ritz_pencil *pencil, int scalar, int64_t m, int64_t entries,
                          const void *rows, const void *columns, const void *values, int flags) {
    return use_pencil(pencil, [&]<Scalar T>(Pencil<T> &content) {
        Hierarchy<T> &hierarchy = content.formulation("a level").hierarchy();
        const Layout layout(flags, 0, "ritz_pencil_add_level");
        const Index above =
            hierarchy.size() > 0 ? hierarchy.coarsest_rows() : content.numbering().unknowns();
        const std::string name =
            "the prolongation from level " + std::to_string(hierarchy.size() + 1);
        if (m < 1 || m >= above)
            fail(RITZ_BAD_ARGUMENT, name, " has ", m,
                 " columns, but needs at least 1, and fewer than the ", above,
                 " unknowns of the level above; add the levels from fine to coarse");
        const Entries p =
            from_triplets(name, scalar, above, m, entries, rows, columns, values, layout);
        hierarchy.add(narrowed<T>(p, "prolongation"));
        content.set_option("preconditioner", "multigrid");
    });
}

int ritz_pencil_set_near_nullspace(ritz_pencil *pencil, int64_t columns, const void *x,
                                   int64_t ldx) {
    return use_pencil(pencil, [&]<Scalar T>(Pencil<T> &content) {
        Formulation<T> &formulation = content.formulation("the near-null space");
        const Index n = content.numbering().unknowns();
        const Entries vectors = from_block(checked_block<const T>("x", x, n, columns, ldx));
        formulation.set_near_nullspace(narrowed<T>(vectors, "near-null space"));
    });
}

int64_t ritz_pencil_rows(ritz_pencil *pencil) {
    Index rows = 0;
    use_pencil_together(pencil, [&](auto &content) {
        content.classification();
        rows = content.rows();
    });
    return rows;
}

int ritz_pencil_scatter(ritz_pencil *pencil, int64_t columns, const void *x, int64_t ldx, void *y,
                        int64_t ldy) {
    const Index rows = ritz_pencil_rows(pencil);
    return use_pencil_together(pencil, [&]<Scalar T>(Pencil<T> &content) {
        const Numbering &numbering = content.numbering();
        pencil->group->require_same("the number of columns", std::to_string(columns));
        const Operands<T> blocks(columns, x, rows, ldx, y, numbering.unknowns(), ldy);
        content.scatter(blocks.x, blocks.y);
    });
}

int ritz_pencil_gather(ritz_pencil *pencil, int64_t columns, const void *x, int64_t ldx, void *y,
                       int64_t ldy) {
    const Index rows = ritz_pencil_rows(pencil);
    return use_pencil_together(pencil, [&]<Scalar T>(Pencil<T> &content) {
        const Numbering &numbering = content.numbering();
        pencil->group->require_same("the number of columns", std::to_string(columns));
        const Operands<T> blocks(columns, x, numbering.unknowns(), ldx, y, rows, ldy);
        content.gather(blocks.x, blocks.y);
    });
}
