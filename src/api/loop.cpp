// The C interface during the loop: requests, the host's reports, and how a solve ends.
#include "api/handle.hpp"

using namespace ritzpack;

namespace {

bool has_region(const ritz_solver &solver) {
    return std::string_view(solver.options.get("disc")) != "none" ||
           std::string_view(solver.options.get("box")) != "none";
}

std::string remarks(const ritz_solver &solver) {
    const Outcome &outcome = solver.engine->outcome();
    const LockedPairs &locked = solver.engine->locked();
    const int all = locked.remarks();
    std::string text = sentence("; ", outcome.certificate.in_words());
    if ((all & RITZ_INACCURATE) != 0)
        text +=
            R"(; some values are so ill-conditioned that they may have no correct digit; lower "tol", or scale the unknowns)";
    if ((all & RITZ_AT_ROUNDING) != 0)
        text += "; where rounding forbids \"tol\", they have the attainable accuracy";
    if ((all & RITZ_CUT_CLUSTER) != 0)
        text += "; nev cuts through a cluster, so raise it to get every copy";
    if ((all & RITZ_ON_END) != 0)
        text += has_region(solver) ? "; a value lies on the boundary"
                : solver.nev > 0   ? "; a value lies on the target"
                                   : "; a value lies on an end of the interval";
    return text;
}

std::string converged_pairs(const ritz_solver &solver) {
    const Index count = solver.engine->locked().count() - solver.engine->locked().outside();
    if (solver.nev == 0) return sentence(count, count == 1 ? " pair" : " pairs", " converged");
    return sentence(std::min(count, solver.nev), " of ", solver.nev, " pairs converged");
}

std::string stopped_with_pairs(const ritz_solver &solver) {
    const LockedPairs &locked = solver.engine->locked();
    const Certificate &certificate = solver.engine->outcome().certificate;
    std::string text = sentence("stopped by the host, with ", converged_pairs(solver));
    if (solver.channel.work(RITZ_TAKE_PAIRS) > 0) text += " and handed over";
    if (certificate.claims()) return sentence(text, "; ", certificate.in_words());
    if (std::isnan(locked.complete_below)) return text;
    return sentence(text, "; none is missing below ", as_text(locked.complete_below));
}

std::string describe(Count count, const char *part) {
    if (count.error == 0) return sentence("eigenvalues in the ", part, ": ", Index(count.number));
    return sentence("eigenvalues in the ", part, ": ", count.number, ", give or take ",
                    count.error);
}

void conclude(ritz_solver &solver) {
    solver.engine->end();
    const Outcome &outcome = solver.engine->outcome();
    const LockedPairs &locked = solver.engine->locked();
    if (std::string_view(solver.options.get("count-only")) == "on" &&
        outcome.certificate.obstacle.empty())
        return solver.end(
            RITZ_CONVERGED,
            describe(outcome.in_interval, has_region(solver) ? "region" : "interval").c_str());
    if (locked.count() >= solver.nev && outcome.certificate.obstacle.empty()) {
        const Index count = locked.count() - locked.outside();
        const char *noun = count == 1 ? " pair converged" : " pairs converged";
        return solver.end(RITZ_CONVERGED, sentence(count, noun, remarks(solver)).c_str());
    }
    if (solver.channel.is_winding_up)
        return solver.end(RITZ_STOPPED, stopped_with_pairs(solver).c_str());
    std::string cause = outcome.certificate.obstacle;
    if (solver.engine->out_of_steps())
        cause += sentence(cause.empty() ? "" : ", and ", "the limit of ", solver.channel.steps,
                          " steps was reached; raise \"max-steps\" or \"basis\", or offer a "
                          "factorisation or a preconditioner");
    if (cause.empty())
        cause =
            "the residuals stagnate above \"tol\"; raise it, or make the host's answers more exact";
    solver.end(RITZ_NOT_CONVERGED, sentence(converged_pairs(solver), ": ", cause).c_str());
}

void demand_open(const ritz_solver &solver, const char *function, int jobs, const char *names) {
    if (solver.phase != ritz_solver::kRunning || (solver.channel.request.job & jobs) == 0)
        throw Failure(RITZ_BAD_ORDER, function, " answers ", names,
                      ", but no such request is open");
}

void end_as_stopped(ritz_solver &solver) {
    solver.team.reset();
    solver.engine->end();
    solver.end(RITZ_STOPPED, stopped_with_pairs(solver).c_str());
}

void begin(ritz_solver &solver) {
    Settings settings = solver.options.settings(solver.structure, solver.nev);
    if (solver.rows == 0) settings.first_row = 0;
    if (solver.left_rows == 0) settings.first_left_row = 0;
    demand(settings.singular || settings.first_left_row == 0,
           R"("first-left-row" is for singular values)");
    solver.engine->begin(solver.channel, settings);
}

Member member_of(const ritz_solver &solver) {
    Member member{
        {}, solver.scalar, {0, solver.rows}, {0, solver.is_singular() ? solver.left_rows : 0}};
    const auto fact = [&](const char *name, Index value) {
        member.facts.push_back({name, std::to_string(value)});
    };
    fact("the scalar type", solver.scalar);
    fact("the structure", solver.structure);
    fact("nev", solver.nev);
    fact("the offer", solver.channel.offers);
    fact("the number of levels", solver.channel.levels.size());
    fact("the number of start vectors", solver.given[int(Given::kStart)]);
    fact("the number of constraints", solver.given[int(Given::kConstraints)]);
    fact("the number of directions", solver.given[int(Given::kDirections)]);
    fact("the number of balances", solver.is_balanced);
    for (Index i = 0; const ritz_option *option = Options::row(i); ++i) {
        const std::string name = option->name, value = solver.options.plain(i);
        if (name == "agreement") member.strict = value == "always";
        if (name == "first-row" || name == "first-left-row")
            (name == "first-row" ? member.part : member.left_part).first =
                std::min<Index>(std::stoll(value), Index(1) << 56);
        else
            member.facts.push_back({sentence("option \"", name, '"'), value});
    }
    return member;
}

// An error or a stop from before the loop is taken back, to be shared in the first sum.
void join_team(ritz_solver &solver) {
    solver.team = std::make_unique<Team>(solver.channel, member_of(solver),
                                         [&solver, begun = false]() mutable {
                                             if (!std::exchange(begun, true)) begin(solver);
                                             return solver.engine->advance();
                                         });
    const std::string message = solver.message;
    if (solver.status != RITZ_OK) solver.channel.fault.record(solver.status, message.c_str());
    solver.status = RITZ_OK;
    solver.phase = ritz_solver::kRunning;
}

void advance(ritz_solver &solver) {
    if (!solver.has_begun) lapack::demand_matching_integers();
    if (!std::exchange(solver.has_begun, true) && (solver.channel.offers & RITZ_SUM) != 0)
        join_team(solver);
    if (solver.phase == ritz_solver::kSettingUp) {
        solver.phase = ritz_solver::kRunning;
        begin(solver);
    }
    if (solver.phase != ritz_solver::kRunning) return;
    try {
        if (!(solver.team ? solver.team->advance() : solver.engine->advance())) conclude(solver);
    } catch (const Failure &failure) {
        if (failure.status != RITZ_STOPPED || !solver.engine) throw;
        end_as_stopped(solver);
    }
}

}  // namespace

