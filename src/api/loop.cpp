// The C interface during the loop: requests, the host's reports, and how a solve ends.
#include "api/handle.hpp"

using namespace ritzpack;

namespace {

std::string remarks(const Outcome &outcome) {
    int all = 0;
    for (const Pair &pair : outcome.pairs) all |= pair.remarks;
    std::string text = outcome.completeness == RITZ_PROVED ? "; proved complete"
                       : outcome.completeness == RITZ_CHECKED
                           ? "; a check found none missing"
                           : "; whether one is missing is unknown";
    if ((all & RITZ_AT_ROUNDING) != 0)
        text += "; where rounding forbids \"tol\", they have the attainable accuracy";
    if ((all & RITZ_CUT_CLUSTER) != 0)
        text += "; nev cuts through a cluster, so raise it to get every copy";
    return text;
}

void conclude(ritz_solver &solver) {
    solver.engine->end();
    const Outcome &outcome = solver.engine->outcome();
    if (outcome.count() >= solver.nev && outcome.obstacle.empty()) {
        const char *noun = outcome.count() == 1 ? " pair converged" : " pairs converged";
        return solver.end(RITZ_CONVERGED,
                          sentence(outcome.count(), noun, remarks(outcome)).c_str());
    }
    std::string cause = outcome.obstacle;
    if (solver.engine->out_of_steps())
        cause += sentence(cause.empty() ? "" : ", and ", "the limit of ", solver.channel.steps,
                          " steps was reached; raise \"max-steps\" or \"basis\", or offer a "
                          "factorisation or a preconditioner");
    if (cause.empty())
        cause =
            "the residuals stagnate above \"tol\"; raise it, or make the host's answers more exact";
    solver.end(RITZ_NOT_CONVERGED, sentence(std::min(outcome.count(), solver.nev), " of ",
                                            solver.nev, " pairs converged: ", cause)
                                       .c_str());
}

void demand_open(const ritz_solver &solver, const char *function, int jobs, const char *names) {
    if (solver.phase != ritz_solver::kRunning || (solver.channel.request.job & jobs) == 0)
        throw Failure(RITZ_BAD_ORDER, function, " answers ", names,
                      ", but no such request is open");
}

}  // namespace

const ritz_request *ritz_next(ritz_solver *solver) {
    guarded(solver, [&] {
        if (solver->phase == ritz_solver::kSettingUp) {
            solver->phase = ritz_solver::kRunning;
            solver->engine->begin(
                solver->channel,
                solver->options.settings(solver->scalar, solver->structure, solver->nev));
        }
        if (solver->phase == ritz_solver::kRunning && !solver->engine->advance()) conclude(*solver);
    });
    if (solver == nullptr || solver->phase != ritz_solver::kRunning) return nullptr;
    const Index count = solver->engine->outcome().count();
    solver->channel.request.converged = std::min(count, solver->nev);
    return &solver->channel.request;
}

int ritz_report_inertia(ritz_solver *solver, int64_t negative) {
    return guarded(solver, [&] {
        demand_open(*solver, "ritz_report_inertia", RITZ_FACTOR, "RITZ_FACTOR");
        const bool distributed = (solver->channel.offers & RITZ_SUM) != 0;
        if (negative < 0 || (negative > solver->rows && !distributed))
            throw Failure(RITZ_BAD_ARGUMENT, "a matrix of order ", solver->rows, " cannot have ",
                          negative, " negative eigenvalues");
        solver->channel.report.negative = negative;
    });
}

int ritz_report_singular(ritz_solver *solver) {
    return guarded(solver, [&] {
        demand_open(*solver, "ritz_report_singular", RITZ_FACTOR | RITZ_SOLVE_B,
                    "RITZ_FACTOR or RITZ_SOLVE_B");
        solver->channel.report.singular = true;
    });
}

int ritz_report_failure(ritz_solver *solver, int status, const char *reason) {
    return guarded(solver, [&] {
        const bool named =
            status < 0 && status >= RITZ_INTERNAL_ERROR && status != RITZ_HOST_FAILED;
        solver->end(named ? status : RITZ_HOST_FAILED, named ? "" : "the host failed: ",
                    reason != nullptr ? reason : "no reason was given");
    });
}

int ritz_stop(ritz_solver *solver) {
    return guarded(solver, [&] {
        if (solver->phase == ritz_solver::kEnded) return;
        solver->engine->end();
        solver->end(RITZ_STOPPED,
                    sentence("stopped by the host, with ", solver->engine->outcome().count(),
                             " of ", solver->nev, " pairs converged")
                        .c_str());
    });
}
