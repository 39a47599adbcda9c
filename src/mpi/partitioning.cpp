#include "mpi/partitioning.hpp"

#include "mpi/local_rows.hpp"
#include "sparse/direct/system/graph.hpp"

namespace ritzpack::sparse {
namespace {

// With fewer rows for each part METIS may print complaints, and no partition is much better than
// another.
constexpr Index kFewestRowsInPart = 8;

// The part of each row
std::vector<idx_t> colours(Graph graph, int parts) {
    auto n = idx_t(graph.starts.size() - 1);
    std::vector<idx_t> colour(static_cast<std::size_t>(n));
    for (Index i = 0; i < n; ++i) at(colour, i) = idx_t(i * parts / n);
    if (n < kFewestRowsInPart * parts || graph.starts.back() == 0) return colour;
    idx_t constraints = 1, count = parts, cut = 0;
    call_metis([&] {
        return METIS_PartGraphKway(&n, &constraints, graph.starts.data(), graph.neighbours.data(),
                                   nullptr, nullptr, nullptr, &count, nullptr, nullptr, nullptr,
                                   &cut, colour.data());
    });
    return colour;
}

Rearrangement rearrange(const Pattern &pattern) {
    Group &group = pattern.group();
    const std::vector<idx_t> colour = colours(graph_of(pattern), group.size());
    Counts sizes(std::size_t(group.size())), next = sizes, given = sizes;
    for (const idx_t part : colour) ++at(sizes, part);
    std::exclusive_scan(sizes.begin(), sizes.end(), next.begin(), Index(0));
    std::vector<Row> target;
    target.reserve(colour.size());
    for (const idx_t part : colour) target.push_back(Row(at(next, part)++));
    for (int rank = 0; group.is_root() && rank < group.size(); ++rank)
        at(given, rank) = pattern.parts.start(rank + 1) - pattern.parts.start(rank);
    const Index own = group.exchange_counts(sizes)[0];
    return {Partition(pattern.parts.shared_group(), own), group.exchange(target, given)};
}

}  // namespace

template <Scalar T>
Rearrangement metis_parts(const Matrix<T> &a, const Matrix<T> *b) {
    const Pattern pattern = shifted_system<T>(a, b, 0, false).pattern;  // the values go at once
    return rearrange(pattern);
}

#define INSTANTIATE(T) template Rearrangement metis_parts(const Matrix<T> &, const Matrix<T> *);
RITZ_FOR_EACH_SCALAR(INSTANTIATE)

}  // namespace ritzpack::sparse
