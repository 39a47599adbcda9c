#include "sparse/precondition/aggregates.hpp"

#include <utility>

#include "sparse/matrix/csr/by_rows.hpp"

namespace ritzpack::sparse {
namespace {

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

// A matrix seen as a graph, whose edges have the weights coupling(row, column, entry).
template <Scalar T, class Coupling>
class StrengthGraph {
public:
    const Csr<T> &matrix;

    StrengthGraph(const Csr<T> &entries, float fraction, Coupling coupling)
        : matrix(entries), coupling_(std::move(coupling)) {
        std::vector<float> roots(std::size_t(matrix.rows));  // of each node's strongest coupling
        each_row(matrix.rows, matrix.entries(), [&](Index i) {
            float strongest = 0;
            for_row(matrix, i, [&](Row j, T value) {
                strongest = std::max(strongest, coupling_(i, j, value));
            });
            at(roots, i) = std::sqrt(strongest);
        });
        grow(is_strong_, matrix.values.size());
        each_row(matrix.rows, matrix.entries(), [&](Index i) {
            Index k = at(matrix.starts, i);
            for_row(matrix, i, [&](Row j, T value) {
                at(is_strong_, k++) =
                    coupling_(i, j, value) >=
                    std::max(fraction * (at(roots, i) * at(roots, j)), kNoCoupling);
            });
        });
    }

    // Calls visit(column, entry, whether the coupling is strong) for each entry of row i.
    template <class Visit>
    void for_edges(Index i, Visit visit) const {
        Index k = at(matrix.starts, i);
        for_row(matrix, i, [&](Row j, T value) { visit(j, value, at(is_strong_, k++) != 0); });
    }

