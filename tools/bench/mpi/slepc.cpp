// SLEPc's side: Krylov-Schur, with shift-invert at 0 on parallel MUMPS. The options add to that.
// The times of its parts come from PETSc's own log.
#include <slepceps.h>

#include <stdexcept>

#include "side.hpp"

namespace bench {
namespace {

constexpr const char *kSettings =
    "-st_type sinvert -eps_target 0 -eps_target_magnitude -st_ksp_type preonly "
    "-st_pc_type cholesky -st_pc_factor_mat_solver_type mumps ";

void require(PetscErrorCode code) {
    if (code != 0) throw std::runtime_error("SLEPc ended with error " + std::to_string(code));
}

Mat copy(const Part &part, const std::vector<double> &values) {
    Mat matrix = nullptr;
    require(MatCreateMPIAIJWithArrays(PETSC_COMM_WORLD, part.rows, part.rows, PETSC_DETERMINE,
                                      PETSC_DETERMINE, part.matrices.starts.data(),
                                      part.matrices.columns.data(), values.data(), &matrix));
    require(MatSetOption(matrix, MAT_SYMMETRIC, PETSC_TRUE));
    return matrix;
}

Cost logged(const char *name) {
    PetscLogEvent event = 0;
    PetscEventPerfInfo found{};
    require(PetscLogEventGetId(name, &event));
    require(PetscLogEventGetPerfInfo(PETSC_DETERMINE, event, &found));
    return {found.time, found.count};
}

void collect(EPS solver, int rows, int nev, Result &result) {
    PetscInt converged = 0;
    require(EPSGetConverged(solver, &converged));
    const auto storage = std::make_shared<std::vector<std::vector<double>>>();
    result.storage = storage;
    for (PetscInt i = 0; i < std::min(converged, nev); ++i) {
        double *entries = storage->emplace_back(rows).data(), value = 0;
        Vec vector = nullptr;
        require(
            VecCreateMPIWithArray(PETSC_COMM_WORLD, 1, rows, PETSC_DETERMINE, entries, &vector));
        require(EPSGetEigenpair(solver, i, &value, nullptr, vector, nullptr));
        require(VecDestroy(&vector));
        result.values.emplace_back(value);
        result.vectors.push_back(entries);
    }
}

}  // namespace

Result solve(const Problem &problem, Part part, const std::string &options) {
    require(SlepcInitializeNoArguments());
    require(PetscOptionsInsertString(nullptr, (kSettings + options).c_str()));
    require(PetscLogDefaultBegin());
    Mat a = copy(part, part.matrices.a), b = copy(part, part.matrices.b);
    part.matrices = {};
    EPS solver = nullptr;
    require(EPSCreate(PETSC_COMM_WORLD, &solver));
    require(EPSSetOperators(solver, a, b));
    require(EPSSetProblemType(solver, EPS_GHEP));
    require(EPSSetDimensions(solver, problem.nev, PETSC_DEFAULT, PETSC_DEFAULT));
    require(EPSSetTolerances(solver, kTolerance, PETSC_DEFAULT));
    require(EPSSetFromOptions(solver));
    Result result;
    const Clock clock = common_start();
    require(EPSSolve(solver));
    result.seconds = clock.seconds();

    EPSType type = nullptr;
    require(EPSGetType(solver, &type));
    result.remark = type;
    result.factor = logged("PCSetUp");
    result.solve = logged("PCApply");
    result.products = logged("MatMult");  // of which the operator's own hold the solves
    result.products.seconds -= result.solve.seconds;
    result.products.count -= result.solve.count;
    collect(solver, part.rows, problem.nev, result);
    require(EPSDestroy(&solver));
    require(MatDestroy(&a));
    require(MatDestroy(&b));
    require(SlepcFinalize());
    return result;
}

}  // namespace bench
