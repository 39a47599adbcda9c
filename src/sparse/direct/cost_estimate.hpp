// What factors would cost, told from the pattern in far less time than an ordering takes.
#pragma once

#include "sparse/matrix/csr/csr.hpp"

namespace ritzpack::sparse {

// What decides how well multigrid will do
struct Body {
    Index node_size = 1;
    bool is_high_order = false;
    bool has_rotations = false;  // among its near-null vectors
};

struct CostEstimate {
    double rows = 0, matrix_entries = 0;
    double operations = 0, factor_entries = 0;

    // The time of shift-invert Lanczos for nev pairs, with its proof, in the time that lobpcg takes
    // for each vector that it gives to multigrid. That is option "factor-cost".
    double cost(Index nev, Body body) const;

    // So it is with a graph whose nodes are all a few steps apart, as no mesh is. The coarse levels
    // of multigrid fill in too, but products alone converge quickly.
    bool is_nearly_dense() const {
        constexpr double kLeastFill = 50, kLeastShare = 0.03;
        return factor_entries > std::max(kLeastFill * matrix_entries, kLeastShare * rows * rows);
    }
};

// For a symmetric pattern, as in Csr.
CostEstimate estimate_factors(const std::vector<Index> &starts, const std::vector<Row> &indices);

}  // namespace ritzpack::sparse
