// The elements' unknowns, with their diagonal and their symmetry, all found in one pass over them.
#pragma once

#include "sparse/matrix/matrix.hpp"

namespace ritzpack::sparse {

// Makes one pass over the elements, in order.
template <Scalar T>
using ElementSource = std::function<void(const BatchVisitor<T> &)>;

// In the caller's numbering, from 0.
template <Scalar T>
struct Connectivity {
    Connectivity(Index n, const ElementSource<T> &source);

    // The zeros that assembly adds the elements to.
    Csr<T> pattern(const Numbering &numbering) const;

    std::vector<Index> starts{0};  // of each element in `unknowns`, and the end of the last
    std::vector<Row> unknowns;
    RowSummary<T> summary;
    Index entries = 0;
    bool hermitian = true;  // the sum, to working precision; the elements need not be
    Asymmetry asymmetry;    // the lesser of that of the sum and that of the elements
};

}  // namespace ritzpack::sparse
