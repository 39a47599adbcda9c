// The readers. Each find_ function gives the number of the line at which its reader starts, or 0
// if these first lines are not of its format.
#pragma once

#include "sparse/io/files/entries.hpp"

namespace ritzpack::sparse::files {

Index find_matrix_market(const std::vector<std::string_view> &first_lines);
Entries read_matrix_market(Lines &lines, Shape shape);

Index find_harwell_boeing(const std::vector<std::string_view> &first_lines);
Entries read_harwell_boeing(Lines &lines, Shape shape);

// Starts before the first line.
Entries read_triplets(Lines &lines, int layout, Shape shape);

}  // namespace ritzpack::sparse::files
