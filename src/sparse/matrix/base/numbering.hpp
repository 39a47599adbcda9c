// The caller's unknown numbers, which may have gaps, and the rows that they become.
#pragma once

#include <vector>

#include "sparse/matrix/base/group.hpp"

namespace ritzpack::sparse {

class Numbering {
public:
    static constexpr Row kGap = -1;

    // n unknowns without a gap.
    explicit Numbering(Index n) : unknowns_(n), parts_(n) {}

    // This process's part of them. Its unknowns and rows count from its own first one.
    explicit Numbering(Partition parts) : unknowns_(parts.rows()), parts_(std::move(parts)) {}

    explicit Numbering(const std::vector<bool> &used);

    Index unknowns() const { return unknowns_; }
    Index rows() const { return parts_.rows(); }
    const Partition &parts() const { return parts_; }
    Row row(Index unknown) const {
        return row_of_.empty() ? Row(unknown) : row_of_[std::size_t(unknown)];
    }

    // The unknown of each row.
    std::vector<Row> unknowns_of_rows() const;

    // From vectors on the rows to vectors on the unknowns, with zeros in the gaps, and back.
    template <Scalar T>
    void scatter(Block<const T> x, Block<T> y) const {
        for (Index j = 0; j < x.columns; ++j)
            for (Index i = 0; i < unknowns_; ++i) y(i, j) = row(i) == kGap ? T(0) : x(row(i), j);
    }

    template <Scalar T>
    void gather(Block<const T> x, Block<T> y) const {
        for (Index j = 0; j < x.columns; ++j)
            for (Index i = 0; i < unknowns_; ++i)
                if (row(i) != kGap) y(row(i), j) = x(i, j);
    }

    bool operator==(const Numbering &) const = default;

private:
    Index unknowns_;
    Partition parts_;
    std::vector<Row> row_of_;
};

}  // namespace ritzpack::sparse
