#include "sparse/direct/system/ordering.hpp"

#include <numeric>

#include "sparse/direct/system/graph.hpp"

namespace ritzpack::sparse {

Ordering nested_dissection(const Pattern &pattern) {
    // Times the mean degree. Such rows (a constraint on all unknowns) spoil every separator, so
    // they are eliminated last.
    constexpr double kDenseRow = 20;

    Graph graph = graph_of(pattern);
    std::vector<idx_t> rows(std::size_t(graph.size()));
    std::iota(rows.begin(), rows.end(), 0);
    const auto dense = std::stable_partition(rows.begin(), rows.end(), [&](idx_t i) {
        return double(graph.around(i).size()) * graph.size() <= kDenseRow * graph.starts.back();
    });
    if (dense != rows.end()) graph = graph.subgraph({rows.begin(), dense});
    Ordering ordering(rows.size());
    Row place = 0;
    for (const idx_t node : dissect(std::move(graph))) at(ordering, at(rows, node)) = place++;
    for (auto row = dense; row != rows.end(); ++row) at(ordering, *row) = place++;
    pattern.group().broadcast(ordering);
    return ordering;
}

Ordering order_if_narrow(const Pattern &pattern) {
    constexpr std::size_t kLargestEnvelope = 300'000, kMostFill = 12;
    const std::size_t limit = std::min(kLargestEnvelope, kMostFill * pattern.rows.size());
    if (pattern.rows.size() > limit) return {};
    Ordering given(std::size_t(pattern.order));
    std::iota(given.begin(), given.end(), 0);
    std::vector<std::size_t> reach(given.size());
    pattern.for_each([&](std::size_t i, std::size_t j, std::size_t) {
        reach[std::max(i, j)] = std::max(reach[std::max(i, j)], std::max(i, j) - std::min(i, j));
    });
    return std::reduce(reach.begin(), reach.end()) <= limit ? given : Ordering();
}

void renumber(Pattern &pattern, const Ordering &ordering) {
    for (std::vector<Row> *rows : {&pattern.rows, &pattern.columns, &pattern.element_rows})
        for (Row &row : *rows) row = ordering[std::size_t(row - 1)] + 1;
}

}  // namespace ritzpack::sparse
