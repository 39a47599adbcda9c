// The rows of each front, and where the matrix's entries and the children's borders fall in them.
#pragma once

#include "sparse/direct/frontal/tree.hpp"

namespace ritzpack::sparse {

struct FrontalStructure {
    struct Entry {
        Row value;  // its number in the pattern
        Row row;    // within its front
    };

    FrontalStructure(const Pattern &pattern, const Tree &tree);

    Lists<Entry> entries;  // of each column, on and below the diagonal
    Lists<Row> borders;    // of each front, ascending
    Lists<Row> in_parent;  // the same rows, as the parent's front counts them
};

}  // namespace ritzpack::sparse
