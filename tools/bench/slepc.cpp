// SLEPc's side, in one process. The options choose its method; tools/bench/run has them. The times
// of its parts come from PETSc's own log.
#include <slepceps.h>
#include <slepcpep.h>

#include <algorithm>
#include <numeric>
#include <stdexcept>

#include "side.hpp"

namespace bench {
namespace {

void require(PetscErrorCode code) {
    if (code != 0) throw std::runtime_error("SLEPc ended with error " + std::to_string(code));
}

Mat wrap(Matrices &matrices, std::vector<double> &values) {
    const auto n = PetscInt(matrices.starts.size() - 1);
    Mat matrix = nullptr;
    require(MatCreateSeqAIJWithArrays(PETSC_COMM_SELF, n, n, matrices.starts.data(),
                                      matrices.columns.data(), values.data(), &matrix));
    require(MatSetOption(matrix, MAT_SYMMETRIC, PETSC_TRUE));
    return matrix;
}

// SLEPc divides the residual by |lambda| alone, and we by |lambda| |B x|. For a smooth x with
// x^T B x = 1, |B x| is the root of B's row sum, so this makes both stop at the same accuracy.
double tolerance(const Matrices &matrices) {
    double largest = 0;
    for (std::size_t i = 1; i < matrices.starts.size(); ++i)
        largest = std::max(largest, std::accumulate(matrices.b.begin() + matrices.starts[i - 1],
                                                    matrices.b.begin() + matrices.starts[i], 0.0));
    return kTolerance * std::sqrt(largest);
}

EPS create(Mat a, Mat b, int nev, const Matrices &matrices) {
    constexpr int kSteps = 100000;
    EPS solver = nullptr;
    require(EPSCreate(PETSC_COMM_SELF, &solver));
    require(EPSSetOperators(solver, a, b));
    require(EPSSetProblemType(solver, b ? EPS_GHEP : EPS_HEP));
    require(EPSSetWhichEigenpairs(solver, EPS_SMALLEST_REAL));
    require(EPSSetDimensions(solver, nev, PETSC_DEFAULT, PETSC_DEFAULT));
    require(EPSSetFromOptions(solver));
    EPSType type = nullptr;
    require(EPSGetType(solver, &type));
    const bool krylov = std::string(type) == EPSKRYLOVSCHUR;  // its test has no units
    require(EPSSetTolerances(solver, krylov || !b ? kTolerance : tolerance(matrices), kSteps));
    return solver;
}

// The log counts calls, and some are on blocks. Where they can be, vectors are counted from flops.
void add_logged(const char *name, double flops_per_vector, Cost &cost) {
    PetscLogEvent event = 0;
    PetscEventPerfInfo logged{};
    require(PetscLogEventGetId(name, &event));
    require(PetscLogEventGetPerfInfo(PETSC_DETERMINE, event, &logged));
    cost.seconds += logged.time;
    cost.count +=
        flops_per_vector > 0 ? std::llround(logged.flops / flops_per_vector) : logged.count;
}

// get(i, value, vector, imaginary part) gives pair i. Of a conjugate pair, the first has both
// parts.
template <class Get>
void collect(PetscInt converged, std::size_t n, Get get, Result &result) {
    const auto storage = std::make_shared<std::vector<double>>(n * std::size_t(converged + 1));
    result.storage = storage;
    for (PetscInt i = 0; i < converged; ++i) {
        double *entries = storage->data() + n * std::size_t(i);
        Vec parts[2] = {};
        for (std::size_t k = 0; k < 2; ++k)
            require(
                VecCreateSeqWithArray(PETSC_COMM_SELF, 1, PetscInt(n), entries + k * n, &parts[k]));
        double real = 0, imag = 0;
        require(get(i, &real, &imag, parts[0], parts[1]));
        for (Vec &part : parts) require(VecDestroy(&part));
        result.values.emplace_back(real, imag);
        result.vectors.push_back(entries);
        if (imag == 0) continue;
        result.values.emplace_back(real, -imag);
        result.vectors.push_back(entries + n);
        ++i;
    }
}

Result solve_quadratic(Matrices &matrices, int nev) {
    Matrices mass = without_zeros_of_b(matrices), dashpots = damping(matrices.dashpots);
    matrices.b = std::vector<double>();
    Mat coefficients[] = {wrap(matrices, matrices.a), wrap(dashpots, dashpots.a),
                          wrap(mass, mass.a)};
    PEP solver = nullptr;
    require(PEPCreate(PETSC_COMM_SELF, &solver));
    require(PEPSetOperators(solver, 3, coefficients));
    require(PEPSetDimensions(solver, nev, PETSC_DEFAULT, PETSC_DEFAULT));
    require(PEPSetTolerances(solver, kTolerance, PETSC_DEFAULT));
    require(PEPSetFromOptions(solver));
    Result result;
    const Clock clock;
    require(PEPSolve(solver));
    result.seconds = clock.seconds();
    PEPType type = nullptr;
    require(PEPGetType(solver, &type));
    result.remark = type;
    add_logged("PCSetUp", 0, result.factor);
    add_logged("PCApply", 0, result.solve);
    PetscInt converged = 0;
    require(PEPGetConverged(solver, &converged));
    const auto get = [&](auto... parts) { return PEPGetEigenpair(solver, parts...); };
    collect(std::min(converged, nev), matrices.dashpots.size(), get, result);
    require(PEPDestroy(&solver));
    for (Mat &matrix : coefficients) require(MatDestroy(&matrix));
    require(SlepcFinalize());
    return result;
}

}  // namespace

Result solve(const Problem &problem, const std::string &options) {
    require(SlepcInitializeNoArguments());
    require(PetscOptionsInsertString(nullptr, options.c_str()));
    require(PetscLogDefaultBegin());
    Matrices matrices = problem.matrices();
    if (!matrices.dashpots.empty()) return solve_quadratic(matrices, problem.nev);
    if (!problem.is_symmetric()) throw std::runtime_error("this side needs a symmetric problem");
    Mat a = wrap(matrices, matrices.a),
        b = matrices.b.empty() ? nullptr : wrap(matrices, matrices.b);
    EPS solver = create(a, b, problem.skipped + problem.nev, matrices);
    Result result;
    const Clock clock;
    require(EPSSolve(solver));
    result.seconds = clock.seconds();

    EPSType type = nullptr;
    require(EPSGetType(solver, &type));
    result.remark = type;
    add_logged("PCSetUp", 0, result.factor);
    add_logged("PCApply", 0, result.solve);
    // Shift-invert is logged as a product too, with its solve inside.
    const bool inverts = result.remark == EPSKRYLOVSCHUR && b != nullptr;
    for (const char *event : {"MatMult", "MatMatMultNum"})
        add_logged(event, inverts ? 0 : 2.0 * double(matrices.a.size()), result.products);
    if (inverts) {
        result.products.seconds -= result.solve.seconds;
        result.products.count -= result.solve.count;
    }
    PetscInt converged = 0;
    require(EPSGetConverged(solver, &converged));
    const auto get = [&](auto... parts) { return EPSGetEigenpair(solver, parts...); };
    collect(converged, std::size_t(problem.rows()), get, result);
    require(EPSDestroy(&solver));
    require(MatDestroy(&a));
    require(MatDestroy(&b));
    require(SlepcFinalize());
    return result;
}

}  // namespace bench
