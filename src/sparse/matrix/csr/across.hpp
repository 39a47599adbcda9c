// Matrices whose rows are dealt out to the processes of a group, which may be one alone.
#pragma once

#include "sparse/matrix/base/group.hpp"
#include "sparse/matrix/csr/csr.hpp"

namespace ritzpack::sparse {

inline Partition even_parts(const std::shared_ptr<Group> &group, Index order) {
    const Index rank = group->rank(), size = group->size();
    return {group, order * (rank + 1) / size - order * rank / size};
}

// As `collect`, but any process may give any entry, and both indices count through the whole.
template <Scalar T, class Produce>
Csr<T> collect_across(const Partition &rows, Index columns, Produce produce) {
    struct Entry {
        Row i, j;
        T value;
    };
    Counts counts(std::size_t(rows.group().size())), next = counts;
    produce([&](Index i, Index, T) {
        if (!rows.owns(i)) ++at(counts, rows.owner(i));
    });
    std::exclusive_scan(counts.begin(), counts.end(), next.begin(), Index(0));
    std::vector<Entry> foreign(std::size_t(next.back() + counts.back()));
    if (!foreign.empty())
        produce([&](Index i, Index j, T value) {
            if (!rows.owns(i)) at(foreign, at(next, rows.owner(i))++) = {Row(i), Row(j), value};
        });
    foreign = rows.group().exchange(foreign, counts);
    const Index first = rows.first(), end = first + rows.rows();
    return collect<T>(rows.rows(), columns, [&](auto add) {
        produce([&](Index i, Index j, T value) {
            if (first <= i && i < end) add(i - first, j, value);
        });
        for (const Entry &entry : foreign) add(entry.i - first, entry.j, entry.value);
    });
}

}  // namespace ritzpack::sparse
