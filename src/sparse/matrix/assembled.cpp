// The matrix that is stored by rows.
#include <mutex>

#include "sparse/matrix/csr/by_rows.hpp"
#include "sparse/matrix/csr/product.hpp"
#include "sparse/matrix/matrix.hpp"

namespace ritzpack::sparse {
namespace {

template <Scalar T>
class AssembledMatrix final : public Matrix<T> {
public:
    AssembledMatrix(Csr<T> entries, Numbering numbering, bool hermitian)
        : Matrix<T>(std::move(numbering), Partition(entries.columns)),
          csr_(std::make_shared<const Csr<T>>(std::move(entries))),
          hermitian_(hermitian),
          asymmetry_(hermitian           ? Asymmetry()
                     : this->is_square() ? asymmetry_of(*csr_)
                                         : Asymmetry::of_rectangle()) {}

    Index entries() const override { return csr_->entries(); }
    bool is_hermitian() const override { return hermitian_; }
    Asymmetry asymmetry() const override { return asymmetry_; }
    std::shared_ptr<const Csr<T>> assembled() const override { return csr_; }

    // A usual solve with factors needs it only twice, and before its vectors take up the memory.
    std::shared_ptr<const Csr<T>> adjoint_of(const Csr<T> &own) const override {
        constexpr int kUsesUnkept = 2;
        const std::lock_guard lock(adjoint_mutex_);
        if (adjoint_) return adjoint_;
        auto made = Matrix<T>::adjoint_of(own);
        if (++adjoints_made_ > kUsesUnkept) adjoint_ = made;
        return made;
    }

    MatrixPointer<T> hermitian_part() const override {
        return std::make_shared<AssembledMatrix>(sparse::hermitian_part(*csr_), this->numbering(),
                                                 true);
    }

    void multiply(Block<const T> x, Block<T> y, bool adjoint) const override {
        const std::unique_lock lock(scratch_mutex_, std::try_to_lock);
        std::vector<T> own;
        std::vector<T> &scratch = lock.owns_lock() ? scratch_ : own;
        // Both products with an oblong matrix read one copy of it, which may then stay in the
        // cache.
        const bool scatters = x.rows >= 2 * y.rows && y.rows > 0;
        const auto stored =
            (scatters ? !adjoint : adjoint && !hermitian_) ? adjoint_of(*csr_) : csr_;
        if (scatters) return multiply_adjoint(*stored, x, y, scratch);
        sparse::multiply(*stored, x, y, scratch);
    }

    RowSummary<T> summary() const override {
        RowSummary<T> rows(this->rows());
        each_row(csr_->rows, entries(), [&](Index i) {
            double rest = 0;
            for_row(*csr_, i, [&](Row j, T value) {
                if (j == i)
                    at(rows.diagonal, i) = value;
                else
                    rest += modulus(value);
            });
            at(rows.rest, i) = rest;
        });
        return rows;
    }

    bool is_elemental() const override { return false; }

    // Each entry is an element of one or two unknowns.
    void for_each_batch(const BatchVisitor<T> &visit) const override {
        const std::vector<Row> unknown = this->numbering().unknowns_of_rows();
        Batch<T> batch;
        csr_->for_each([&](Row i, Row j, T value) {
            batch.append_entry(at(unknown, i), at(unknown, j), value);
        });
        visit(batch);
    }

    MatrixPointer<T> renumbered(const Numbering &target) const override {
        const std::vector<Row> unknown = this->numbering().unknowns_of_rows();
        Csr<T> moved = collect<T>(target.rows(), target.rows(), [&](auto add) {
            csr_->for_each([&](Row i, Row j, T value) {
                const Row row = target.row(unknown[std::size_t(i)]);
                const Row column = target.row(unknown[std::size_t(j)]);
                if (row != Numbering::kGap && column != Numbering::kGap) add(row, column, value);
            });
        });
        return std::make_shared<AssembledMatrix>(std::move(moved), target, hermitian_);
    }

private:
    std::shared_ptr<const Csr<T>> csr_;
    bool hermitian_;
    Asymmetry asymmetry_;
    mutable std::mutex scratch_mutex_, adjoint_mutex_;
    mutable std::vector<T> scratch_;
    mutable std::shared_ptr<const Csr<T>> adjoint_;
    mutable int adjoints_made_ = 0;
};

}  // namespace

template <Scalar T>
MatrixPointer<T> assembled_matrix(Csr<T> entries, Numbering numbering) {
    const Symmetry found = entries.rows == entries.columns ? symmetry(entries) : Symmetry::kNone;
    if (found == Symmetry::kToRounding) entries = hermitian_part(entries);
    return std::make_shared<AssembledMatrix<T>>(std::move(entries), std::move(numbering),
                                                found != Symmetry::kNone);
}

#define INSTANTIATE(T) template MatrixPointer<T> assembled_matrix(Csr<T>, Numbering);
RITZ_FOR_EACH_SCALAR(INSTANTIATE)

}  // namespace ritzpack::sparse
