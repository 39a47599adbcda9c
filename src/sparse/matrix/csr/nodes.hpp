// The nodes of a mesh, as far as the pattern of its matrix shows them.
#pragma once

#include <span>

#include "sparse/matrix/csr/csr.hpp"

namespace ritzpack::sparse {

// Where the entries of a square Csr lie, whatever their type.
struct Sparsity {
    template <Scalar T>
    Sparsity(const Csr<T> &matrix)
        : rows(matrix.rows), starts(matrix.starts.data()), indices(matrix.indices.data()) {}

    std::span<const Row> operator[](Index i) const {
        return {indices + starts[i], indices + starts[i + 1]};
    }
    Index entries() const { return starts[rows]; }
    bool operator==(const Sparsity &other) const;

    Index rows;
    const Index *starts;
    const Row *indices;
};

// The number of consecutive unknowns that every node has, or else 1. The rows of a node reach the
// same other nodes, even where entries that cancel have been dropped.
Index uniform_node_size(Sparsity matrix);

// Where each node begins, and the end. If their sizes differ, as where some components are fixed,
// they are the runs of coupled rows with one pattern.
std::vector<Row> find_nodes(Sparsity matrix);

}  // namespace ritzpack::sparse
