#include "sparse/precondition/aggregates.hpp"

namespace ritzpack::sparse {
namespace {

using Graph = Csr<float>;  // how strongly each pair of nodes is coupled

// A strong coupling is this fraction of its nodes' strongest. Across a stretched bilinear element
// the fraction tends to 1/4, and must count as weak.
constexpr float kStrongScalar = 0.3F;

// Norms of blocks have no signs to tell the weak direction by, so they only drop what is far off.
constexpr float kStrongBlock = 0.1F;

// Relative to the diagonal. It sets penalty rows apart.
constexpr float kNoCoupling = 1e-4F;

constexpr Row kFree = -1;

template <Scalar T>
Reals<T> unit_diagonal_scale(const Csr<T> &matrix) {
    Reals<T> scale = real_diagonal(matrix);
    for (Real<T> &value : scale) value = 1 / std::sqrt(value);
    return scale;
}

// Only an entry that pulls the near-null vector's values together, as a Laplacian's negative ones
// do, is a coupling. The graph has the matrix's pattern.
template <Scalar T>
Graph scalar_couplings(const Csr<T> &matrix, const std::vector<T> &vector) {
    const Reals<T> scale = unit_diagonal_scale(matrix);
    std::vector<T> weight(vector.size());
    for (std::size_t i = 0; i < weight.size(); ++i)
        weight[i] = scale[i] * vector[i] / std::abs(vector[i]);
    Graph graph{matrix.rows, matrix.rows, matrix.starts, {}, {}};
    reserve_in_huge_pages(graph.indices, matrix.indices.size());
    reserve_in_huge_pages(graph.values, matrix.values.size());
    graph.indices = matrix.indices;
    matrix.for_each([&](Row i, Row j, T value) {
        graph.values.push_back(float(-std::real(conjugate(at(weight, i)) * value * at(weight, j))));
    });
    return graph;
}

// The Frobenius norms of the scaled matrix's blocks
template <Scalar T>
Graph block_couplings(const Csr<T> &matrix, const std::vector<Row> &node_of) {
    const Reals<T> scale = unit_diagonal_scale(matrix);
    const Index nodes = node_of.back() + 1;
    Graph squares = collect<float>(nodes, nodes, [&](auto add) {
        matrix.for_each([&](Row i, Row j, T value) {
            if (at(node_of, i) == at(node_of, j)) return;
            add(at(node_of, i), at(node_of, j),
                float(std::norm(at(scale, i) * value * at(scale, j))));
        });
    });
    return changed(std::move(squares), [](Row, Row, float square) { return std::sqrt(square); });
}

// Sets the weak couplings to zero.
Graph keep_strong(Graph graph, float fraction) {
    std::vector<float> strongest(std::size_t(graph.rows));
    graph.for_each(
        [&](Row i, Row, float value) { at(strongest, i) = std::max(at(strongest, i), value); });
    return changed(std::move(graph), [&](Row i, Row j, float value) {
        const float least = fraction * std::sqrt(at(strongest, i) * at(strongest, j));
        return value >= std::max(least, kNoCoupling) ? value : 0;
    });
}

// A node whose neighbours are all free founds an aggregate with them.
std::vector<Row> found_aggregates(const Graph &graph) {
    std::vector<Row> aggregate_of(std::size_t(graph.rows), kFree);
    Row next = 0;
    for (Index i = 0; i < graph.rows; ++i) {
        bool coupled = false, free = at(aggregate_of, i) == kFree;
        if (free)
            for_row(graph, i, [&](Row j, float strength) {
                coupled |= strength > 0;
                free &= strength == 0 || at(aggregate_of, j) == kFree;
            });
        if (!coupled || !free) continue;
        for_row(graph, i, [&](Row j, float strength) {
            if (strength > 0) at(aggregate_of, j) = next;
        });
        at(aggregate_of, i) = next++;
    }
    return aggregate_of;
}

// Each node that is left joins the aggregate of its strongest neighbour that has one.
std::vector<Row> join_aggregates(const Graph &graph, const std::vector<Row> &founded) {
    std::vector<Row> aggregate_of = founded;
    for (Index i = 0; i < graph.rows; ++i) {
        if (at(founded, i) != kFree) continue;
        float strongest = 0;
        for_row(graph, i, [&](Row j, float strength) {
            if (strength <= strongest || at(founded, j) == kFree) return;
            strongest = strength;
            at(aggregate_of, i) = at(founded, j);
        });
    }
    return aggregate_of;
}

std::vector<std::vector<Row>> rows_by_aggregate(const Graph &graph,
                                                const std::vector<Row> &node_of) {
    const std::vector<Row> aggregate_of = join_aggregates(graph, found_aggregates(graph));
    std::vector<std::vector<Row>> rows(std::size_t(std::ranges::max(aggregate_of) + 1));
    for (Row i = 0; i < Row(node_of.size()); ++i)
        if (const Row home = at(aggregate_of, at(node_of, i)); home != kFree)
            at(rows, home).push_back(i);
    return rows;
}

// It has the same product with the near-null vector.
template <Scalar T>
Csr<T> filtered(const Csr<T> &matrix, const Graph &strong, const std::vector<T> &vector) {
    Csr<T> kept = unfilled<T>(matrix.rows, matrix.rows, matrix.entries());
    for (Index i = 0; i < matrix.rows; ++i) {
        const float *strength = strong.values.data() + at(matrix.starts, i), *again = strength;
        T diagonal = 0;  // its own entry is never strong
        for_row(matrix, i, [&](Row j, T value) {
            if (*strength++ == 0) diagonal += value * at(vector, j);
        });
        for_row(matrix, i, [&](Row j, T value) {
            if (*again++ > 0) append(kept, j, value);
            if (j == i) append(kept, j, diagonal / at(vector, i));
        });
        end_row(kept);
    }
    return kept;
}

}  // namespace

template <Scalar T>
Aggregates<T> aggregate(const Csr<T> &matrix, const NearNullspace<T> &near_null) {
    const auto &[vectors, node_of] = near_null;
    const bool is_scalar = vectors.columns == 1 && vectors.entries() == matrix.rows &&
                           node_of.back() + 1 == matrix.rows;
    if (!is_scalar) {
        const Graph strong = keep_strong(block_couplings(matrix, node_of), kStrongBlock);
        return {rows_by_aggregate(strong, node_of), {}};
    }
    const Graph strong = keep_strong(scalar_couplings(matrix, vectors.values), kStrongScalar);
    return {rows_by_aggregate(strong, node_of), filtered(matrix, strong, vectors.values)};
}

#define INSTANTIATE(T) template Aggregates<T> aggregate(const Csr<T> &, const NearNullspace<T> &);
RITZ_FOR_EACH_SCALAR(INSTANTIATE)

}  // namespace ritzpack::sparse
