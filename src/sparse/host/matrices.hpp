// The two matrices of a pencil, while it mends what users' models often have wrong.
#pragma once

#include "sparse/matrix/matrix.hpp"

namespace ritzpack::sparse {

inline void add_remark(std::string &remarks, const std::string &text) {
    remarks.append(remarks.empty() ? "" : ". ").append(text);
}

template <Scalar T>
struct Matrices {
    MatrixPointer<T> a, b;  // a null b is the identity
    std::string remarks;    // on what was changed or noticed, for ritz_pencil_message

    bool are_hermitian() const { return a->is_hermitian() && (!b || b->is_hermitian()); }
    void remark(const std::string &text) { add_remark(remarks, text); }
};

// Rows and columns count through all processes.
template <Scalar T>
struct Triplet {
    Row row, column;
    T value;
};

// Calls visit(row, column, value) for terms that add up to this process's rows, without assembling
// elements. Zeros are left out.
template <Scalar T>
void for_each_term(const Matrix<T> &matrix, const std::function<void(Row, Row, T)> &visit);

// What to multiply the entry in this row and column by: 1, 0 or -1. It may be kept and called
// later.
using EntryFactor = std::function<int(Row, Row)>;

// The matrix with its entries so multiplied and then these terms added, stored as it is. Each
// process passes over the terms in the others' rows. The edit is taken to be symmetric unless a
// term lies off the diagonal.
template <Scalar T>
MatrixPointer<T> edited(const MatrixPointer<T> &matrix, const EntryFactor &factor,
                        const std::vector<Triplet<T>> &terms = {});

}  // namespace ritzpack::sparse
