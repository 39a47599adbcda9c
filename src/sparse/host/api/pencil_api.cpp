// What a caller can do with a pencil.
#include <iomanip>

#include "sparse/host/pencil.hpp"

using namespace ritzpack::sparse;

namespace {

std::string exactly(std::complex<double> number) {
    return sentence(std::setprecision(std::numeric_limits<double>::max_digits10), number);
}

}  // namespace

void ritz_pencil_destroy(ritz_pencil *pencil) {
    if (!pencil) return;
    const std::shared_ptr<Group> group = pencil->group;
    delete pencil;
    group->release_kept();
}

int ritz_pencil_status(const ritz_pencil *pencil) { return status_of(pencil); }

const char *ritz_pencil_message(const ritz_pencil *pencil) {
    if (status_of(pencil) != RITZ_OK || !pencil->message.empty()) return message_of(pencil);
    const std::string &remarks =
        std::visit([](const auto &content) -> const std::string & { return content->remarks(); },
                   pencil->content);
    return remarks.empty() ? message_of(pencil) : remarks.c_str();
}

int ritz_pencil_scalar(const ritz_pencil *pencil) {
    return status_of(pencil) == RITZ_OK ? RITZ_REAL32 + int(pencil->content.index()) : 0;
}

int ritz_pencil_set_text(ritz_pencil *pencil, const char *name, const char *value) {
    return use_pencil(pencil, [&](auto &content) {
        if (!name || !value) fail(RITZ_BAD_ARGUMENT, "the option's name or value is NULL");
        content.set_option(name, value);
    });
}

const ritz_option *ritz_pencil_option_at(int64_t i) { return pencil_option_at(i); }

ritz_solver *ritz_pencil_solver(ritz_pencil *pencil, int64_t nev) {
    ritz_solver *solver = nullptr;
    const int status = use_pencil_together(pencil, [&](auto &content) {
        const Classification &found = content.classification();
        solver = content.create_solver(nev);
        ritz_offer(solver, found.offers);
        if (found.buckling) ritz_set_text(solver, "problem", "buckling");
        content.prepare_solver(solver, nev);
    });
    if (status == RITZ_OK) return solver;
    // Every process has this error, so there is nothing to tell the others.
    ritz_destroy(solver);
    solver = ritz_create(RITZ_REAL64, RITZ_GENERAL, 1, 1);
    ritz_report_failure(solver, status, message_of(pencil));
    return solver;
}

int ritz_pencil_answer(ritz_pencil *pencil, ritz_solver *solver, const ritz_request *request) {
    const auto answer = [&](auto &content) {
        if (!request) fail(RITZ_BAD_ARGUMENT, "the request is NULL");
        content.answer(solver, *request);
    };
    if (pencil && request && request->job == RITZ_SUM) {
        pencil->group->add({static_cast<double *>(request->y), std::size_t(request->rows)});
    } else if (!pencil || pencil->group->is_alone()) {
        use_pencil(pencil, answer);
    } else if (pencil->known_to != pencil->group.get()) {
        // The others do not know of this process's own error yet, and wait for its part.
        Handle now;
        if (now.attempt([&] { visit_content(*pencil, answer); }) != RITZ_OK &&
            (pencil->status == RITZ_OK || now.known_to))
            static_cast<Handle &>(*pencil) = std::move(now);
    }
    if (status_of(pencil) != RITZ_OK)
        ritz_report_failure(solver, status_of(pencil), message_of(pencil));
    return status_of(pencil);
}

int ritz_pencil_analyse(ritz_pencil *pencil) {
    return use_pencil_together(pencil, [](auto &content) { content.make_ordering(); });
}

int ritz_pencil_factor(ritz_pencil *pencil, double shift_real, double shift_imag,
                       int64_t *negative) {
    Inertia inertia;
    const int status = use_pencil_together(pencil, [&](auto &content) {
        pencil->group->require_same("the shift", exactly({shift_real, shift_imag}));
        inertia = content.factor_as_given({shift_real, shift_imag});
        pencil->message = !inertia.singular ? ""
                                            : sentence(content.terms().name(), " is singular to ",
                                                       "working precision; move the shift");
    });
    if (negative) *negative = inertia.negative;
    return status == RITZ_OK && inertia.singular ? RITZ_BAD_PROBLEM : status;
}

int ritz_pencil_solve(ritz_pencil *pencil, int64_t columns, const void *x, int64_t ldx, void *y,
                      int64_t ldy) {
    return use_pencil_together(pencil, [&](auto &content) {
        pencil->group->require_same("the number of columns", std::to_string(columns));
        content.solve_as_given(columns, x, ldx, y, ldy);
    });
}
