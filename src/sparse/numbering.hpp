// The caller's unknown numbers, which may have gaps, and the rows that they become.
#pragma once

#include <vector>

#include "sparse/basics.hpp"

namespace ritzpack::sparse {

class Numbering {
public:
    static constexpr Row kGap = -1;

    // n unknowns without a gap.
    explicit Numbering(Index n) : unknowns_(n), rows_(n) {}

    explicit Numbering(const std::vector<bool> &used) : unknowns_(Index(used.size())) {
        for (const bool is_used : used) row_of_.push_back(is_used ? Row(rows_++) : kGap);
        if (rows_ == unknowns_) row_of_ = std::vector<Row>();
    }

    Index unknowns() const { return unknowns_; }
    Index rows() const { return rows_; }
    Row row(Index unknown) const {
        return row_of_.empty() ? Row(unknown) : row_of_[std::size_t(unknown)];
    }

    // The unknown of each row.
    std::vector<Row> unknowns_of_rows() const {
        std::vector<Row> used;
        for (Row unknown = 0; unknown < unknowns_; ++unknown)
            if (row(unknown) != kGap) used.push_back(unknown);
        return used;
    }

    bool operator==(const Numbering &) const = default;

private:
    Index unknowns_, rows_ = 0;
    std::vector<Row> row_of_;
};

}  // namespace ritzpack::sparse
