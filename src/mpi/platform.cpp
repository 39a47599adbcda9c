#include "sparse/host/platform.hpp"

#include "mpi/communicator.hpp"
#include "mpi/pencil.hpp"

namespace ritzpack::sparse {

int Group::fortran_handle() const {
    require_mpi();
    return MPI_Comm_c2f(MPI_COMM_SELF);
}

template <Scalar T>
MatrixPointer<T> stored_matrix(Csr<T> entries, Numbering numbering) {
    const Partition &parts = numbering.parts();
    if (parts.has_communicator()) return shared_matrix<T>({std::move(entries), parts, parts});
    return assembled_matrix(std::move(entries), std::move(numbering));
}

template <Scalar T>
PencilPointer<T> make_pencil(MatrixPointer<T> a, MatrixPointer<T> b) {
    if (a->parts().has_communicator())
        return std::make_unique<SharedPencil<T>>(std::move(a), std::move(b));
    return std::make_unique<Pencil<T>>(std::move(a), std::move(b));
}

RITZ_FOR_EACH_SCALAR(RITZ_INSTANTIATE_PLATFORM)

}  // namespace ritzpack::sparse
