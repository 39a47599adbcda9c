// A matrix from a file of any format that we read. Errors are thrown as a Failure.
#pragma once

#include <string>
#include <variant>

#include "sparse/matrix/csr/csr.hpp"

namespace ritzpack::sparse::files {

enum class Shape { kSquare, kAny };

using FileMatrix = std::variant<Csr<double>, Csr<std::complex<double>>>;

// `layout` has RITZ_FROM_ONE and RITZ_TRIANGLE, for bare triplets.
FileMatrix read_file(const std::string &path, int layout, Shape shape);

}  // namespace ritzpack::sparse::files
