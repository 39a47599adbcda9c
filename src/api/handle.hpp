// The state behind a ritz_solver, and the guard that turns exceptions into its status.
#pragma once

#include <cstdio>

#include "api/engine.hpp"
#include "api/options.hpp"
#include "machine/failure.hpp"

struct ritz_solver {
    enum Phase { kSettingUp, kRunning, kEnded };

    int scalar = 0;
    int structure = 0;
    ritzpack::Index rows = 0;
    ritzpack::Index nev = 0;
    ritzpack::Options options;
    ritzpack::Channel channel;
    std::unique_ptr<ritzpack::Engine> engine;
    Phase phase = kSettingUp;
    int status = RITZ_OK;
    char message[768] = "no error";  // of fixed size, since it must also serve when memory is out

    // Ends the solve. The first error stays.
    void end(int code, const char *text, const char *more = "") noexcept {
        if (phase != kEnded && engine) engine->end();
        phase = kEnded;
        if (status < 0) return;
        status = code;
        std::snprintf(message, sizeof message, "%s%s", text, more);
    }
};

namespace ritzpack {

// Runs body() unless the handle holds an error, and returns the status.
template <class Body>
int guarded(ritz_solver *solver, Body body) noexcept {
    if (solver == nullptr) return RITZ_OUT_OF_MEMORY;
    try {
        if (solver->status >= 0) body();
    } catch (const Failure &failure) {
        solver->end(failure.status, failure.what());
    } catch (const std::bad_alloc &) {
        solver->end(RITZ_OUT_OF_MEMORY, "out of memory; lower nev or option \"basis\"");
    } catch (const std::length_error &) {
        solver->end(RITZ_OUT_OF_MEMORY, "out of memory; lower nev or option \"basis\"");
    } catch (const std::exception &error) {
        solver->end(RITZ_INTERNAL_ERROR, "internal error: ", error.what());
    }
    return solver->status;
}

}  // namespace ritzpack
