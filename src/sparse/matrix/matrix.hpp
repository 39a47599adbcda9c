// A matrix as the pencil sees it, whatever its storage, and the handle that holds one. A
// rectangular one offers only its products and its entries.
#pragma once

#include <functional>
#include <memory>
#include <string>
#include <variant>

#include "ritzpack_sparse.h"
#include "sparse/matrix/base/handle.hpp"
#include "sparse/matrix/base/label.hpp"
#include "sparse/matrix/base/numbering.hpp"
#include "sparse/matrix/csr/asymmetry.hpp"
#include "sparse/matrix/csr/csr.hpp"
#include "sparse/matrix/element_batch.hpp"

namespace ritzpack::sparse {

// What can be said of each row without assembling the matrix.
template <Scalar T>
struct RowSummary {
    std::vector<T> diagonal;
    std::vector<double> rest;  // the other entries' moduli, summed; for elements a bound on that

    explicit RowSummary(Index rows) : diagonal(std::size_t(rows)), rest(std::size_t(rows)) {}

    void add(Row i, Row j, T value) {
        if (i == j)
            diagonal[std::size_t(i)] += value;
        else
            rest[std::size_t(i)] += modulus(value);
    }

    bool is_empty(Index i) const { return at(diagonal, i) == T(0) && at(rest, i) == 0; }

    bool is_diagonal() const {
        return std::ranges::all_of(rest, [](double sum) { return sum == 0; });
    }
};

template <Scalar T>
using BatchVisitor = std::function<void(const Batch<T> &)>;

template <Scalar T>
class Matrix {
public:
    explicit Matrix(Numbering numbering)
        : numbering_(std::move(numbering)), column_parts_(numbering_.parts()) {}
    Matrix(Numbering numbering, Partition columns)
        : numbering_(std::move(numbering)), column_parts_(std::move(columns)) {}
    virtual ~Matrix() = default;

    const Numbering &numbering() const { return numbering_; }
    const Partition &parts() const { return numbering_.parts(); }
    Group &group() const { return parts().group(); }
    Index rows() const { return numbering_.rows(); }  // on this process, as are the entries

    const Partition &column_parts() const { return column_parts_; }
    bool is_square() const { return parts() == column_parts_; }

    virtual Index entries() const = 0;

    // Whether its products and entries are Hermitian to working precision.
    virtual bool is_hermitian() const = 0;

    // Of a matrix that is not. The pencil may then solve with the Hermitian part, (M + M^H) / 2.
    virtual Asymmetry asymmetry() const = 0;
    virtual std::shared_ptr<const Matrix> hermitian_part() const = 0;

    // y = M x, or M^H x. Several threads may call it at once.
    virtual void multiply(Block<const T> x, Block<T> y, bool adjoint) const = 0;

    // Shared if the matrix is stored that way, and otherwise made anew for each call. The columns
    // count through all processes.
    virtual std::shared_ptr<const Csr<T>> assembled() const = 0;

    // Of what `assembled` has given, on one process.
    virtual std::shared_ptr<const Csr<T>> adjoint_of(const Csr<T> &own) const {
        return std::make_shared<const Csr<T>>(adjoint(own));
    }

    virtual RowSummary<T> summary() const = 0;

    // One pass over elements that add up to the matrix, however it is stored. If it is Hermitian,
    // it is their Hermitian parts that do.
    virtual void for_each_batch(const BatchVisitor<T> &visit) const = 0;
    virtual bool is_elemental() const = 0;

    // The same matrix on other rows. Whatever lies in their gaps is left out.
    virtual std::shared_ptr<const Matrix> renumbered(const Numbering &numbering) const = 0;

private:
    Numbering numbering_;
    Partition column_parts_;
};

template <Scalar T>
using MatrixPointer = std::shared_ptr<const Matrix<T>>;

// A matrix stored by rows, of any shape. One that is Hermitian to working precision becomes its
// Hermitian part.
template <Scalar T>
MatrixPointer<T> assembled_matrix(Csr<T> entries, Numbering numbering);

// This process's rows of the identity
template <Scalar T>
Csr<T> identity_rows(const Partition &parts) {
    Csr<T> rows = identity<T>(parts.rows());
    rows.columns = parts.order();
    for (Row &column : rows.indices) column += Row(parts.first());
    return rows;
}

}  // namespace ritzpack::sparse

struct ritz_matrix : ritzpack::sparse::Handle {
    ritzpack::sparse::AnyScalar<ritzpack::sparse::MatrixPointer> content;
    ritzpack::sparse::Labels labels;
    std::vector<std::string> names;  // of the matrices in its file
};

namespace ritzpack {

// What is returned when there is no memory for a handle. It is static, and never freed. NULL cannot
// serve, since a NULL B means the identity.
ritz_matrix *matrix_without_memory() noexcept;

}  // namespace ritzpack

namespace ritzpack::sparse {

// No function gives a matrix that is NULL, so one that is must be the caller's mistake.
inline int status_of(const ritz_matrix *matrix) {
    return matrix ? matrix->status : RITZ_BAD_ARGUMENT;
}

inline const char *message_of(const ritz_matrix *matrix) {
    return matrix ? message_of(static_cast<const Handle *>(matrix)) : "the matrix is NULL";
}

}  // namespace ritzpack::sparse
