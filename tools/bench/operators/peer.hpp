// What the peers' sides share.
#pragma once

#include <algorithm>

#include "workload.hpp"

namespace bench {

inline int basis_of_peer(int nev) { return std::max(20, 2 * nev + 1); }

// A peer takes one start vector, so it gets the sum of the last problem's. Empty for the first.
template <class T>
std::vector<T> start_of_peer(int rows, Pairs<T> last) {
    std::vector<T> sum(last.vectors ? size_t(rows) : 0);
    for (size_t k = 0; k < sum.size() * last.values.size(); ++k)
        sum[k % sum.size()] += last.vectors[k];
    return sum;
}

}  // namespace bench
