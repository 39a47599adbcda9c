#include "sparse/host/platform.hpp"

#include "sparse/host/pencil.hpp"

namespace ritzpack::sparse {

bool Group::can_communicate() { return true; }

int Group::fortran_handle() const {
    constexpr int kWorld = -987654;  // the communicator that sequential MUMPS expects
    return kWorld;
}

template <Scalar T>
MatrixPointer<T> stored_matrix(Csr<T> entries, Numbering numbering) {
    return assembled_matrix(std::move(entries), std::move(numbering));
}

template <Scalar T>
PencilPointer<T> make_pencil(MatrixPointer<T> a, MatrixPointer<T> b) {
    return std::make_unique<Pencil<T>>(std::move(a), std::move(b));
}

RITZ_FOR_EACH_SCALAR(RITZ_INSTANTIATE_PLATFORM)

}  // namespace ritzpack::sparse
