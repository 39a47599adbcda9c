// Elements from the caller's form to ours, with every check that they need.
#pragma once

#include "sparse/io/arrays/layout.hpp"

namespace ritzpack::sparse {

template <Scalar T>
class ElementReader {
public:
    ElementReader(Index n, Layout layout);

    // How many values the caller gives for an element of this size.
    Index values_in(Index size) const { return packed_ ? size * (size + 1) / 2 : size * size; }

    // Appends element e (from 0), whose unknowns are `size` indices from unknowns[first]. Fixed
    // unknowns are dropped, and one that is named twice, as by a collapsed corner, is merged.
    void read(Index e, Index size, const void *unknowns, Index first, const T *values,
              Batch<T> &batch);

private:
    void place_unknowns(Index e, Index size, const void *unknowns, Index first);

    Index n_;
    Layout layout_;
    bool packed_;
    std::vector<Row> kept_;
    std::vector<Index> places_;  // of the caller's unknowns in kept_; negative if fixed
};

}  // namespace ritzpack::sparse
