#include "sparse/direct/system/ordering.hpp"

#include <numeric>

#include "sparse/direct/system/dissection.hpp"

namespace ritzpack::sparse {

namespace {

template <class Dissect>
Ordering order_by(const Graph &graph, Dissect dissection) {
    // Times the mean degree. Such rows (a constraint on all unknowns) spoil every separator, so
    // they are eliminated last.
    constexpr double kDenseRow = 20;

    std::vector<idx_t> rows(std::size_t(graph.size()));
    std::iota(rows.begin(), rows.end(), 0);
    const auto dense = std::stable_partition(rows.begin(), rows.end(), [&](idx_t i) {
        return double(graph.around(i).size()) * graph.size() <= kDenseRow * graph.starts.back();
    });
    const bool has_dense = dense != rows.end();
    const Graph rest = has_dense ? graph.subgraph({rows.begin(), dense}) : Graph();
    Ordering ordering(rows.size());
    Row place = 0;
    for (const idx_t node : dissection(has_dense ? rest : graph))
        at(ordering, at(rows, node)) = place++;
    for (auto row = dense; row != rows.end(); ++row) at(ordering, *row) = place++;
    return ordering;
}

}  // namespace

Ordering nested_dissection(const Graph &graph, double node_size) {
    return order_by(graph, [&](const Graph &sparse) {
        std::vector<idx_t> nodes = dissect_mesh(sparse, node_size);
        return nodes.empty() ? dissect(sparse) : nodes;
    });
}

Ordering nested_dissection(const Pattern &pattern) {
    Ordering ordering = order_by(graph_of(pattern), dissect);
    pattern.group().broadcast(ordering);
    return ordering;
}

Ordering order_if_narrow(const Graph &graph, Index rows) {
    constexpr double kLargestEnvelope = 300'000, kMostFill = 12;
    const double entries = graph.starts.back() / 2.0 + graph.size();
    const double limit =
        std::min(kLargestEnvelope * std::pow(graph.size() / double(rows), 2), kMostFill * entries);
    if (entries > limit) return {};
    double envelope = 0;
    for (idx_t i = 0; i < graph.size(); ++i) {
        idx_t first = i;
        for (const idx_t j : graph.around(i)) first = std::min(first, j);
        envelope += i - first;
    }
    Ordering given(envelope <= limit ? std::size_t(graph.size()) : 0);
    std::iota(given.begin(), given.end(), 0);
    return given;
}

void renumber(Pattern &pattern, const Ordering &ordering) {
    for (std::vector<Row> *rows : {&pattern.rows, &pattern.columns, &pattern.element_rows})
        for (Row &row : *rows) row = ordering[std::size_t(row - 1)] + 1;
}

}  // namespace ritzpack::sparse
