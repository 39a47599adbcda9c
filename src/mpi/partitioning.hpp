// Parts of equal size that cut few entries, by METIS's multilevel k-way method.
#pragma once

#include "sparse/direct/system/terms.hpp"

namespace ritzpack::sparse {

struct Rearrangement {
    Partition parts;
    std::vector<Row> target;  // the new number of each of this process's rows
};

// For the pattern of the sum, which the root gathers. Within a part, rows keep their order.
template <Scalar T>
Rearrangement metis_parts(const Terms<T> &terms);

}  // namespace ritzpack::sparse
