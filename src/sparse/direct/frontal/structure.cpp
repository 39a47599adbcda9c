#include "sparse/direct/frontal/structure.hpp"

#include <algorithm>

namespace ritzpack::sparse {

FrontalStructure::FrontalStructure(const Pattern &pattern, const Tree &tree)
    : entries(tree.order(), [&](auto add) {
          pattern.for_each([&](std::size_t i, std::size_t j, std::size_t k) {
              const auto [column, row] = std::minmax(tree.place_of[i], tree.place_of[j]);
              add(column, Entry{Row(k), row});
          });
      }) {
    for (const Front &front : tree.fronts)
        borders.starts.push_back(borders.starts.back() + front.border);
    borders.items.resize(std::size_t(borders.starts.back()));
    in_parent = borders;

    std::vector<Row> last_front(tree.place_of.size(), -1), within(tree.place_of.size());
    for (Row f = 0; f < std::ssize(tree.fronts); ++f) {
        const Front &front = tree[f];
        const Row end = front.first + front.pivots;
        Row *next = borders[f].data();
        const auto include = [&](Row i) {
            if (i >= end && std::exchange(last_front.data()[i], f) != f) *next++ = i;
        };
        for (Row child = front.child; child >= 0; child = tree[child].sibling)
            std::ranges::for_each(borders[child], include);
        for (Row j = front.first; j < end; ++j)
            std::ranges::for_each(entries[j], include, &Entry::row);
        std::ranges::sort(borders[f]);

        Row count = front.pivots;
        for (const Row i : borders[f]) within.data()[i] = count++;
        const auto local = [&](Row i) { return i < end ? i - front.first : within.data()[i]; };
        for (Row child = front.child; child >= 0; child = tree[child].sibling)
            std::ranges::transform(borders[child], in_parent[child].begin(), local);
        for (Row j = front.first; j < end; ++j)
            for (Entry &entry : entries[j]) entry.row = local(entry.row);
    }
}

}  // namespace ritzpack::sparse
