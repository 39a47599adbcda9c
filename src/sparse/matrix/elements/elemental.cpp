#include "sparse/matrix/elements/elemental.hpp"

#include "sparse/matrix/elements/product.hpp"

namespace ritzpack::sparse {
namespace {

template <Scalar T>
class ElementalMatrix final : public Matrix<T> {
public:
    // If `symmetrised`, it is the Hermitian part of the elements' sum.
    ElementalMatrix(Numbering numbering, ElementSource<T> source,
                    std::shared_ptr<const Connectivity<T>> connectivity, bool symmetrised)
        : Matrix<T>(std::move(numbering)),
          source_(std::move(source)),
          connectivity_(std::move(connectivity)),
          symmetrised_(symmetrised) {}

    Index entries() const override { return connectivity_->entries; }
    bool is_hermitian() const override { return symmetrised_ || connectivity_->hermitian; }
    Asymmetry asymmetry() const override {
        return symmetrised_ ? Asymmetry() : connectivity_->asymmetry;
    }
    bool is_elemental() const override { return true; }

    // What was learnt in the first pass holds only as long as the elements keep their unknowns.
    void for_each_batch(const BatchVisitor<T> &visit) const override {
        const Index *start = connectivity_->starts.data(), *last = &connectivity_->starts.back();
        source_([&](const Batch<T> &batch) {
            for (Index e = 0; e < batch.elements(); ++e, ++start) {
                const Element<T> element = batch[e];
                const Row *known = connectivity_->unknowns.data();
                if (start == last ||
                    !std::equal(known + start[0], known + start[1], element.unknowns,
                                element.unknowns + element.size()))
                    refuse_change();
            }
            visit(batch);
        });
        if (start != last) refuse_change();
    }

    void multiply(Block<const T> x, Block<T> y, bool adjoint) const override {
        if (y.columns == 0) return;
        for (Index j = 0; j < y.columns; ++j) std::fill_n(&y(0, j), y.rows, T(0));
        const ElementPart used = symmetrised_ ? ElementPart::kHermitian
                                 : adjoint    ? ElementPart::kAdjoint
                                              : ElementPart::kWhole;
        for_each_batch(
            [&](const Batch<T> &batch) { add_product(batch, this->numbering(), x, y, used); });
    }

    std::shared_ptr<const Csr<T>> assembled() const override {
        const Numbering &numbering = this->numbering();
        Csr<T> sum = connectivity_->pattern(numbering);
        const Index *starts = sum.starts.data();
        const Row *columns = sum.indices.data();
        for_each_batch([&](const Batch<T> &batch) {
            batch.for_each([&](Row unknown, Row other, T value) {
                const Row i = numbering.row(unknown), j = numbering.row(other);
                if (i == Numbering::kGap || j == Numbering::kGap) return;
                const Row *place =
                    std::lower_bound(columns + starts[i], columns + starts[i + 1], j);
                sum.values.data()[place - columns] += value;
            });
        });
        if (is_hermitian() && symmetry(sum) != Symmetry::kExact) sum = sparse::hermitian_part(sum);
        return std::make_shared<const Csr<T>>(std::move(sum));
    }

    RowSummary<T> summary() const override {
        RowSummary<T> rows(this->rows());
        std::size_t i = 0;
        for (const Row unknown : this->numbering().unknowns_of_rows()) {
            rows.diagonal[i] = connectivity_->summary.diagonal.data()[unknown];
            if (symmetrised_) rows.diagonal[i] = std::real(rows.diagonal[i]);
            rows.rest[i++] = connectivity_->summary.rest.data()[unknown];
        }
        return rows;
    }

    MatrixPointer<T> renumbered(const Numbering &numbering) const override {
        return std::make_shared<ElementalMatrix>(numbering, source_, connectivity_, symmetrised_);
    }

    MatrixPointer<T> hermitian_part() const override {
        return std::make_shared<ElementalMatrix>(this->numbering(), source_, connectivity_, true);
    }

private:
    [[noreturn]] static void refuse_change() {
        fail(RITZ_HOST_FAILED, "the element routine gave other unknowns than in its first pass; ",
             "it must start again at the first element, and give the same elements each time");
    }

    ElementSource<T> source_;
    std::shared_ptr<const Connectivity<T>> connectivity_;
    bool symmetrised_;
};

}  // namespace

template <Scalar T>
MatrixPointer<T> elemental_matrix(Index n, ElementSource<T> source) {
    auto connectivity = std::make_shared<const Connectivity<T>>(n, source);
    if (connectivity->unknowns.empty())
        fail(RITZ_BAD_ARGUMENT, "no element names an unknown that is not fixed, so the matrix has ",
             "no rows; check RITZ_FROM_ONE in the layout");
    std::vector<bool> used(static_cast<std::size_t>(n));
    for (const Row unknown : connectivity->unknowns) used[std::size_t(unknown)] = true;
    return std::make_shared<ElementalMatrix<T>>(Numbering(used), std::move(source),
                                                std::move(connectivity), false);
}

#define INSTANTIATE(T) template MatrixPointer<T> elemental_matrix(Index, ElementSource<T>);
RITZ_FOR_EACH_SCALAR(INSTANTIATE)

}  // namespace ritzpack::sparse
