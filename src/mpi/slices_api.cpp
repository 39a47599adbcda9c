// Gives the solver of each group of processes its slice of an interval.
#include "api/option_text.hpp"
#include "mpi/cuts.hpp"
#include "mpi/pencil.hpp"
#include "ritzpack_mpi.h"

using namespace ritzpack::sparse;

namespace {

// The solver has checked the text.
double number_in(std::string_view text) {
    return ritzpack::option_text::parse<double>(text, true).value_or(NAN);
}

template <Scalar T>
void narrow_interval(SharedPencil<T> &pencil, const Family &family, ritz_solver *solver) {
    Group &whole = *family.whole, &group = pencil.numbering().parts().group();
    const std::string ends = ritz_get_text(solver, "interval"), tol = ritz_get_text(solver, "tol");
    whole.require_same("option \"interval\"", ends);
    whole.require_same("option \"tol\"", tol);
    const std::size_t comma = ends.find(',');
    if (comma == std::string::npos)
        fail(RITZ_BAD_ARGUMENT, "groups of processes need an interval to divide; set \"interval\"");
    Classification found;
    double scale = 0;
    family.side_by_side(group, [&] { found = pencil.classification(), scale = pencil.scale(); });
    if (found.structure != RITZ_HERMITIAN || (found.offers & RITZ_FACTOR) == 0)
        fail(RITZ_BAD_ARGUMENT,
             "groups of processes divide an interval by inertia, which needs a Hermitian pencil, "
             "without \"matrix-free\" or a \"preconditioner\"");
    const auto below = [&](double shift) -> std::optional<Index> {
        const Inertia inertia = pencil.factor(shift);
        if (inertia.singular) return std::nullopt;
        return found.buckling && shift < 0 ? -inertia.negative : inertia.negative;
    };

    const Interval slice =
        own_slice({number_in(ends.substr(0, comma)), number_in(ends.substr(comma + 1))}, family,
                  {group, below, whole.max(scale), epsilon_to<T>(1), number_in(tol)});
    if (ritz_set_interval(solver, slice.low, slice.high) < 0)
        fail(ritz_status(solver), ritz_message(solver));
}

}  // namespace

int ritz_mpi_take_slice(ritz_pencil *pencil, ritz_solver *solver) {
    Handle outcome;
    outcome.attempt([&] {
        const Family family = pencil ? Communicator::family_of(*pencil->group) : Family{};
        (family.whole ? family.whole : Group::alone())->collectively([&] {
            if (status_of(pencil) != RITZ_OK) fail(status_of(pencil), message_of(pencil));
            if (ritz_status(solver) < 0) fail(ritz_status(solver), ritz_message(solver));
            if (!family.whole)
                fail(RITZ_BAD_ARGUMENT,
                     "ritz_mpi_take_slice needs a pencil of matrices from "
                     "ritz_mpi_matrix_for_groups, whose communicator still exists");
            visit_content(*pencil, [&]<Scalar T>(Pencil<T> &content) {
                narrow_interval(static_cast<SharedPencil<T> &>(content), family, solver);
            });
        });
    });
    if (outcome.status != RITZ_OK)
        ritz_report_failure(solver, outcome.status, message_of(&outcome));
    return ritz_status(solver);
}
