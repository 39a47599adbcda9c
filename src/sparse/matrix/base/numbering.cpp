#include "sparse/matrix/base/numbering.hpp"

namespace ritzpack::sparse {

Numbering::Numbering(const std::vector<bool> &used) : unknowns_(Index(used.size())) {
    Row rows = 0;
    for (const bool is_used : used) row_of_.push_back(is_used ? rows++ : kGap);
    if (rows == unknowns_) row_of_ = std::vector<Row>();
    parts_ = Partition(rows);
}

std::vector<Row> Numbering::unknowns_of_rows() const {
    std::vector<Row> used;
    for (Row unknown = 0; unknown < unknowns_; ++unknown)
        if (row(unknown) != kGap) used.push_back(unknown);
    return used;
}

}  // namespace ritzpack::sparse
