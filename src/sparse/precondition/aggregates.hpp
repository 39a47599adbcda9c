// Groups of strongly coupled nodes.
#pragma once

#include <optional>

#include "sparse/precondition/aggregation.hpp"

namespace ritzpack::sparse {

template <Scalar T>
struct Aggregates {
    // Each aggregate's rows, ascending. A node with no strong coupling is in none: the smoother
    // deals with it.
    std::vector<std::vector<Row>> rows;

    // For a scalar problem, the matrix with its weak couplings moved to the diagonal. Smoothing
    // with that keeps the coarse levels of an anisotropic problem sparse.
    std::optional<Csr<T>> filtered;
};

template <Scalar T>
Aggregates<T> aggregate(const Csr<T> &matrix, const NearNullspace<T> &near_null);

}  // namespace ritzpack::sparse
