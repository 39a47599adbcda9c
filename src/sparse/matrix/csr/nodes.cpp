#include "sparse/matrix/csr/nodes.hpp"

namespace ritzpack::sparse {
namespace {

std::vector<Row> nodes_reached(std::span<const Row> row, Index size) {
    std::vector<Row> nodes;
    for (const Row j : row)
        if (nodes.empty() || nodes.back() != j / size) nodes.push_back(Row(j / size));
    return nodes;
}

// Rows that a boundary condition has emptied are passed over. Equally spaced samples could coincide
// with a grid's period.
bool has_node_size(Sparsity matrix, Index size) {
    constexpr Index kSamples = 48, kPrime = 1009;
    constexpr double kLeastAgreement = 0.8, kLeastFill = 0.45;
    const Index nodes = matrix.rows / size;
    double seen = 0, agreeing = 0;
    for (Index s = 1; s <= kSamples; ++s) {
        const Index first = nodes * (s * s * s % kPrime) / kPrime * size;
        const std::vector<Row> reached = nodes_reached(matrix[first], size);
        if (reached.size() <= 1) continue;
        const Index entries = matrix.starts[first + size] - matrix.starts[first];
        bool agrees = double(entries) >= kLeastFill * double(size * size * std::ssize(reached));
        for (Index i = first + 1; agrees && i < first + size; ++i)
            agrees = nodes_reached(matrix[i], size) == reached;
        ++seen, agreeing += agrees;
        if (seen - agreeing > (1 - kLeastAgreement) * kSamples) return false;
    }
    return seen > 0 && agreeing >= kLeastAgreement * seen;
}

}  // namespace

bool Sparsity::operator==(const Sparsity &other) const {
    return rows == other.rows && std::equal(starts, starts + rows + 1, other.starts) &&
           std::equal(indices, indices + entries(), other.indices);
}

Index uniform_node_size(Sparsity matrix) {
    for (const Index size : {6, 5, 4, 3, 2})  // a shell has six
        if (matrix.rows % size == 0 && matrix.rows > size && has_node_size(matrix, size))
            return size;
    return 1;
}

std::vector<Row> find_nodes(Sparsity matrix) {
    const Index size = uniform_node_size(matrix);
    std::vector<Row> starts;
    const auto joins_last = [&](Index i) {
        const auto holds = [&](Index j) { return std::ranges::binary_search(matrix[i], j); };
        return std::ranges::equal(matrix[i], matrix[i - 1]) && holds(i) && holds(i - 1);
    };
    for (Index i = 0; i < matrix.rows; i += size)
        if (i == 0 || size > 1 || !joins_last(i)) starts.push_back(Row(i));
    starts.push_back(Row(matrix.rows));
    return starts;
}

}  // namespace ritzpack::sparse
