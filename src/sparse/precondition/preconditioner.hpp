// Hermitian positive definite approximations of the inverse of A - shift B.
#pragma once

#include <functional>
#include <memory>
#include <optional>

#include "sparse/precondition/aggregation.hpp"

namespace ritzpack::sparse {

// One thread at a time may apply it.
template <Scalar T>
class Preconditioner {
public:
    virtual ~Preconditioner() = default;
    virtual void apply(Block<const T> x, Block<T> y) = 0;
};

template <Scalar T>
using PreconditionerPointer = std::unique_ptr<Preconditioner<T>>;

// In the order of the choices of option "preconditioner".
enum class PreconditionerKind {
    kNone,
    kDiagonal,
    kSsor,
    kTwoLevelJacobi,
    kTwoLevelSsor,
    kMultigrid,
    kExact  // no choice of the option: it is for coarse levels
};

template <Scalar T>
struct PreconditionerPlan {
    PreconditionerKind kind = PreconditionerKind::kNone;
    std::optional<double> shift;                // if absent, it is found from the matrices
    Index first_level = 0;                      // two levels: the number of rows on the first
    NearNullspace<T> near_null;                 // multigrid
    Prolongations<T> *prolongations = nullptr;  // multigrid: the caller's, or else it adds its own
};

template <Scalar T>
PreconditionerPointer<T> make_preconditioner(const Csr<T> &a, const Csr<T> &b,
                                             const PreconditionerPlan<T> &plan);

// Its steps, which libritzpack_mpi shares. Unless the shift is fixed, it falls for as long as
// `make` throws NotDefinite.
template <Scalar T>
using Maker = std::function<PreconditionerPointer<T>(Real<T> shift)>;
template <Scalar T>
Real<T> first_shift(const Csr<T> &a, const Csr<T> &b);
template <Scalar T>
PreconditionerPointer<T> at_definite_shift(Real<T> shift, bool fixed, const Maker<T> &make);

// The tests that cost one pass: the principal minors of orders 1 and 2.
template <Scalar T>
void require_positive_minors(const Csr<T> &matrix);

// Thrown by a preconditioner's parts when their matrix proves not to be positive definite.
struct NotDefinite : Failure {
    explicit NotDefinite(const std::string &evidence) : Failure(RITZ_BAD_PROBLEM, evidence) {}
};

}  // namespace ritzpack::sparse
