// A block of vectors from a file, to start a search from.
#pragma once

#include "sparse/io/files/file.hpp"

namespace ritzpack::sparse::files {

// The file's columns, n entries each, one after another. For a real T, a complex column gives two:
// its real and its imaginary part, which span what it and its conjugate span.
template <Scalar T>
std::vector<T> read_vectors(const std::string &path, Index n);

}  // namespace ritzpack::sparse::files
