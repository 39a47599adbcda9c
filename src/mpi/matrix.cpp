#include "mpi/matrix.hpp"

namespace ritzpack::sparse {
namespace {

// Two mirrored entries on different processes must pass on both, each with its own diagonal entry.
template <Scalar T>
Symmetry symmetry_across(const Operator<T> &matrix, const LocalRows<T> &share) {
    const Partition &parts = share.rows;
    const Csr<T> mirrored = collect_across<T>(parts, parts.order(), [&](auto add) {
        matrix.for_border([&](Row i, Row j, T value) { add(j, parts.first() + i, value); });
    });
    Symmetry found = symmetry(matrix.inner());
    const auto compare = [&](Row i, Row j, T) {
        const T ii = entry(matrix.inner(), i, i);
        found = std::min(
            found, compare_mirrored(entry(share.entries, i, j), entry(mirrored, i, j), ii, ii));
    };
    matrix.for_border(compare);
    mirrored.for_each(compare);
    return Symmetry(int(parts.group().min(int(found))));
}

}  // namespace

template <Scalar T>
SharedMatrix<T>::SharedMatrix(const LocalRows<T> &share)
    : Matrix<T>(Numbering(share.rows)), operator_(share) {
    const Symmetry found = symmetry_across(operator_, share);
    hermitian_ = found != Symmetry::kNone;
    if (found == Symmetry::kToRounding) operator_ = Operator<T>(hermitian_part(share));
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
