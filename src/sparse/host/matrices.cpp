#include "sparse/host/matrices.hpp"

#include "sparse/host/platform.hpp"
#include "sparse/matrix/elements/elemental.hpp"

namespace ritzpack::sparse {
namespace {

// The elements are not stored again, but edited in each pass.
template <Scalar T>
ElementSource<T> edited_elements(MatrixPointer<T> matrix, EntryFactor factor,
                                 const std::vector<Triplet<T>> &terms) {
    const std::vector<Row> unknown = matrix->numbering().unknowns_of_rows();
    const auto added = std::make_shared<Batch<T>>();
    for (const auto &[i, j, value] : terms)
        added->append_entry(at(unknown, i), at(unknown, j), value);
    return [added, matrix = std::move(matrix),
            factor = std::move(factor)](const BatchVisitor<T> &visit) {
        const Numbering &numbering = matrix->numbering();
        Batch<T> part;
        matrix->for_each_batch([&](const Batch<T> &batch) {
            for (Index e = 0; e < batch.elements(); ++e) {
                const Element<T> element = batch[e];
                T *next = part.append({element.unknowns, std::size_t(element.size())});
                for (Index q = 0; q < element.size(); ++q)
                    for (Index p = 0; p < element.size(); ++p) {
                        const Row i = numbering.row(element.unknowns[p]),
                                  j = numbering.row(element.unknowns[q]);
                        const bool in_gap = i == Numbering::kGap || j == Numbering::kGap;
                        *next++ = element.values(p, q) * Real<T>(in_gap ? 0 : factor(i, j));
                    }
                if (part.entries() < kStreamedEntries) continue;
                visit(part);
                part.clear();
            }
        });
        visit(part);
        visit(*added);
    };
}

}  // namespace

template <Scalar T>
void for_each_term(const Matrix<T> &matrix, const std::function<void(Row, Row, T)> &visit) {
    if (!matrix.is_elemental()) {
        const auto first = Row(matrix.parts().first());
        return matrix.assembled()->for_each([&](Row i, Row j, T value) {
            if (value != T(0)) visit(first + i, j, value);
        });
    }
    const bool hermitian = matrix.is_hermitian();
    matrix.for_each_batch([&](const Batch<T> &batch) {
        batch.for_each([&](Row unknown, Row other, T value) {
            const Row i = matrix.numbering().row(unknown), j = matrix.numbering().row(other);
            if (value == T(0) || i == Numbering::kGap || j == Numbering::kGap) return;
            if (!hermitian) return visit(i, j, value);
            visit(i, j, value / Real<T>(2));
            visit(j, i, conjugate(value) / Real<T>(2));
        });
    });
}

template <Scalar T>
MatrixPointer<T> edited(const MatrixPointer<T> &matrix, const EntryFactor &factor,
                        const std::vector<Triplet<T>> &terms) {
    const Numbering &numbering = matrix->numbering();
    if (matrix->is_elemental()) {
        const MatrixPointer<T> sum =
            elemental_matrix(numbering.unknowns(), edited_elements(matrix, factor, terms))
                ->renumbered(numbering);
        // A Hermitian matrix may be only the Hermitian part of its elements, and must stay so.
        const bool symmetric =
            std::ranges::all_of(terms, [](auto term) { return term.row == term.column; });
        return symmetric && matrix->is_hermitian() && !sum->is_hermitian() ? sum->hermitian_part()
                                                                           : sum;
    }
    const Partition &parts = matrix->parts();
    const auto given = matrix->assembled();
    Csr<T> sum = collect<T>(parts.rows(), parts.order(), [&](auto add) {
        given->for_each([&](Row i, Row j, T value) {
            if (const int sign = factor(Row(parts.first() + i), j))
                add(i, j, value * Real<T>(sign));
        });
        for (const auto &[i, j, value] : terms)
            if (parts.owns(i)) add(i - parts.first(), j, value);
    });
    return stored_matrix(std::move(sum), numbering);
}

// NOLINTBEGIN(bugprone-macro-parentheses): the argument is a type
#define INSTANTIATE(T)                                                                        \
    template void for_each_term(const Matrix<T> &, const std::function<void(Row, Row, T)> &); \
    template MatrixPointer<T> edited(const MatrixPointer<T> &, const EntryFactor &,           \
                                     const std::vector<Triplet<T>> &);
// NOLINTEND(bugprone-macro-parentheses)
RITZ_FOR_EACH_SCALAR(INSTANTIATE)

}  // namespace ritzpack::sparse
