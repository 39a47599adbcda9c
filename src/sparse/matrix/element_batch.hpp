// Some element matrices, in one form whatever the caller's was.
#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "sparse/matrix/base/basics.hpp"

namespace ritzpack::sparse {

template <Scalar T>
struct Element {
    const Row *unknowns;  // the caller's numbers, but from 0; none is fixed or repeated
    Block<const T> values;

    Index size() const { return values.rows; }
};

// Elements that are made as they are used come in batches of this many entries, which stay in the
// cache.
constexpr Index kStreamedEntries = 1 << 16;

template <Scalar T>
class Batch {
public:
    Index elements() const { return Index(starts_.size()) - 1; }
    Index entries() const { return Index(values_.size()); }
    Index largest() const { return largest_; }

    Element<T> operator[](Index e) const {
        const Start *start = starts_.data() + e;
        const Index size = start[1].unknown - start->unknown;
        return {unknowns_.data() + start->unknown,
                {values_.data() + start->value, size, size, size}};
    }

    // Calls visit(unknown, unknown, value) for each entry of each element.
    template <class Visit>
    void for_each(Visit visit) const {
        for (Index e = 0; e < elements(); ++e) {
            const Element<T> element = (*this)[e];
            for (Index q = 0; q < element.size(); ++q)
                for (Index p = 0; p < element.size(); ++p)
                    visit(element.unknowns[p], element.unknowns[q], element.values(p, q));
        }
    }

    // Adds an element of zeros, and gives its column-major square to be filled.
    T *append(std::span<const Row> unknowns) {
        const std::size_t first = values_.size();
        unknowns_.insert(unknowns_.end(), unknowns.begin(), unknowns.end());
        values_.resize(first + unknowns.size() * unknowns.size());
        starts_.push_back({Index(unknowns_.size()), entries()});
        largest_ = std::max(largest_, Index(unknowns.size()));
        return values_.data() + first;
    }

    // Adds one entry, as an element of one or two unknowns.
    void append_entry(Row i, Row j, T value) {
        const Row pair[] = {i, j};
        if (i == j)
            *append({pair, 1}) = value;
        else
            append(pair)[2] = value;
    }

    void shrink() { values_.shrink_to_fit(); }

    void clear() {
        starts_.resize(1);
        unknowns_.clear();
        values_.clear();
    }

private:
    struct Start {
        Index unknown, value;
    };

    std::vector<Start> starts_{{0, 0}};
    std::vector<Row> unknowns_;
    std::vector<T> values_;
    Index largest_ = 0;
};

}  // namespace ritzpack::sparse
