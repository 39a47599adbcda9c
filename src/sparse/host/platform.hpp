// All in which libritzpack_sparse and libritzpack_mpi differ. They are linked from the same
// objects, but for platform.cpp, whose place src/mpi takes. It also defines two members of Group.
#pragma once

#include "sparse/matrix/matrix.hpp"

namespace ritzpack::sparse {

// As assembled_matrix. Where processes share the numbering, the entries are this one's rows, and
// their columns count through the whole matrix.
template <Scalar T>
MatrixPointer<T> stored_matrix(Csr<T> entries, Numbering numbering);

template <Scalar T>
class Pencil;

template <Scalar T>
std::unique_ptr<Pencil<T>> make_pencil(MatrixPointer<T> a, MatrixPointer<T> b);

}  // namespace ritzpack::sparse

#define RITZ_INSTANTIATE_PLATFORM(T)                            \
    template MatrixPointer<T> stored_matrix(Csr<T>, Numbering); \
    template PencilPointer<T> make_pencil(MatrixPointer<T>, MatrixPointer<T>);
