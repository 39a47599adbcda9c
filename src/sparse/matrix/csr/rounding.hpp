// What the rounding of a matrix's entries, as by a package that prints ten digits, does to an
// eigenvalue.
#pragma once

#include "sparse/matrix/base/group.hpp"
#include "sparse/matrix/csr/csr.hpp"

namespace ritzpack::sparse {

// An estimate of the change in x^H M x, at about four standard deviations. The rows and x are this
// process's part.
template <Scalar T>
double rounding_of_form(const Csr<T> &rows, const Partition &parts, const T *x);

}  // namespace ritzpack::sparse
