// Copies of a matrix for groups of processes, and their slices of an interval.
#include <charconv>

#include "mpi/cuts.hpp"
#include "mpi/pencil.hpp"
#include "ritzpack_mpi.h"

using namespace ritzpack::sparse;

namespace {

// Gives every group of the family all the rows, in equal numbers for its processes.
template <Scalar T>
Csr<T> copy_to_groups(const Csr<T> &rows, const Partition &parts, const Family &family) {
    const Index size = family.whole->size(), order = parts.order();
    const auto first_member = [&](Index g) {
        return (g * size + family.groups - 1) / family.groups;
    };
    const auto own_row = [&](Index row) {
        return std::clamp<Index>(row - parts.first(), 0, parts.rows());
    };
    Csr<T> kept;
    for (Index g = 0; g < family.groups; ++g) {
        const Index members = first_member(g + 1) - first_member(g);
        Counts counts(static_cast<std::size_t>(size));
        for (Index k = 0; k < members; ++k)
            at(counts, first_member(g) + k) =
                own_row(order * (k + 1) / members) - own_row(order * k / members);
        Csr<T> arrived = deal(rows, counts, *family.whole);
        if (g == family.own) kept = std::move(arrived);
    }
    return kept;
}

template <Scalar T>
MatrixPointer<T> copy_for_group(const Matrix<T> &matrix, int groups) {
    Group &whole = matrix.group();
    whole.require_same("the number of groups", std::to_string(groups));
    if (!matrix.parts().has_communicator())
        fail(RITZ_BAD_ARGUMENT, "only a matrix on a communicator can be copied to groups");
    if (groups < 1 || groups > whole.size())
        fail(RITZ_BAD_ARGUMENT, "the number of groups is ", groups,
             "; it must be from 1 to the number of processes, ", whole.size());
    const std::shared_ptr<Group> own = Communicator::split(matrix.parts().shared_group(), groups);
    Csr<T> rows =
        copy_to_groups(*matrix.assembled(), matrix.parts(), Communicator::family_of(*own));
    MatrixPointer<T> copy;
    own->together([&] {
        const Partition parts(own, rows.rows);
        copy = shared_matrix<T>({std::move(rows), parts, parts});
    });
    return copy;
}

// The solver has checked the text.
double number_in(std::string_view text) {
    double value = NAN;
    text.remove_prefix(std::min(text.find_first_not_of(" +"), text.size()));
    std::from_chars(text.data(), text.data() + text.size(), value);
    return value;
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
    whole.roll_call({});
    group.together([&] { found = pencil.classification(), scale = pencil.scale(); });
    if (found.structure != RITZ_HERMITIAN || (found.offers & RITZ_FACTOR) == 0)
        fail(RITZ_BAD_ARGUMENT,
             "groups of processes divide an interval by inertia, which needs a Hermitian pencil, "
             "without \"matrix-free\" or a \"preconditioner\"");
    const auto below = [&](double shift) -> std::optional<Index> {
        const Inertia inertia = pencil.factor(shift);
        if (inertia.singular) return std::nullopt;
        return found.buckling && shift < 0 ? -inertia.negative : inertia.negative;
    };
    constexpr double kAutomatic = sizeof(Real<T>) == sizeof(double) ? 1e-10 : 1e-5;
    const Interval slice = own_slice({number_in(ends), number_in(ends.substr(comma + 1))}, family,
                                     {group, below, whole.max(scale), epsilon_to<T>(1),
                                      tol == "auto" ? kAutomatic : number_in(tol)});
    ritz_set_interval(solver, slice.low, slice.high);
}

}  // namespace

ritz_matrix *ritz_mpi_matrix_for_groups(const ritz_matrix *matrix, int groups) {
    std::unique_ptr<ritz_matrix> copy(new (std::nothrow) ritz_matrix);
    const auto fill = [&](const auto &content) {
        content->group().together([&] {
            if (!copy) throw std::bad_alloc();
            copy->content = copy_for_group(*content, groups);
        });
    };
    Handle outcome;
    outcome.attempt([&] {
        if (status_of(matrix) != RITZ_OK) fail(status_of(matrix), message_of(matrix));
        std::visit(fill, matrix->content);
    });
    if (copy) static_cast<Handle &>(*copy) = std::move(outcome);
    return copy ? copy.release() : ritzpack::matrix_without_memory();
}

int ritz_mpi_take_slice(ritz_pencil *pencil, ritz_solver *solver) {
    Handle outcome;
    outcome.attempt([&] {
        const Family family = pencil ? Communicator::family_of(*pencil->group) : Family{};
        (family.whole ? family.whole : Group::alone())->together([&] {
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
