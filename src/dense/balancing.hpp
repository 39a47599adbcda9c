// The choice of R and C for a small general pencil, from its entries.
#pragma once

#include "dense/block.hpp"

namespace ritzpack {

constexpr double kFaint = 1e-2;           // of the strong rows; the checks have this much to spare
constexpr double kLeastBalanceGain = 20;  // in a matrix's norm; less does not repay the scaling

struct Balance {
    List<double> rows, columns;  // powers of 2
};

// `sizes` are the moduli of the entries of A or B, whichever is larger in B's units. Columns that
// are faint beside `strong` are raised, by at most `most`. Then, if `similarity` allows, R C stays
// while rows and columns are brought to like norms. The result is empty if all that gains little.
Balance balance_entries(Matrix<double> sizes, double strong, double most, bool similarity);

}  // namespace ritzpack
