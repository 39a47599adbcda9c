// The state behind a ritz_solver, and the guard that turns exceptions into its status.
#pragma once

#include <cstdio>

#include "api/engine.hpp"
#include "api/options.hpp"
#include "machine/failure.hpp"
#include "parallel/team.hpp"
#include "platform/guest.hpp"

struct ritz_solver {
    enum Phase { kSettingUp, kRunning, kEnded };

    ritz_solver(int type, int kind, ritzpack::Index m, ritzpack::Index n, ritzpack::Index wanted)
        : scalar(type), structure(kind), left_rows(m), rows(n), nev(wanted), options(type) {}

    int scalar;
    int structure;
    ritzpack::Index left_rows, rows;
    ritzpack::Index nev;
    ritzpack::Options options;
    ritzpack::Channel channel;
    std::unique_ptr<ritzpack::Engine> engine;
    std::unique_ptr<ritzpack::Team> team;  // with RITZ_SUM, while the solve runs
    ritzpack::Index given[3] = {};         // columns, by Given
    bool is_balanced = false;
    bool has_begun = false;  // ritz_next has been called
    Phase phase = kSettingUp;
    int status = RITZ_OK;
    char message[768] = "no error";  // of fixed size, since it must also serve when memory is out

    // Ends the solve. The first error stays.
    void end(int code, const char *text, const char *more = "") noexcept {
        team.reset();
        if (phase != kEnded && engine) engine->end();
        phase = kEnded;
        if (status < 0) return;
        status = code;
        std::snprintf(message, sizeof message, "%s%s", text, more);
    }

    // The same for a cause that other processes do not know. It waits for the next sum.
    void leave(int code, const char *text, const char *more = "") noexcept {
        if (!has_company()) return end(code, text, more);
        channel.fault.record(code, text, more);
    }
    bool is_singular() const { return structure == ritzpack::kSingularValues; }
    bool has_company() const { return team && !team->is_alone(); }
};

namespace ritzpack {

// Runs body() unless the handle holds an error, and returns the status.
template <class Body>
int guarded(ritz_solver *solver, Body body) noexcept {
    if (solver == nullptr) return RITZ_OUT_OF_MEMORY;
    try {
        if (solver->status >= 0) as_guest(body);
    } catch (...) {
        Fault fault;
        fault.record_exception();
        solver->leave(fault.status, fault.text);
    }
    return solver->status;
}

}  // namespace ritzpack
