#include "mpi/boomer.hpp"

#include <HYPRE.h>
#include <HYPRE_parcsr_ls.h>
#include <_hypre_parcsr_ls.h>  // the public header does not show the levels

#include "mpi/communicator.hpp"
#include "sparse/precondition/preconditioner.hpp"

namespace ritzpack::sparse {
namespace {

static_assert(std::is_same_v<HYPRE_BigInt, Row> && std::is_same_v<HYPRE_Complex, double>,
              "ritzpack needs hypre with 32-bit indices and real doubles");

// hypre's numbers for its methods. HMIS with truncated long-range interpolation keeps the coarse
// matrices sparse in three dimensions. The l1 sweeps converge on any number of processes.
constexpr int kHmis = 10, kExtendedInterpolation = 6, kEntriesInRowOfP = 4;
constexpr int kSymmetricSweep = 8, kForwardSweep = 13, kBackwardSweep = 14;
constexpr int kOnTheWayDown = 1, kOnTheWayUp = 2;

template <class Pointer, HYPRE_Int (*Destroy)(Pointer)>
struct Owned {
    Pointer pointer = nullptr;

    Owned() = default;
    Owned(const Owned &) = delete;
    Owned &operator=(const Owned &) = delete;
    ~Owned() {
        if (pointer && Group::can_communicate()) Destroy(pointer);
    }
};

struct Vector : Owned<HYPRE_IJVector, HYPRE_IJVectorDestroy> {
    HYPRE_ParVector object = nullptr;

    void create(MPI_Comm comm, Row first, Row last) {
        HYPRE_IJVectorCreate(comm, first, last, &pointer);
        HYPRE_IJVectorSetObjectType(pointer, HYPRE_PARCSR);
        HYPRE_IJVectorInitialize(pointer);
        HYPRE_IJVectorAssemble(pointer);
        HYPRE_IJVectorGetObject(pointer, reinterpret_cast<void **>(&object));
    }
    double *data() const { return hypre_VectorData(hypre_ParVectorLocalVector(object)); }
};

}  // namespace

struct Boomer::Objects {
    Partition parts;
    Owned<HYPRE_IJMatrix, HYPRE_IJMatrixDestroy> matrix;
    HYPRE_ParCSRMatrix k = nullptr;
    Vector x, y;
    Owned<HYPRE_Solver, HYPRE_BoomerAMGDestroy> solver;

    hypre_ParAMGData *levels() const {
        return reinterpret_cast<hypre_ParAMGData *>(solver.pointer);
    }

