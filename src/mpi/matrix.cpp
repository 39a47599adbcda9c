#include "mpi/matrix.hpp"

namespace ritzpack::sparse {
namespace {

// Entry (i, j) is entry (j, i) of the matrix, for this process's rows and the others' columns.
template <Scalar T>
Csr<T> mirrored_border(const Operator<T> &matrix, const Partition &parts) {
    return collect_across<T>(parts, parts.order(), [&](auto add) {
        matrix.for_border([&](Row i, Row j, T value) { add(j, parts.first() + i, value); });
    });
}

// Two mirrored entries on different processes must pass on both, each with its own diagonal entry.
template <Scalar T>
Symmetry symmetry_across(const Operator<T> &matrix, const LocalRows<T> &share,
                         const Csr<T> &mirrored) {
    Symmetry found = symmetry(matrix.inner());
    const auto compare = [&](Row i, Row j, T) {
        const T ii = entry(matrix.inner(), i, i);
        found = std::min(
            found, compare_mirrored(entry(share.entries, i, j), entry(mirrored, i, j), ii, ii));
    };
    matrix.for_border(compare);
    mirrored.for_each(compare);
    return Symmetry(int(share.rows.group().min(int(found))));
}

template <Scalar T>
Asymmetry asymmetry_across(const Operator<T> &matrix, const LocalRows<T> &share,
                           const Csr<T> &mirrored) {
    const Partition &parts = share.rows;
    const std::vector<Row> ghosts = ghosts_among(share.entries.indices, parts);
    std::vector<double> own = diagonal_moduli(share.entries, parts.first());
    std::vector<double> others = fetch(own, parts, ghosts);
    const auto diagonal_of = [&](Row j) {
        return parts.owns(j) ? at(own, j - parts.first())
                             : at(others, std::ranges::lower_bound(ghosts, j) - ghosts.begin());
    };
    own = with_zeros_filled<T>(own, share.entries, diagonal_of);
    others = fetch(own, parts, ghosts);
    AsymmetryMeter<T> meter;
    meter.compare_all(matrix.inner(), own);
    matrix.for_border([&](Row i, Row j, T value) {
        meter.compare(value, entry(mirrored, i, j), at(own, i), diagonal_of(j));
    });
    return meter.result(parts.group());
}

}  // namespace

template <Scalar T>
SharedMatrix<T>::SharedMatrix(const LocalRows<T> &share)
    : Matrix<T>(Numbering(share.rows), share.columns),
      operator_(share),
      asymmetry_(Asymmetry::of_rectangle()) {
    if (!this->is_square()) return;
    const Csr<T> mirrored = mirrored_border(operator_, share.rows);
    const Symmetry found = symmetry_across(operator_, share, mirrored);
    hermitian_ = found != Symmetry::kNone;
    if (found == Symmetry::kToRounding) operator_ = Operator<T>(sparse::hermitian_part(share));
    asymmetry_ = hermitian_ ? Asymmetry() : asymmetry_across(operator_, share, mirrored);
}

template <Scalar T>
MatrixPointer<T> SharedMatrix<T>::hermitian_part() const {
    return shared_matrix(sparse::hermitian_part(operator_.local_rows()));
}

template <Scalar T>
void SharedMatrix<T>::multiply(Block<const T> x, Block<T> y, bool adjoint) const {
    if (!adjoint || hermitian_) return operator_.apply(x, y);
    if (!adjoint_)
        this->group().collectively(
            [&] { adjoint_.emplace(sparse::adjoint(operator_.local_rows())); });
    adjoint_->apply(x, y);
}

template <Scalar T>
std::shared_ptr<const Csr<T>> SharedMatrix<T>::assembled() const {
    return std::make_shared<const Csr<T>>(operator_.local_rows().entries);
}

template <Scalar T>
RowSummary<T> SharedMatrix<T>::summary() const {
    RowSummary<T> rows(this->rows());
    operator_.inner().for_each([&](Row i, Row j, T value) { rows.add(i, j, value); });
    operator_.for_border([&](Row i, Row, T value) { at(rows.rest, i) += modulus(value); });
    return rows;
}

#define INSTANTIATE(T) template class SharedMatrix<T>;
RITZ_FOR_EACH_SCALAR(INSTANTIATE)

}  // namespace ritzpack::sparse
