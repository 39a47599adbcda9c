// SLEPc's contour integrals, which need its complex build. tools/bench/run has the options.
#include <slepceps.h>

#include <algorithm>
#include <stdexcept>

#include "side.hpp"

namespace bench {
namespace {

void require(PetscErrorCode code) {
    if (code != 0) throw std::runtime_error("SLEPc ended with error " + std::to_string(code));
}

// As a real solver gives it: a real vector, or both parts for a value and its conjugate.
void add_pair(Number value, const std::vector<Number> &x, double *entries, Result &result) {
    const bool is_real = std::abs(value.imag()) <= kTolerance * std::abs(value);
    if (!is_real && value.imag() < 0) return;
    const Number largest = std::ranges::max(x, {}, [](Number entry) { return std::norm(entry); });
    entries += x.size() * result.values.size();
    for (std::size_t i = 0; i < x.size(); ++i) {
        entries[i] = (x[i] / largest).real();
        entries[i + x.size()] = (x[i] / largest).imag();
    }
    result.values.push_back(is_real ? value.real() : value);
    result.vectors.push_back(entries);
    if (is_real) return;
    result.values.push_back(std::conj(value));
    result.vectors.push_back(entries + x.size());
}

void collect(EPS solver, PetscInt n, Result &result) {
    PetscInt converged = 0;
    require(EPSGetConverged(solver, &converged));
    std::vector<Number> x(static_cast<std::size_t>(n));
    const auto storage =
        std::make_shared<std::vector<double>>(2 * x.size() * std::size_t(converged + 1));
    result.storage = storage;
    Vec vector = nullptr;
    require(VecCreateSeqWithArray(PETSC_COMM_SELF, 1, n, x.data(), &vector));
    for (PetscInt i = 0; i < converged; ++i) {
        Number value;
        require(EPSGetEigenpair(solver, i, &value, nullptr, vector, nullptr));
        add_pair(value, x, storage->data(), result);
    }
    require(VecDestroy(&vector));
}

}  // namespace

Result solve(const Problem &problem, const std::string &options) {
    if (problem.radius == 0) throw std::runtime_error("this side needs a disc");
    require(SlepcInitializeNoArguments());
    require(PetscOptionsInsertString(nullptr, options.c_str()));
    Matrices matrices = problem.matrices();
    const PetscInt n = problem.rows();
    std::vector<Number> entries[] = {{matrices.a.begin(), matrices.a.end()},
                                     {matrices.b.begin(), matrices.b.end()}};
    Mat pencil[2] = {};
    for (std::size_t k = 0; k < 2; ++k)
        require(MatCreateSeqAIJWithArrays(PETSC_COMM_SELF, n, n, matrices.starts.data(),
                                          matrices.columns.data(), entries[k].data(), &pencil[k]));
    EPS solver = nullptr;
    RG region = nullptr;
    require(EPSCreate(PETSC_COMM_SELF, &solver));
    require(EPSSetOperators(solver, pencil[0], pencil[1]));
    require(EPSSetProblemType(solver, EPS_GNHEP));
    require(EPSSetType(solver, EPSCISS));
    require(EPSGetRG(solver, &region));
    require(RGSetType(region, RGELLIPSE));
    require(RGEllipseSetParameters(region, 0, problem.radius, 1));
    require(EPSSetTolerances(solver, kTolerance, PETSC_DEFAULT));
    require(EPSSetFromOptions(solver));
    Result result;
    const Clock clock;
    require(EPSSolve(solver));
    result.seconds = clock.seconds();
    result.remark = EPSCISS;
    collect(solver, n, result);
    require(EPSDestroy(&solver));
    for (Mat &matrix : pencil) require(MatDestroy(&matrix));
    require(SlepcFinalize());
    return result;
}

}  // namespace bench
