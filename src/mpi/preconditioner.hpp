// The preconditioners of a shared pencil. The sweeps of SSOR stay within each process's own rows.
#pragma once

#include "mpi/boomer.hpp"
#include "mpi/matrix.hpp"
#include "sparse/precondition/preconditioner.hpp"

namespace ritzpack::sparse {

struct SharedPlan {
    PreconditionerKind kind;
    std::optional<double> shift;
    Index first_level = 0;  // this process's rows on it, which are its first
    Index node_size = 1;
    std::vector<Row> components = {};  // see Boomer
};

template <Scalar T>
struct SharedPreconditioner {
    PreconditionerPointer<T> inverse;
    const Boomer *boomer = nullptr;  // within it, if it is multigrid
};

template <Scalar T>
SharedPreconditioner<T> shared_preconditioner(const Matrix<T> &a, const Matrix<T> &b,
                                              const SharedPlan &plan);

}  // namespace ritzpack::sparse
