// The C interface after the loop.
#include "api/handle.hpp"
#include "drivers/table.hpp"

using namespace ritzpack;

namespace {

bool ended(const ritz_solver *solver) {
    return solver != nullptr && solver->engine && solver->phase == ritz_solver::kEnded;
}

Pair pair_at(const ritz_solver *solver, Index i) {
    const Index pairs = ritz_pairs(solver);
    if (i < 0 || i >= pairs + ritz_estimates(solver)) return {Complex(kNaN, kNaN), kNaN, kNaN};
    const LockedPairs &locked = solver->engine->locked();
    return i < pairs ? locked.pairs[i] : locked.unconverged[i - pairs];
}

const void *column(const ritz_solver *solver, Stored what, Index i) {
    return i >= 0 && i < ritz_pairs(solver) ? solver->engine->column(what, i) : nullptr;
}

}  // namespace

int ritz_scalar(const ritz_solver *solver) { return solver != nullptr ? solver->scalar : 0; }

int64_t ritz_rows(const ritz_solver *solver) { return solver != nullptr ? solver->rows : 0; }

int64_t ritz_left_rows(const ritz_solver *solver) {
    return solver != nullptr ? solver->left_rows : 0;
}

int ritz_status(const ritz_solver *solver) {
    return solver != nullptr ? solver->status : RITZ_OUT_OF_MEMORY;
}

const char *ritz_message(const ritz_solver *solver) {
    return solver != nullptr ? solver->message : "out of memory";
}

const char *ritz_method(const ritz_solver *solver) {
    if (solver == nullptr) return "auto";
    if (!solver->engine || solver->engine->outcome().method == Method::kAuto)
        return solver->options.get("method");
    return name_of(solver->engine->outcome().method);
}

const char *ritz_reason(const ritz_solver *solver) {
    return solver != nullptr && solver->engine ? solver->engine->outcome().reason.c_str() : "";
}

double ritz_count(const ritz_solver *solver) {
    return solver != nullptr && solver->engine ? solver->engine->outcome().in_interval.number
                                               : kNaN;
}

double ritz_count_error(const ritz_solver *solver) {
    return solver != nullptr && solver->engine ? solver->engine->outcome().in_interval.error : kNaN;
}

double ritz_filter(const ritz_solver *solver, double value) {
    if (solver == nullptr || !solver->engine) return kNaN;
    const Series &filter = solver->engine->outcome().filter;
    return !filter.coefficients.empty() && filter.range.holds(value) ? filter(value) : kNaN;
}

int ritz_completeness(const ritz_solver *solver) {
    return ended(solver) ? solver->engine->outcome().certificate.completeness() : RITZ_UNKNOWN;
}

double ritz_complete_below(const ritz_solver *solver) {
    return ended(solver) && solver->status != RITZ_CONVERGED
               ? solver->engine->locked().complete_below
               : kNaN;
}

int64_t ritz_work(const ritz_solver *solver, int job) {
    return solver != nullptr && job > 0 && std::has_single_bit(unsigned(job))
               ? solver->channel.work(job)
               : 0;
}

int64_t ritz_pairs(const ritz_solver *solver) {
    return ended(solver) ? solver->engine->locked().count() : 0;
}

int64_t ritz_estimates(const ritz_solver *solver) {
    return ended(solver) ? solver->engine->locked().unconverged.size() : 0;
}

double ritz_value(const ritz_solver *solver, int64_t i) { return pair_at(solver, i).value.real(); }

double ritz_value_imag(const ritz_solver *solver, int64_t i) {
    return pair_at(solver, i).value.imag();
}

double ritz_residual(const ritz_solver *solver, int64_t i) { return pair_at(solver, i).residual; }

double ritz_error(const ritz_solver *solver, int64_t i) { return pair_at(solver, i).error; }
int ritz_remarks(const ritz_solver *solver, int64_t i) { return pair_at(solver, i).remarks; }

double ritz_condition(const ritz_solver *solver, int64_t i) { return pair_at(solver, i).condition; }

double ritz_participation(const ritz_solver *solver, int64_t i, int64_t j) {
    const auto factors = pair_at(solver, i).participation;
    return factors && j >= 0 && j < factors->size() ? (*factors)[j] : kNaN;
}

double ritz_effective_mass(const ritz_solver *solver, int64_t i, int64_t j) {
    return std::pow(ritz_participation(solver, i, j), 2);
}

double ritz_total_mass(const ritz_solver *solver, int64_t j) {
    if (solver == nullptr || !solver->engine) return kNaN;
    const List<double> &totals = solver->engine->outcome().total_masses;
    return j >= 0 && j < totals.size() ? totals[j] : kNaN;
}

const void *ritz_vector(const ritz_solver *solver, int64_t i) {
    const Index pairs = ritz_pairs(solver);
    if (i >= pairs && i - pairs < ritz_estimates(solver))
        return solver->engine->column(Stored::kEstimate, i - pairs);
    return column(solver, Stored::kVector, i);
}

const void *ritz_vectors(const ritz_solver *solver) { return column(solver, Stored::kVector, 0); }

// The result is closed up when the solve ends.
int64_t ritz_leading_dimension(const ritz_solver *solver) {
    return std::max<Index>(ritz_rows(solver), 1);
}

const void *ritz_left_vector(const ritz_solver *solver, int64_t i) {
    return column(solver, Stored::kLeftVector, i);
}

const void *ritz_schur_form(const ritz_solver *solver) {
    return column(solver, Stored::kSchurForm, 0);
}