const ritz_request *ritz_next(ritz_solver *solver) {
    if (solver == nullptr) return nullptr;
    try {
        as_guest([&] { advance(*solver); });
    } catch (...) {
        Fault fault;
        fault.record_exception();
        solver->end(fault.status, fault.text);
    }
    if (solver->phase != ritz_solver::kRunning) return nullptr;
    const Index count = solver->engine ? solver->engine->locked().kept_at_a_stop() : 0;
    solver->channel.request.converged = solver->nev > 0 ? std::min(count, solver->nev) : count;
    return &solver->channel.request;
}

int ritz_report_inertia(ritz_solver *solver, int64_t negative) {
    return guarded(solver, [&] {
        demand_open(*solver, "ritz_report_inertia", RITZ_FACTOR, "RITZ_FACTOR");
        const bool distributed = (solver->channel.offers & RITZ_SUM) != 0;
        const Index order = solver->rows + (solver->is_singular() ? solver->left_rows : 0);
        if (negative < 0 || (negative > order && !distributed))
            throw Failure(RITZ_BAD_ARGUMENT, "a matrix of order ", order, " cannot have ", negative,
                          " negative eigenvalues");
        solver->channel.report.negative = negative;
    });
}

int ritz_report_determinant(ritz_solver *solver, double log_modulus, double angle) {
    return guarded(solver, [&] {
        demand_open(*solver, "ritz_report_determinant", RITZ_FACTOR, "RITZ_FACTOR");
        demand(std::isfinite(log_modulus) && std::isfinite(angle), "ritz_report_determinant got ",
               log_modulus, " and ", angle, "; for a zero, call ritz_report_singular");
        solver->channel.report.log_determinant = Complex(log_modulus, angle);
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
        solver->leave(named ? status : RITZ_HOST_FAILED, named ? "" : "the host failed: ",
                      reason != nullptr ? reason : "no reason was given");
    });
}

int ritz_stop(ritz_solver *solver) {
    return guarded(solver, [&] {
        if (solver->phase == ritz_solver::kEnded) return;
        if (solver->has_company()) return solver->leave(RITZ_STOPPED, "stopped by the host");
        end_as_stopped(*solver);
    });
}

int ritz_wind_up(ritz_solver *solver) {
    return guarded(solver, [&] { solver->channel.is_winding_up = true; });
}