    // With exact sizes, hypre writes the entries straight into its own arrays.
    void load(const Csr<double> &entries) {
        std::vector<HYPRE_Int> inner(std::size_t(entries.rows)), outer = inner;
        entries.for_each([&](Row i, Row j, double) { ++at(parts.owns(j) ? inner : outer, i); });
        parts.group().check_peers({});
        MPI_Comm comm = Communicator::behind(parts.group());
        const auto first = Row(parts.first()), last = Row(first + parts.rows() - 1);
        HYPRE_IJMatrixCreate(comm, first, last, first, last, &matrix.pointer);
        HYPRE_IJMatrixSetObjectType(matrix.pointer, HYPRE_PARCSR);
        HYPRE_IJMatrixSetDiagOffdSizes(matrix.pointer, inner.data(), outer.data());
        HYPRE_IJMatrixInitialize(matrix.pointer);
        for (Row i = 0; i < entries.rows; ++i) {
            HYPRE_Int length = at(inner, i) + at(outer, i);
            const Row row = first + i;
            const Index start = at(entries.starts, i);
            HYPRE_IJMatrixSetValues(matrix.pointer, 1, &length, &row, &at(entries.indices, start),
                                    &at(entries.values, start));
        }
        HYPRE_IJMatrixAssemble(matrix.pointer);
        HYPRE_IJMatrixGetObject(matrix.pointer, reinterpret_cast<void **>(&k));
        x.create(comm, first, last);
        y.create(comm, first, last);
    }
};

Boomer::Boomer(LocalRows<double> matrix, Index node_size, const std::vector<Row> &components)
    : objects_(std::make_unique<Objects>()) {
    Objects &own = *objects_;
    own.parts = matrix.rows;
    HYPRE_Init();
    HYPRE_ClearAllErrors();
    // Passing a temporary frees the entries early. From the check of the peers in `load` to the end
    // of the setup, nothing may throw, since the others would wait within hypre.
    own.load(Csr<double>(std::move(matrix.entries)));

    HYPRE_BoomerAMGCreate(&own.solver.pointer);
    HYPRE_Solver solver = own.solver.pointer;
    HYPRE_BoomerAMGSetCoarsenType(solver, kHmis);
    HYPRE_BoomerAMGSetInterpType(solver, kExtendedInterpolation);
    HYPRE_BoomerAMGSetPMaxElmts(solver, kEntriesInRowOfP);
    HYPRE_BoomerAMGSetRelaxType(solver, kSymmetricSweep);  // on a last level that is not factored
    HYPRE_BoomerAMGSetCycleRelaxType(solver, kForwardSweep, kOnTheWayDown);
    HYPRE_BoomerAMGSetCycleRelaxType(solver, kBackwardSweep, kOnTheWayUp);
    HYPRE_BoomerAMGSetKeepTranspose(solver, 1);
    HYPRE_BoomerAMGSetMaxIter(solver, 1);
    HYPRE_BoomerAMGSetTol(solver, 0);
    if (node_size > 1) {
        auto *copy = hypre_CTAlloc(HYPRE_Int, components.size() + 1, HYPRE_MEMORY_HOST);
        std::ranges::copy(components, copy);
        HYPRE_BoomerAMGSetNumFunctions(solver, HYPRE_Int(node_size));
        HYPRE_BoomerAMGSetDofFunc(solver, copy);  // which frees it
    }
    const HYPRE_Int error = HYPRE_BoomerAMGSetup(solver, own.k, own.x.object, own.y.object);
    HYPRE_ClearAllErrors();
    if (own.parts.group().any(error != 0)) throw NotDefinite("BoomerAMG could not be set up");
}

Boomer::~Boomer() = default;

double *Boomer::right_side() noexcept { return objects_->x.data(); }

const double *Boomer::cycle() noexcept {
    Objects &own = *objects_;
    HYPRE_ParVectorSetConstantValues(own.y.object, 0);
    HYPRE_BoomerAMGSolve(own.solver.pointer, own.k, own.x.object, own.y.object);
    return own.y.data();
}

Index Boomer::coarse_levels() const { return hypre_ParAMGDataNumLevels(objects_->levels()) - 1; }

Index Boomer::rows_of(Index level) const {
    return hypre_ParCSRMatrixNumRows(hypre_ParAMGDataAArray(objects_->levels())[level]);
}

Csr<double> Boomer::prolongation(Index level, const Partition &above,
                                 const Partition &below) const {
    const hypre_ParCSRMatrix *p = hypre_ParAMGDataPArray(objects_->levels())[level - 1];
    const auto produce = [&](auto add) {
        const hypre_CSRMatrix *inner = hypre_ParCSRMatrixDiag(p),
                              *outer = hypre_ParCSRMatrixOffd(p);
        for (Index i = 0; i < above.rows(); ++i) {
            for (Index k = inner->i[i]; k < inner->i[i + 1]; ++k)
                add(i, below.first() + inner->j[k], inner->data[k]);
            for (Index k = outer->i[i]; k < outer->i[i + 1]; ++k)
                add(i, hypre_ParCSRMatrixColMapOffd(p)[outer->j[k]], outer->data[k]);
        }
    };
    return collect<double>(above.rows(), below.order(), produce);
}

}  // namespace ritzpack::sparse
