#include "sparse/direct/system/ordering.hpp"

#include <numeric>

#include "sparse/direct/system/graph.hpp"

namespace ritzpack::sparse {

Ordering nested_dissection(const Pattern &pattern) {
    // In tenths of the mean degree. Such rows (a constraint on all unknowns) spoil every separator,
    // so they are eliminated last.
    constexpr idx_t kDenseRow = 200;

    Graph graph = graph_of(pattern);
    auto n = idx_t(graph.starts.size() - 1);
    std::vector<idx_t> row_at(static_cast<std::size_t>(n)), place_of(row_at.size());
    std::iota(place_of.begin(), place_of.end(), 0);
    if (graph.starts.back() > 0) {
        idx_t options[METIS_NOPTIONS];
        METIS_SetDefaultOptions(options);
        options[METIS_OPTION_PFACTOR] = kDenseRow;
        call_metis([&] {
            return METIS_NodeND(&n, graph.starts.data(), graph.neighbours.data(), nullptr, options,
                                row_at.data(), place_of.data());
        });
    }
    Ordering ordering(place_of.begin(), place_of.end());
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
