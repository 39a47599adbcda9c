// Sparse Gaussian elimination on the rows of a tall matrix Y. It finds independent columns, and
// as many rows on which they form a nonsingular square: the Y2 of Arbenz and Drmac.
#pragma once

#include "sparse/matrix/csr/algebra.hpp"

namespace ritzpack::sparse {

template <Scalar T>
struct Elimination {
    struct Operation {
        Row row, pivot;
        T multiplier;
    };

    Selection columns;                  // a basis of Y's range
    Selection other_rows;               // those that are not in Y2
    std::vector<Operation> operations;  // row -= multiplier * pivot, in this order
};

// What is left of a cancelled entry is taken as zero below this, where each column's largest was 1.
template <Scalar T>
double elimination_tolerance() {
    return epsilon_to<T>(2.0 / 3);
}

// The shortest rows are taken first, so a discrete gradient gives a breadth-first spanning tree and
// no fill. Rows before `first_level` are taken only for what later rows cannot do. Then the first
// level loses exactly one row for each null vector that lies within it.
template <Scalar T>
Elimination<T> eliminate(const Csr<T> &y, Index first_level);

}  // namespace ritzpack::sparse
