// A matrix from a file of any format that we read. Errors are thrown as a Failure.
#pragma once

#include <string>
#include <variant>

#include "ritzpack_sparse.h"
#include "sparse/matrix/base/label.hpp"
#include "sparse/matrix/csr/csr.hpp"

namespace ritzpack::sparse::files {

// kAny is for vectors. Their bare numbers are triplets if they can be, and a matrix's must show it.
enum class Shape { kSquare, kRectangular, kAny };

inline Shape shape_in(int layout) {
    return (layout & RITZ_RECTANGULAR) != 0 ? Shape::kRectangular : Shape::kSquare;
}

using FileMatrix = std::variant<Csr<double>, Csr<std::complex<double>>>;

// `path` may end in ":NAME", and `layout` speaks of bare numbers. `names` gets those of the file's
// matrices, even if none of them can be read.
FileMatrix read_file(const std::string &path, int layout, Shape shape, Labels &labels,
                     std::vector<std::string> &names);

FileMatrix read_file(const std::string &path, int layout, Shape shape);

}  // namespace ritzpack::sparse::files