    // Calls visit(column, weight) for each strong coupling of row i.
    template <class Visit>
    void for_strong(Index i, Visit visit) const {
        for_edges(i, [&](Row j, T value, bool strong) {
            if (strong) visit(j, coupling_(i, j, value));
        });
    }

private:
    Coupling coupling_;
    std::vector<char> is_strong_;
};

// Only an entry that pulls the near-null vector's values together, as a Laplacian's negative ones
// do, is a coupling.
template <Scalar T>
auto scalar_graph(const Csr<T> &matrix, const std::vector<T> &vector) {
    const Reals<T> scale = unit_diagonal_scale(matrix);
    std::vector<T> weight(vector.size());
    for (std::size_t i = 0; i < weight.size(); ++i)
        weight[i] = scale[i] * vector[i] / std::abs(vector[i]);
    return StrengthGraph(
        matrix, kStrongScalar, [weight = std::move(weight)](Index i, Row j, T value) {
            return float(-std::real(conjugate(at(weight, i)) * value * at(weight, j)));
        });
}

// The Frobenius norms of the scaled matrix's blocks
template <Scalar T>
Csr<float> block_couplings(const Csr<T> &matrix, const std::vector<Row> &node_of) {
    const Reals<T> scale = unit_diagonal_scale(matrix);
    const Index nodes = node_of.back() + 1;
    auto fill = [&, squares = std::vector<float>(std::size_t(nodes)), reached = std::vector<Row>()](
                    Csr<float> &norms, Index node) mutable {
        const auto [first, end] = std::equal_range(node_of.begin(), node_of.end(), Row(node));
        for (Index i = first - node_of.begin(); i < end - node_of.begin(); ++i)
            for_row(matrix, i, [&](Row j, T value) {
                const Row other = at(node_of, j);
                const auto square = float(std::norm(at(scale, i) * value * at(scale, j)));
                if (other == node || square == 0) return;
                if (at(squares, other) == 0) reached.push_back(other);
                at(squares, other) += square;
            });
        std::ranges::sort(reached);
        for (const Row other : reached)
            append(norms, other, std::sqrt(std::exchange(at(squares, other), 0.0F)));
        reached.clear();
    };
    return by_rows<float>(nodes, nodes, matrix.entries(), fill);
}

// A node whose neighbours are all free founds an aggregate with them.
template <Scalar T, class Coupling>
std::vector<Row> found_aggregates(const StrengthGraph<T, Coupling> &graph) {
    std::vector<Row> aggregate_of(std::size_t(graph.matrix.rows), kFree);
    Row next = 0;
    for (Index i = 0; i < graph.matrix.rows; ++i) {
        bool coupled = false, free = at(aggregate_of, i) == kFree;
        if (free)
            graph.for_strong(i, [&](Row j, float) {
                coupled = true;
                free &= at(aggregate_of, j) == kFree;
            });
        if (!coupled || !free) continue;
        graph.for_strong(i, [&](Row j, float) { at(aggregate_of, j) = next; });
        at(aggregate_of, i) = next++;
    }
    return aggregate_of;
}

// Each node that is left joins the aggregate of its strongest neighbour that has one.
template <Scalar T, class Coupling>
std::vector<Row> join_aggregates(const StrengthGraph<T, Coupling> &graph,
                                 const std::vector<Row> &founded) {
    std::vector<Row> aggregate_of = founded;
    for (Index i = 0; i < graph.matrix.rows; ++i) {
        if (at(founded, i) != kFree) continue;
        float strongest = 0;
        graph.for_strong(i, [&](Row j, float strength) {
            if (strength <= strongest || at(founded, j) == kFree) return;
            strongest = strength;
            at(aggregate_of, i) = at(founded, j);
        });
    }
    return aggregate_of;
}

template <Scalar T, class Coupling>
std::vector<std::vector<Row>> rows_by_aggregate(const StrengthGraph<T, Coupling> &graph,
                                                const std::vector<Row> &node_of) {
    const std::vector<Row> aggregate_of = join_aggregates(graph, found_aggregates(graph));
    std::vector<std::vector<Row>> rows(std::size_t(std::ranges::max(aggregate_of) + 1));
    for (Row i = 0; i < Row(node_of.size()); ++i)
        if (const Row home = at(aggregate_of, at(node_of, i)); home != kFree)
            at(rows, home).push_back(i);
    return rows;
}

// It has the same product with the near-null vector.
template <Scalar T, class Coupling>
Csr<T> filtered(const StrengthGraph<T, Coupling> &graph, const std::vector<T> &vector) {
    const Index n = graph.matrix.rows;
    return counted_rows<T>(n, n, graph.matrix.entries(), [&](Index i, auto add) {
        T diagonal = 0;  // its own entry is never strong
        graph.for_edges(i, [&](Row j, T value, bool strong) {
            if (!strong) diagonal += value * at(vector, j);
        });
        graph.for_edges(i, [&](Row j, T value, bool strong) {
            if (strong) add(j, value);
            if (j == i) add(j, diagonal / at(vector, i));
        });
    });
}

}  // namespace

template <Scalar T>
Aggregates<T> aggregate(const Csr<T> &matrix, const NearNullspace<T> &near_null) {
    const auto &[vectors, node_of] = near_null;
    const bool is_scalar = vectors.columns == 1 && vectors.entries() == matrix.rows &&
                           node_of.back() + 1 == matrix.rows;
    if (!is_scalar) {
        const Csr<float> norms = block_couplings(matrix, node_of);
        const StrengthGraph graph(norms, kStrongBlock, [](Index, Row, float norm) { return norm; });
        return {rows_by_aggregate(graph, node_of), {}};
    }
    const auto graph = scalar_graph(matrix, vectors.values);
    return {rows_by_aggregate(graph, node_of), filtered(graph, vectors.values)};
}

#define INSTANTIATE(T) template Aggregates<T> aggregate(const Csr<T> &, const NearNullspace<T> &);
RITZ_FOR_EACH_SCALAR(INSTANTIATE)

}  // namespace ritzpack::sparse
